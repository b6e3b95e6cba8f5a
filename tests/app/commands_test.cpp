#include "tests/app/shell.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <QJsonArray>
#include <QRegularExpression>
#include <QStringEncoder>

namespace innerpath::testing {

/// What scripts rely on.
class CommandsTest : public QObject {
    Q_OBJECT

    Shell m_shell;

private slots:
    void jsonHasItsFieldsAndExactNumbers() {
        const Reply reply = m_shell.run(
            "innerpath solve wachter-biegler --json --trace --param a=1 --param b=1 --start=-3,1,1 --set mu0=1");
        QCOMPARE(reply.exitCode, 0);
        const QJsonObject json = reply.json();
        for (const char* field :
             {"format", "method", "status", "message", "warnings", "variables", "x", "f", "multipliers", "violation",
              "kkt_error", "iterations", "evaluations", "seconds", "findings"}) {
            QVERIFY2(json.contains(field), field);
        }
        const QJsonArray trace = json["trace"].toArray();
        QCOMPARE(trace.size(), json["iterations"].toInt() + 1);
        QCOMPARE(trace[0]["x"].toArray(), (QJsonArray{-3, 1, 1}));
        QCOMPARE(trace[0]["phases"][3]["name"].toString(), "range");
        VERIFY_NEAR(json["x"][1].toDouble(), 2.0, 1e-7);
        QVERIFY(m_shell.run("innerpath solve hs063 --json").json()["f"].toDouble() ==
                runOf("hs063")->verdict.objective);
    }

    void aFailureIsExitCode1WithFindings() {
        const Reply reply = m_shell.run("innerpath solve wachter-biegler --method textbook --json");
        QCOMPARE(reply.exitCode, 1);
        const QJsonObject json = reply.json();
        VERIFY_NEAR(json["x"][0].toDouble(), -1.19967, 1e-5);
        QCOMPARE(json["findings"][0]["kind"].toString(), "boundary-stall");
        VERIFY_CONTAINS(m_shell.run("innerpath solve wachter-biegler --method textbook").output,
                        "Finding (boundary-stall");
        QVERIFY(m_shell.run("innerpath solve - --json", "min log(x)\nstart (-1)").json()["f"].isNull());
    }

    void pointsListsEveryKktPointAndSaysWhetherItIsComplete() {
        m_shell.write("circle.nlp", "min x*y\nx^2 + y^2 = 2\n");
        const QJsonObject json = m_shell.run("innerpath points circle.nlp --json").json();
        QVERIFY(json["complete"].toBool());
        QVERIFY(json["undecided"].toArray().isEmpty());
        QVERIFY(json["region"][0][1].toDouble() >= std::sqrt(2.0));
        QCOMPARE(json["points"].toArray().size(), 4);
        QCOMPARE(json["points"][3]["kind"], "maximum");
        VERIFY_NEAR(json["points"][3]["x"][0].toDouble(), 1.0, 1e-12);
        VERIFY_NEAR(json["points"][3]["multipliers"][0].toDouble(), 0.5, 1e-12);
        VERIFY_CONTAINS(m_shell.run("innerpath points cusp").output, "Undecided");
        QCOMPARE(m_shell.run("innerpath points cusp --json").json().value("complete"), false);
        const Reply tooLarge = m_shell.run("innerpath points hs038");
        QCOMPARE(tooLarge.exitCode, 2);
        VERIFY_CONTAINS(tooLarge.errors, "up to 3 variables");
        QCOMPARE(m_shell.run("innerpath solve infeasible-unique --json").json().value("proof")["claim"], "infeasible");
    }

    void checkTestsAnyPoint() {
        m_shell.write("disc.nlp", "param r = 1\nmax x + y\nx^2 + y^2 <= 2r^2\nx >= -5\n");
        const QJsonObject json = m_shell.run("innerpath check disc.nlp --at=2,2 --param r=2 --json").json();
        QVERIFY(json["is_feasible"] == true && json["is_kkt"] == true && json["licq"] == true && json["mfcq"] == true);
        QCOMPARE(json["second_order"], "sufficient");
        QCOMPARE(json["f"], 4.0);
        VERIFY_NEAR(json["multipliers"][0].toDouble(), 0.25, 1e-12);
        QCOMPARE(json["multipliers"][1], 0.0);
        const Reply outside = m_shell.run("innerpath check disc.nlp --at=2,2 --json");
        QCOMPARE(outside.exitCode, 0);
        QVERIFY(outside.json().value("is_kkt") == false && outside.json().value("multipliers").isNull());
        VERIFY_CONTAINS(m_shell.run("innerpath check disc.nlp --at=-1,-1").output, "not a local maximum");
        VERIFY_CONTAINS(m_shell.run("innerpath check disc.nlp").errors, "--at=");
        VERIFY_CONTAINS(m_shell.run("innerpath check disc.nlp --at=1").errors, "the point has 1 value");
        QCOMPARE(m_shell.run("innerpath check disc.nlp '--at=(1,23'").exitCode, 2);
    }

    void aBetterPointIsAFindingThatLeavesTheRunAlone() {
        m_shell.write("cubic.nlp", QByteArray::fromStdString(problemOf("cubic-on-interval")->text));
        const Reply reply = m_shell.run("innerpath solve cubic.nlp --json");
        QCOMPARE(reply.exitCode, 0);
        const QJsonObject json = reply.json();
        VERIFY_NEAR(json["x"][0].toDouble(), 1.0, 1e-6);
        QCOMPARE(json["findings"][0]["kind"].toString(), "better-point");
        VERIFY_NEAR(json["findings"][0]["x"][0].toDouble(), -3.0, 1e-6);
    }

