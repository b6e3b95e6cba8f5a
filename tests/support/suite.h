#pragma once

#include <QObject>
#include <QTest>

#include <functional>
#include <map>
#include <memory>

namespace innerpath::testing {

/// The suites of this test program, by the names under which CTest runs them.
inline std::map<QString, std::function<std::unique_ptr<QObject>()>>& suites() {
    static std::map<QString, std::function<std::unique_ptr<QObject>()>> all;
    return all;
}

/// Runs the suite named by the first argument, and passes the rest to Qt Test.
inline int runSuite(QStringList arguments) {
    if (arguments.size() < 2 || !suites().contains(arguments[1])) {
        for (const auto& [name, create] : suites()) {
            qInfo("%s", qPrintable(name));
        }
        return 2;
    }
    return QTest::qExec(suites().at(arguments.takeAt(1))().get(), arguments);
}

} // namespace innerpath::testing

/// The name is that of the file, without _test.cpp.
#define INNERPATH_SUITE(name, Suite)                                                                                   \
    [[maybe_unused]] const bool registered##Suite =                                                                    \
        innerpath::testing::suites().emplace(name, [] { return std::make_unique<Suite>(); }).second;

#define VERIFY_NEAR(actual, expected, tolerance)                                                                       \
    QVERIFY2(std::abs((actual) - (expected)) <= (tolerance),                                                           \
             qPrintable(QStringLiteral("%1 is not %2").arg(actual, 0, 'g', 12).arg(double(expected), 0, 'g', 12)))

#define VERIFY_CONTAINS(text, part)                                                                                    \
    QVERIFY2(innerpath::testing::asQString(text).contains(innerpath::testing::asQString(part), Qt::CaseInsensitive),   \
             qPrintable(innerpath::testing::asQString(text)))

namespace innerpath::testing {

inline QString asQString(const QString& text) {
    return text;
}
inline QString asQString(const std::string& text) {
    return QString::fromStdString(text);
}
inline QString asQString(const char* text) {
    return QString::fromUtf8(text);
}

} // namespace innerpath::testing
