#include "tests/app/shell.h"
#include "tests/support/nl_sample.h"
#include "tests/support/suite.h"

#include <QJsonArray>
#include <QRegularExpression>

namespace innerpath::testing {

/// The program as an AMPL client calls it.
class AmplTest : public QObject {
    Q_OBJECT

    Shell m_shell;

    /// The lines of the reply from "Options" up to the suffixes.
    [[nodiscard]] QStringList replyTo(const QString& command) const {
        return m_shell.run("rm -f m.sol; " + command + " > said.txt && cat m.sol")
            .output.section("\n\nOptions\n", 1)
            .section("\nsuffix", 0, 0)
            .split('\n', Qt::SkipEmptyParts);
    }

private slots:
    void init() { m_shell.write("m.nl", QByteArray::fromStdString(sampleNl(NlEncoding::Binary))); }

    void theReplyHoldsWhatSolveFinds() {
        const QJsonObject json = m_shell.run("innerpath solve m.nl --json").json();
        for (const char* const call : {"m -AMPL", "m.nl -AMPL", "m -AMPLln", "-s m"}) {
            const QStringList lines = replyTo(QString("innerpath ") + call);
            QCOMPARE(lines.size(), 16);
            QCOMPARE(lines.first(8).join(' '), "3 1 1 0 4 4 3 3");
            VERIFY_NEAR(lines[9].toDouble(), json["constraints"][2]["sensitivity"].toDouble(), 1e-6);
            const Vector x = Eigen::Vector3d(lines[12].toDouble(), lines[13].toDouble(), lines[14].toDouble());
            VERIFY_NEAR(sampleNlValues(x)[0], json["f"].toDouble(), 1e-12);
            QCOMPARE(lines.last(), "objno 0 0");
            VERIFY_CONTAINS(m_shell.run("cat m.sol").output, "\nipopt_zL_out\n2 ");
        }
        QVERIFY(m_shell.run("innerpath -v").output.contains(QRegularExpression(R"(\d+\.\d+)")));
    }

    void theCommandLineWinsOverTheEnvironment() {
        const QString limited = "innerpath_options='method=filter max_iter=1' innerpath m -AMPL";
        QCOMPARE(replyTo(limited).last(), "objno 0 470");
        QCOMPARE(replyTo(limited + " max_iter=99").last(), "objno 0 0");
        VERIFY_CONTAINS(m_shell.run("cat m.sol").output, "filter: Optimal");
    }

    /// The default ends at a local minimum of the violation of x³ − 2x + 2 = 0.
    void withoutAMethodTheReplyIsTheBestThatWasFound() {
        m_shell.write("m.nl", QByteArray("g3 1 1 0\n 1 1 0 0 1\n 1 0\n 0 0\n 1 0 0\n 0 0 0 1\n 0 0 0 0 0\n 1 0\n 0 0\n "
                                         "0 0 0 0 0\nC0\no5\nv0\nn3\nx1\n0 0.9\nr\n4 -2\nb\n3\nk0\nJ0 1\n0 -2\n"));
        const QStringList lines = replyTo("innerpath m -AMPL");
        QCOMPARE(lines.last(), "objno 0 0");
        VERIFY_NEAR(lines[lines.size() - 2].toDouble(), -1.76929235, 1e-7);
        VERIFY_CONTAINS(m_shell.run("cat m.sol").output, "The default method ended infeasible");
        QCOMPARE(replyTo("innerpath m -AMPL method=null-space").last(), "objno 0 201");
        VERIFY_CONTAINS(m_shell.run("cat m.sol").output, "A feasible point exists");
        QCOMPARE(replyTo("innerpath m -AMPL max_iter=1").last(), "objno 0 470");
    }

    void withoutADisplayItSaysSoAndStillAnswers() {
        QCOMPARE(replyTo("env -u DISPLAY -u WAYLAND_DISPLAY -u QT_QPA_PLATFORM innerpath m -AMPL window=1").last(),
                 "objno 0 0");
#ifdef Q_OS_LINUX
        VERIFY_CONTAINS(m_shell.run("cat m.sol").output, "no display");
#endif
    }

    void aRefusalIsAReplyAndABadCallIsNot() {
        const Reply badKey = m_shell.run("innerpath m -AMPL tolerance=1");
        QCOMPARE(badKey.exitCode, 2);
        VERIFY_CONTAINS(badKey.errors, "tolerance");
        QCOMPARE(m_shell.run("innerpath missing -AMPL").exitCode, 2);
        m_shell.write("m.nl", QByteArray::fromStdString(sampleNl()).replace("o44", "o14"));
        QCOMPARE(replyTo("innerpath m -AMPL").last(), "objno 0 550");
        VERIFY_CONTAINS(m_shell.run("cat m.sol").output, "ceil");
    }

    void aModelIsAcceptedWhereverAProblemIs() {
        m_shell.write("m.col", "a\r\nb\r\nc\r\n");
        QCOMPARE(m_shell.run("innerpath solve m.nl --json").json()["variables"].toArray(), (QJsonArray{"a", "b", "c"}));
        for (const char* const command : {"solve - < m.nl", "render m.nl -o m.png", "basins m.nl --grid 2x2"}) {
            QCOMPARE(m_shell.run(QString("innerpath ") + command).exitCode, 0);
        }
        VERIFY_CONTAINS(m_shell.run("innerpath bench . --method filter").output, "optimal");
    }
};

INNERPATH_SUITE("ampl", AmplTest)

} // namespace innerpath::testing

#include "ampl_test.moc"
