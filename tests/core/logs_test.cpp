#include "core/analysis/comparison.h"
#include "core/io/file_error.h"
#include "core/io/iterates_file.h"
#include "core/io/iteration_table.h"
#include "core/io/scene_file.h"
#include "core/methods/registry.h"
#include "core/problem/evaluator.h"
#include "core/text/numbers.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

namespace innerpath::testing {

/// The logs of other solvers: how they are read, and what is found in them.
class LogsTest : public QObject {
    Q_OBJECT

    using Points = std::vector<std::vector<double>>;
    using Columns = std::function<Vector(const Iterate&, const Point&)>;

    /// x and further columns, as printf would write them.
    static std::string logOf(const Run& run, const std::string& headings, const Columns& columns, char format = 'g',
                             int digits = 17) {
        Evaluator evaluator(run.problem());
        std::string text = "k";
        for (const std::string& name : run.problem().variables) {
            text += " " + name;
        }
        text += " " + headings + "\n";
        for (Index k = 0; k <= run.lastIteration(); ++k) {
            const Iterate& iterate = run.iterates[k];
            text += std::to_string(k);
            for (const Vector& part : {iterate.x(), columns(iterate, evaluator.at(iterate.x()))}) {
                for (const double value : part) {
                    text += " " + QString::number(std::isnan(value) ? 0.0 : value, format, digits).toStdString();
                }
            }
            text += "\n";
        }
        return text;
    }

    static std::string sample(const std::string& name) { return fileText(sourcePath("tests/data/logs/" + name)); }

    static QStringList kindsOf(const Run& run) {
        QStringList kinds;
        for (const Finding& finding : diagnose(run)) {
            kinds << asQString(finding.kind);
        }
        return kinds;
    }

    static std::string refusalOf(const std::string& problem, const std::string& log) {
        try {
            return "read: " + runOfLog(problem, log)->verdict.message;
        } catch (const FileError& error) {
            return error.what();
        }
    }

    static Vector nothing(const Iterate& /*iterate*/, const Point& /*point*/) { return {}; }

private slots:
    void logsAreReadAsProgramsPrintThem_data() {
        QTest::addColumn<QString>("text");
        QTest::newRow("a label") << "Current point: [15. -2.]\nCurrent point: [0.25 3.  ]\n";
        QTest::newRow("arrays") << "[array([15., -2.]), array([0.25, 3.  ])]";
        QTest::newRow("NumPy 2") << "[[np.float64(15.0), np.float64(-2.0)], [np.float64(0.25), np.float64(3.0)]]";
        QTest::newRow("a common factor") << "X =\n\n   1.0e+02 *\n\n    0.1500   -0.0200\n    0.0025    0.0300\n";
        QTest::newRow("a footer") << "Iter X1 X2 f(X)\n1 15 -2 9\n2 0.25 3 8\nOptimization terminated successfully.\n"
                                     "   Current function value: 8.0\n   Iterations: 2\n";
        QTest::newRow("sentences") << "Iteration 1: x = [15, -2], f(x) = 9.5\nIteration 2: x = [0.25, 3], f(x) = 1\n";
        QTest::newRow("by name") << "k=0 x=15 y=-2 mu=0.1\nk=1 x=0.25 y=3 mu=0.01\n";
        QTest::newRow("the gradient first") << "grad: [1, 1] x: [15, -2]\ngrad: [2, 2] x: [0.25, 3]\n";
        QTest::newRow("Optim, extended")
            << "Iter     Function value   Gradient norm\n     0     4.1e+00     6.2e+00\n"
               " * g(x): [1.0, 2.0]\n * x: [15.0, -2.0]\n * time: 0.01\n"
               "     1     7.3e-01     1.9e+00\n * g(x): [3.0, 4.0]\n * x: [0.25, 3.0]\n * time: 0.02\n";
        QTest::newRow("tuples") << "(15, -2)\n(0.25, 3)\n";
        QTest::newRow("tensors")
            << "step 0 tensor([15., -2.], requires_grad=True)\nstep 1 tensor([0.25, 3.], requires_grad=True)\n";
        QTest::newRow("Markdown") << "| k | x | y |\n|---|---|---|\n| 0 | 15 | -2 |\n| 1 | 0.25 | 3 |\n";
        QTest::newRow("Fortran") << "  1  1.5D+01 -2.0D+00\n  2  2.5D-01  3.0D+00\n";
        QTest::newRow("colours") << "x = [\x1B[32m15\x1B[0m, -2]\nx = [0.25, \x1B[1;31m3\x1B[0m]\n";
        QTest::newRow("a reference") << "x = [15, -2]\nx = [0.25, 3]\nExact solution: x* = [1, 2]\n";
        QTest::newRow("units") << "t=0.1s x: [15, -2] 3it\nt=0.2s x: [0.25, 3] 4it\n";
        QTest::newRow("a result")
            << "15 -2\n0.25 3\n message: Done\n success: True\n       x: [ 2.500e-01  3.000e+00]\n";
        QTest::newRow("an old result")
            << "x: [15, -2]\nx: [0.25, 3]\n     fun: 1.0\n     jac: array([1.0,\n"
               "              2.0])\n message: 'Done'\n    nfev: 9\n       x: array([0.25, 3.0])\n";
        QTest::newRow("shapes") << "array([15., -2.], shape=(2, 2))\narray([0.25, 3.], shape=(2, 2))\n";
        QTest::newRow("a second run") << "k,x,y\n0,7,7\n1,8,8\nk,x,y\n0,15,-2\n1,0.25,3\n";
    }

