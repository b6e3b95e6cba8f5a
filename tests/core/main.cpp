#include "tests/support/suite.h"

#include <QCoreApplication>

#if defined(_LIBCPP_VERSION) && defined(Q_OS_LINUX)
// A Linux system's Qt is built with libstdc++, so it lacks these for the types of libc++. No test converts a QVariant.
std::string QByteArray::toStdString() const {
    return {constBegin(), constEnd()};
}

QByteArray QByteArray::fromStdString(const std::string& text) {
    return {text.data(), std::ssize(text)};
}

bool QMetaType::registerConverterFunction(const ConverterFunction& /*convert*/, QMetaType /*from*/, QMetaType /*to*/) {
    return false;
}

bool QMetaType::registerMutableViewFunction(const MutableViewFunction& /*view*/, QMetaType /*from*/, QMetaType /*to*/) {
    return false;
}
#endif

int main(int argc, char** argv) {
    const QCoreApplication application(argc, argv);
    return innerpath::testing::runSuite(QCoreApplication::arguments());
}