    void badInputIsExitCode2WithItsCause_data() {
        QTest::addColumn<QString>("arguments");
        QTest::addColumn<QString>("words");
        m_shell.write("bad.nlp", "min x^2\nx <= 2,5\n");
        m_shell.write("cut.innerpath", "{\"format\": 1, ");
        for (const auto& [arguments, words] :
             std::vector<std::pair<const char*, const char*>>{{"solve bad.nlp", "bad.nlp:2:"},
                                                              {"solve maratoss", "did you mean maratos"},
                                                              {"solve", "needs a FILE"},
                                                              {"solve . ", "folder"},
                                                              {"solve hs063 --method simplex", "null-space"},
                                                              {"solve hs063 --set mu=1", "mu0"},
                                                              {"solve hs063 --set max_iter=1e9", "max_iter"},
                                                              {"solve hs063 --start=1,2", "3 variables"},
                                                              {"solve hs063 --param a=1", "no parameter"},
                                                              {"solve hs063 --preset mine", "paper"},
                                                              {"solve hs063 --jsn", "jsn"},
                                                              {"basins hs063 --grid 99999x2", "2000"},
                                                              {"render hs063 -o a.png --size 99999x99", "8192"},
                                                              {"render hs063 -o a.bmp", ".png"},
                                                              {"render hs063 -o no/a.png", "cannot be written"},
                                                              {"render hs063 -o a.png --iteration 999", "--iteration"},
                                                              {"render cut.innerpath -o a.png", "cut.innerpath:1:"},
                                                              {"bench nowhere", "no such folder"},
                                                              {"slove hs063", "did you mean solve"},
                                                              {"hs063", "no display"}}) {
            QTest::newRow(arguments) << arguments << words;
        }
    }

    void badInputIsExitCode2WithItsCause() {
        const QFETCH(QString, arguments);
        const QFETCH(QString, words);
        const Reply reply = m_shell.run("innerpath " + arguments);
        QCOMPARE(reply.exitCode, 2);
        QCOMPARE(reply.output, "");
        VERIFY_CONTAINS(reply.errors, words);
    }

    void encodingsPathsAndLocalesChangeNothing() {
        const QString text = "title: é\r\n\r\nMINIMIZE\t(x\u00A0- 1.5)^2\r\n";
        m_shell.write("a b é.nlp", QStringEncoder(QStringEncoder::Utf16LE, QStringEncoder::Flag::WriteBom)(text));
        m_shell.write("ansi.nlp", text.toLatin1());
        const QString german = "LOCPATH=. LC_ALL=de_DE.UTF-8 ";
        QCOMPARE(m_shell.run("localedef -i de_DE -f UTF-8 ./de_DE.UTF-8 && " + german + "locale decimal_point").output,
                 ",\n");
        for (const char* file : {"'a b é.nlp'", "ansi.nlp"}) {
            const QJsonObject json = m_shell.run(german + "innerpath solve --json --set tol=0.5e-8 " + file).json();
            VERIFY_NEAR(json["x"][0].toDouble(), 1.5, 1e-12);
        }
        // A picture is drawn under Qt's application, which adopts the locale.
        QCOMPARE(m_shell
                     .run(german + "innerpath render ansi.nlp -o de.svg && LC_ALL=C.UTF-8 innerpath render ansi.nlp "
                                   "-o plain.svg && cmp de.svg plain.svg")
                     .exitCode,
                 0);
    }

    void basinsListEachCell() {
        const QJsonArray cells = m_shell.run("innerpath basins wachter-biegler --method textbook --grid 6x4 --json")
                                     .json()["cells"]
                                     .toArray();
        QCOMPARE(cells.size(), 24);
        for (const QJsonValue& cell : {cells[18], cells[23]}) {
            const QJsonObject single =
                m_shell
                    .run(QString("innerpath solve wachter-biegler --method textbook --json --start=%1,%2,1")
                             .arg(cell["start"][0].toDouble())
                             .arg(cell["start"][1].toDouble(), 0, 'g', 17))
                    .json();
            QVERIFY(single["x"] == cell["x"]);
            QVERIFY(single["status"] == cell["status"]);
            QVERIFY(single["iterations"] == cell["iterations"]);
        }
        QVERIFY(cells[18]["status"] == "stalled");
        QVERIFY(cells[23]["status"] == "optimal");
    }

    void benchCountsWhatIsReachedAndGoesOnPastABadFile() {
        const Shell shell;
        shell.write("right.nlp", "min (x - 1)^2\nknown f = 0 at (1)");
        shell.write("wrong.nlp", "min (x - 1)^2\nknown f = -1 at (1)");
        shell.write("broken.nlp", "min (");
        const Reply reply = shell.run("innerpath bench .");
        QVERIFY2(reply.output.contains(QRegularExpression("textbook +1 of 2")), qPrintable(reply.output));
        VERIFY_CONTAINS(reply.errors, "broken.nlp:1:");
        QCOMPARE(reply.exitCode, 2);
    }

    void listsAndHelp() {
        VERIFY_CONTAINS(m_shell.run("innerpath methods").output, "reconstruct");
        VERIFY_CONTAINS(m_shell.run("innerpath problems").output, "klee-minty");
        VERIFY_CONTAINS(m_shell.run("innerpath --help").output, "--preset paper");
        QVERIFY(m_shell.run("innerpath --version").output.contains(QRegularExpression(R"(^innerpath \d+\.\d+)")));
    }
};

INNERPATH_SUITE("commands", CommandsTest)

} // namespace innerpath::testing

#include "commands_test.moc"