    void logsAreReadAsProgramsPrintThem() {
        const QFETCH(QString, text);
        QCOMPARE(readIterates(text.toStdString(), *problemOf(discProblem)).iterates, (Points{{15, -2}, {0.25, 3}}));
    }

    void aLogWithoutXIsRefusedWithHowToPrintIt() {
        for (const auto& [text, advice] :
             {std::pair("iter objective inf_pr inf_du lg(mu)\n0 2.4e+01 0.0e+00 1.0e+02 -1.0\n",
                        "intermediate callback"),
              std::pair("Iter     Function value   Gradient norm\n0 4.1 6.2\n1 0.7 1.9\n", "extended_trace"),
              std::pair(" Iter F-count f(x) Feasibility\n0 3 2.5 0\n1 6 1.5 0\n", "OutputFcn"),
              std::pair("NIT FC OBJFUN GNORM\n1 3 2.5 4\n2 6 1.5 1\n", "callback"),
              std::pair("k,loss,gnorm\n0,4,5\n1,2,3\n", "Print x")}) {
            for (const std::string& problem : {discProblem, std::string("wachter-biegler")}) {
                try {
                    QFAIL(runOfLog(problem, text)->verdict.message.c_str());
                } catch (const FileError& error) {
                    VERIFY_CONTAINS(error.what(), advice);
                }
            }
        }
    }

    void aTableOfMeasuresIsNoLogWhateverItsWidth() {
        for (int count = 1; count <= 8; ++count) {
            const std::string problem = "min sum(x[i]^2 for i in 1.." + std::to_string(count) + ")";
            VERIFY_CONTAINS(refusalOf(problem, sample("trust-constr-table.txt")), "In SciPy, print x from a callback");
        }
        VERIFY_CONTAINS(readIterates("k,east,north\n0,1,2\n", *problemOf(discProblem)).remarks.at(0),
                        "'east' and 'north' are read as x and y");
    }

    void correctRunsOfRealSolversGetNoFinding() {
        for (const auto& [problem, file, iterations] :
             {std::tuple(std::string("rosenbrock-disc"), "ipopt-console-with-x.txt", 37),
              std::tuple(sample("hs071.nlp"), "hs071-x-then-result.txt", 49),
              std::tuple(sample("hs071.nlp"), "hs071-ipopt-level-8.txt", 8),
              std::tuple(std::string("min x1\nx1^2 + x2^2 = 1\nx1^3 - x2 >= 0.3"), "ipopt-restoration.txt", 30)}) {
            const RunPtr run = runOfLog(problem, sample(file));
            QCOMPARE(run->verdict.status, Status::Optimal);
            QCOMPARE(run->lastIteration(), iterations);
            QCOMPARE(kindsOf(*run), QStringList());
        }
    }

    void ipoptsDetailedLogGivesMuStepsAndRestoration() {
        const std::string text = sample("ipopt-restoration.txt");
        const RunPtr run = runOfLog("min x1\nx1^2 + x2^2 = 1\nx1^3 - x2 >= 0.3", text);
        QCOMPARE(run->iterates[2].x(), vectorOf({1.9998738205870286, -0.56939094896198217}));
        QVERIFY(run->iterates[1].alpha == 5.28e-3);
        QVERIFY(run->iterates[2].alpha == 0.175);
        QVERIFY(run->iterates[2].has(Event::Restoration));
        QVERIFY(!run->iterates[3].has(Event::Restoration));
        QCOMPARE(run->iterates[4].penalties.mu, 0.1);
        QCOMPARE(run->iterates[5].penalties.mu, 0.02); // the console shows it in row 6, which that step leads to
        const Points whole = run->request.iterates;
        for (std::size_t length = text.find("Objective."); length < text.size(); length += 61) { // as it is written
            const Points part = readIterates(text.substr(0, length), run->problem()).iterates;
            QVERIFY(std::equal(part.begin(), part.end(), whole.begin()));
        }
    }

    void ipoptsFixedAndScaledVariablesAreRestored() {
        const std::string model = "min (a - 3)^2 + b^2*c + (c - a)^2\n0 <= a <= 1\nc >= 4\n";
        for (const auto& [rest, file] :
             {std::pair("b = 2", "ipopt-fixed-and-scaled.txt"), std::pair("2 <= b <= 2", "ipopt-fixed-and-scaled.txt"),
              std::pair("b = 2\nvariables c, b, a", "ipopt-named.txt")}) {
            const RunPtr run = runOfLog(model + rest, sample(file));
            VERIFY_NEAR(run->verdict.objective, 29.0, 1e-5);
            QVERIFY(!kindsOf(*run).contains("objective-mismatch"));
            QVERIFY(!run->request.logged("f").values.empty());
        }
        VERIFY_CONTAINS(refusalOf(model, sample("ipopt-fixed-and-scaled.txt")), "leaves fixed variables out");
        const ReadLog swapped =
            readIterates(sample("ipopt-fixed-and-scaled.txt"), *problemOf(model + "b = 2\nvariables c, b, a"));
        VERIFY_CONTAINS(swapped.remarks.back(), "in the order c, b and a");
    }

    void optimsRowsGiveTheStepThatLedToThem() {
        const RunPtr run = runOfLog("rosenbrock-disc", sample("optim-ipnewton.txt"));
        QVERIFY(run->iterates[0].alpha == 0.25);
        QVERIFY(run->iterates[1].alpha == 0.5);
        QVERIFY(run->iterates[2].alpha == 1.0);
        QVERIFY(run->iterates[0].penalties.mu == 0.1);
        QVERIFY(run->iterates[1].penalties.mu == 0.05);
        QCOMPARE(kindsOf(*run), QStringList{"iteration-limit"});
    }

    void aLogIsReadUpToAPointThatIsNotFinite() {
        for (const char* text :
             {"k,x,y\n0,15,-2\n1,0.25,3\n2,nan,nan\n3,nan,nan\n", "15 -2\n0.25 3\n-Inf 1e300\nNaN NaN\n",
              "k,x,y\n0,15,-2\n1,0.25,3\n2,,\n", "x = [15 -2]\nx = [0.25 3]\nx = [ inf -inf]\n",
              "x=15 y=-2\nx=0.25 y=3\nx=7 y=-nan\n", "x;y;f\n15;-2;1\n0,25;3;inf\n-nan(ind);1.#INF;nan\n",
              R"({"trace": [{"x": [15, -2]}, {"x": [0.25, 3]}, {"x": [null, 1]}]})"}) {
            const RunPtr run = runOfLog(discProblem, text);
            QCOMPARE(run->request.iterates, (Points{{15, -2}, {0.25, 3}}));
            QCOMPARE(kindsOf(*run).value(0), "not-finite");
            VERIFY_CONTAINS(run->verdict.message, "next point is not finite");
            const Scene scene{
                discProblem,
                {{Configuration(importedMethod()), {}, {}, "log", run->request.iterates, run->request.logged}}};
            QVERIFY(readScene(writeScene(scene)).runs == scene.runs);
        }
        VERIFY_CONTAINS(refusalOf(discProblem, "x,y\nnan,1\n"), "first point");
        VERIFY_CONTAINS(allThatIsSaid(*runOfLog(discProblem, "x,y\n0,0\n0.5,0.5\n1,1\nnan,nan\n")),
                        "first that is not strictly inside");
        VERIFY_CONTAINS(allThatIsSaid(*runOfLog("min x^4", "x\n1.5\n-3\n105\n-4e6\ninf\n")),
                        "steps grew from 4.5 to 4e6");
    }

    void fewDigitsAreBlamedOnlyWhereTheyExplainTheError() {
        const RunPtr run = runOfLog("rosenbrock-disc", sample("four-digits.txt"));
        QCOMPARE(kindsOf(*run), QStringList{"printed-digits"});
        VERIFY_CONTAINS(run->verdict.message, "within the rounding");
        QVERIFY(kindsOf(*runOfLog("rosenbrock-disc", "[1.23456789e-03 5.00000000e+01]\n[0.78641515 0.61769831]\n"))
                    .contains("printed-digits"));
        // The solution is (0.786415…, 0.617698…).
        for (const char* last : {"0.7863 0.6177\n", "0.78640 0.61770\n"}) {
            QVERIFY(!kindsOf(*runOfLog("rosenbrock-disc", std::string("0.1 0.1\n") + last)).contains("printed-digits"));
        }
    }

    void loggedColumnsReachTheRecordAndTheScene() {
        const std::string text =
            "k,x,y,mu,rho,alpha,lambda1\n0,0,0,1,2,0.5,3\n1,0.5,0.5,0.1,4,1,2\n2,0.6,0.7,0.01,4,,1.5\n";
        const RunPtr run = runOfLog(discProblem, text);
        const Iterate& second = run->iterates[1];
        QVERIFY(second.penalties.mu == 0.1);
        QVERIFY(second.penalties.rho == 4.0);
        QVERIFY(run->iterates[0].alpha == 0.5);
        VERIFY_NEAR(second.merit, 2.75 - 0.1 * std::log(0.5), 1e-12);
        QCOMPARE(run->verdict.multipliers, vectorOf({1.5}));
        VERIFY_NEAR(run->verdict.kktError, independentKktError(run->problem(), run->verdict), 1e-6);
        const Scene scene{
            discProblem,
            {{Configuration(importedMethod()), {}, {}, "log", run->request.iterates, run->request.logged}}};
        QVERIFY(readScene(writeScene(scene)).runs == scene.runs);
    }

    void aSlipInAColumnThatIsUsedEarnsARemark() {
        const ReadLog log = readIterates("k,x,y,mu,time\n0,1,2,0.5,3s\n1,3,4,(0.2),4\n", *problemOf(discProblem));
        QCOMPARE(log.remarks.size(), 1);
        VERIFY_CONTAINS(log.remarks.front(), "line 3, '(0.2)' under 'mu'");
    }

    void aStallIsFoundFromXAlone() {
        const RunPtr run = runOf("wachter-biegler", "textbook");
        VERIFY_CONTAINS(allThatIsSaid(*runOfLog("wachter-biegler", logOf(*run, "", nothing))), "[boundary-stall]");
        VERIFY_CONTAINS(allThatIsSaid(*runOfLog("wachter-biegler", tableAsCsv(*run))), "[boundary-stall]");
    }

    void aBarrierThatNeverFallsIsNamed() {
        // x(μ) = (μ, μ/2).
        const std::string problem = "min x + 2y\nx, y >= 0";
        std::string text = "x,y\n";
        for (int k = 0; k < 30; ++k) {
            text += formatExact(0.3 + std::ldexp(1.0, -k)) + "," + formatExact(0.15 + std::ldexp(1.0, -k)) + "\n";
        }
        VERIFY_CONTAINS(allThatIsSaid(*runOfLog(problem, text)), "central path at μ = 0.3,");
        QVERIFY(!asQString(allThatIsSaid(*runOfLog(problem, text + "0.3,0.2\n0.3,0.2\n"))).contains("central-path"));
    }

    void aWrongObjectiveOrDerivativeIsNamed() {
        const RunPtr run = runOf(discProblem);
        const std::string halved = logOf(
            *run, "f g1 g2",
            [](const Iterate& /*iterate*/, const Point& point) {
                return vectorOf({point.f, point.gradient[0], 0.5 * point.gradient[1]});
            },
            'f', 6);
        const std::string said = allThatIsSaid(*runOfLog(discProblem, halved));
        VERIFY_CONTAINS(said, "[gradient-mismatch] At iteration 0 the log's column 'g2' has -1.5, but ∂f/∂y is -3");
        VERIFY_CONTAINS(said, "0.5 times ours");
        QVERIFY(said.find("objective-mismatch") == std::string::npos);
        const std::string shifted = logOf(*run, "f", [](const Iterate& /*iterate*/, const Point& point) {
            return vectorOf({point.f + (point.x[0] > 0.0 ? 0.01 : 0.0)});
        });
        VERIFY_CONTAINS(allThatIsSaid(*runOfLog(discProblem, shifted)), "[objective-mismatch]");
    }

    void aRightLogRaisesNoAlarmHoweverItIsRounded() {
        for (const std::string& name : problemNames("hs")) {
            const RunPtr run = runOf(name);
            std::string headings = "f";
            for (const std::string& variable : run->problem().variables) {
                headings += " grad_" + variable;
            }
            const Columns values = [sign = run->problem().objectiveSign()](const Iterate& /*iterate*/,
                                                                           const Point& point) {
                return Vector(sign * (Vector(point.x.size() + 1) << point.f, point.gradient).finished());
            };
            for (const auto& [format, digits] :
                 {std::pair('f', 4), std::pair('e', 2), std::pair('g', 6), std::pair('g', 17)}) {
                const RunPtr log = runOfLog(name, logOf(*run, headings, values, format, digits));
                QVERIFY(!log->request.logged("gradient", 0).values.empty());
                for (const Finding& finding : diagnose(*log)) {
                    const bool isAlarm = finding.kind.ends_with("mismatch") ||
                                         (run->verdict.status == Status::Optimal &&
                                          (finding.kind == "boundary-stall" || finding.kind == "central-path"));
                    QVERIFY2(!isAlarm, (name + " " + format + ": " + finding.message).c_str());
                }
            }
        }
    }

    void aComparisonNamesWhereRunsPart() {
        const RunPtr ours = runOf(discProblem, "textbook");
        VERIFY_CONTAINS(compareSteps(*runOfLog(discProblem, tableAsCsv(*ours)), *ours).message, "agrees up to");
        const RunPtr other = runOf(discProblem, "textbook chi=0.01");
        Index parting = 0;
        while (other->iterates[parting].penalties.mu == ours->iterates[parting].penalties.mu) {
            ++parting;
        }
        const Finding finding = compareSteps(*runOfLog(discProblem, tableAsCsv(*other)), *ours);
        QCOMPARE(finding.quantity, "mu");
        QCOMPARE(finding.iteration, parting);
        const Finding fromX = compareSteps(*runOfLog(discProblem, logOf(*other, "", nothing)), *ours);
        QCOMPARE(fromX.quantity, "x");
        QCOMPARE(fromX.iteration, parting + 1);
    }
};

INNERPATH_SUITE("logs", LogsTest)

} // namespace innerpath::testing

#include "logs_test.moc"
