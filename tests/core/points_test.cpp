#include "core/proof/feasible_box.h"
#include "core/proof/global_proof.h"
#include "core/report/answer_card.h"
#include "core/scene/solution.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <random>

namespace innerpath::testing {

/// The search misses no KKT point and invents none, and what it proves of the whole problem is true.
class PointsTest : public QObject {
    Q_OBJECT

    static KktPoints pointsOf(const Problem& problem) {
        return findKktPoints(problem, std::vector<Interval>(problem.variables.size(), {-4.0, 4.0}));
    }

    static SolutionPtr searched(const std::string& text, const std::string& method = "null-space") {
        const ProblemPtr problem = problemOf(text);
        return withSearch(solveScene({problem->text, {{configurationOf(method)}}}, problem));
    }

    static std::string randomFormula(std::mt19937& random, int depth) {
        static const std::vector<std::string> leaves = {"x",       "y",         "(x - 1)", "(0.3 - y)",
                                                        "(x + y)", "(x - 2*y)", "0.7"};
        static const std::vector<std::string> forms = {
            "(A + B)",   "(A - B)", "(A + B)", "(A - B)", "(-A)",    "(3*A)",   "(A*B)",
            "(A*B)",     "(A/B)",   "(A^2)",   "(A^2)",   "(A^3)",   "(A^4)",   "(A^1.5)",
            "(A^-2)",    "sqrt(A)", "exp(A)",  "log(A)",  "abs(A)",  "sin(A)",  "max(A, B)",
            "min(A, B)", "cos(A)",  "(2^A)",   "(A^0.3)", "atan(A)", "acos(A)", "cbrt(A)"};
        if (depth == 0) {
            return leaves[random() % leaves.size()];
        }
        std::string text;
        for (const char letter : forms[random() % forms.size()]) {
            text += letter == 'A' || letter == 'B' ? randomFormula(random, depth - 1) : std::string(1, letter);
        }
        return text;
    }

    /// Null if the reader refuses it, as it does a constant constraint.
    static ProblemPtr randomProblem(std::mt19937& random, bool isInBox) {
        std::string text = "variables x, y\n" + std::string(random() % 2 == 0 ? "min " : "max ") +
                           randomFormula(random, 2) + " + " + randomFormula(random, 2) +
                           (isInBox ? "\n-3 <= x <= 3\nx^2 + y^2 <= 10" : "");
        for (std::size_t count = random() % 3 + (isInBox ? 0 : 1); count > 0; --count) {
            text += "\n" + randomFormula(random, 2) + (random() % 5 == 0 ? " = " : " <= ") + randomFormula(random, 1);
        }
        return readProblem(text + "\nstart (0.4, 0.2)").problem;
    }

    static bool isIn(const Enclosures& box, const Vector& x, double slack) {
        return std::ranges::equal(
            box, x, [slack](const Enclosure& range, double value) { return widened(range, slack).contains(value); });
    }

    /// Points of a grid that meet all constraints, with their values.
    static std::vector<Point> feasibleSamples(const Problem& problem, double radius) {
        std::vector<Point> samples;
        Evaluator evaluator(problem);
        for (int i = 0; i < 61 * 61; ++i) {
            Point point;
            point.x = radius / 30.0 * vectorOf({i % 61 - 30.013, std::floor(i / 61.0) - 29.993});
            if (evaluator.values(point) && problem.equalities.empty() && (point.c.array() > 1e-9).all()) {
                samples.push_back(point);
            }
        }
        return samples;
    }

    static int trials(int quick) { return std::max(quick, qEnvironmentVariableIntValue("INNERPATH_POINTS_TRIALS")); }

private slots:
    void exercisesHaveTheirKnownPoints_data() {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("kinds"); // the best first, by their first two letters
        QTest::addColumn<int>("undecidedParts");
        const std::vector<std::tuple<const char*, const char*, int>> rows = {
            {"min x*y\nx^2 + y^2 = 1", "mi mi ma ma", 0},
            {"max x*y\nx^2 + y^2 = 1", "ma ma mi mi", 0},
            {"min x*y\nx^2 + y^2 <= 1", "mi mi sa", 0},
            {"min x^3 - 3x\n-3 <= x <= 3", "mi mi ma", 0},
            {"min -x^2 - y^2\nx^2 + 4y^2 <= 4", "mi mi sa sa ma", 0},
            {"min x^3 - 3x + y^3 - 3y", "mi sa sa ma", 0},
            {"min x*y*z\nx^2 + y^2 + z^2 = 1", "mi mi mi mi sa sa sa sa sa sa ma ma ma ma", 0},
            {"min x^2 + y^2 + z^2\nx + y + z = 1\nx^2 + y^2 = z", "mi ma", 0},
            {"max log(x) + log(y)\nx + 2y <= 4\nx, y >= 0", "ma", 0},
            {"min x^2 + (y - 1)^2\nx >= 0\nx^2 + y^2 <= 9", "mi", 0},
            {"min x^2 - y^2\nx >= 0\nx^2 + y^2 <= 1", "mi mi sa", 0},
            {"min -x - y\nx <= 1\ny <= 1\nx + y <= 2\nx, y >= 0", "mi", 0},
            {"min -x*y\nx + y <= 2\nx, y >= 0", "mi un", 0},
            {"min x^2 + y^2\nx + y = 1\n2x + 2y = 2\nx^2 <= 4", "mi", 0},
            {"min (x - 0.3)^4 + y^2", "un", 0},
            {"min x\nx^2 + y^2 <= 1\nx + y >= 2", "", 0},
            {"min -x\ny <= (1 - x)^3\nx, y >= 0", "", 1},
            {"min abs(x) + y^2\nx^2 + y^2 <= 1", "", 1},
            {"min x^2\nsin(x)/x <= 0.5\n-3 <= x <= 3", "mi mi", 1},
            {"min x^2\nlog(x) <= 1", "", 1},
            {"min x + y + z\n1e-110*x >= 0\n1e-110*y >= 0\n1e-110*z >= 0\nx, y, z <= 1", "", 1},
            {"min (x^2 + y^2 - 1)^2 - 9", "ma", 1}};
        for (const auto& [text, kinds, parts] : rows) {
            QTest::addRow("%s", qPrintable(QString(text).replace('\n', "; "))) << text << kinds << parts;
        }
    }

    void exercisesHaveTheirKnownPoints() {
        QFETCH(const QString, text);
        QFETCH(const QString, kinds);
        QFETCH(const int, undecidedParts);
        const ProblemPtr problem = problemOf(text.toStdString());
        const KktPoints found = pointsOf(*problem);
        QStringList names;
        for (const KktPoint& point : found.points) {
            names << asQString(std::string(kindName(*problem, point.kind))).left(2);
            Verdict verdict;
            verdict.x = point.x();
            verdict.multipliers = point.multipliers();
            QVERIFY(independentKktError(*problem, verdict) < 1e-6);
        }
        QCOMPARE(names.join(' '), kinds);
        QCOMPARE(std::ssize(found.undecidedParts()), undecidedParts);
        QCOMPARE(found.isComplete(), undecidedParts == 0);
    }

    /// sin 3x has a stationary point every π/3, and so has sin 3y.
    void aLatticeOfPointsIsCountedExactly() {
        const KktPoints found = pointsOf(*problemOf("min sin(3x) + sin(3y)"));
        QVERIFY(found.isComplete());
        QVERIFY(!found.holdsFeasibleSet);
        QCOMPARE(found.points.size(), 8 * 8);
        QCOMPARE(std::ranges::count(found.points, PointKind::Saddle, &KktPoint::kind), 32);
    }

    void everyAnswerOfAMethodIsAmongThePoints() {
        std::mt19937 random(1);
        int matched = 0;
        for (int trial = 0; trial < trials(60); ++trial) {
            const ProblemPtr problem = randomProblem(random, true);
            const KktPoints found = problem ? pointsOf(*problem) : KktPoints();
            for (int start = 0; problem && start < 12; ++start) {
                const Vector from = vectorOf({0.001 * static_cast<double>(random() % 6000) - 3.0,
                                              0.001 * static_cast<double>(random() % 6000) - 3.0});
                const RunPtr run =
                    recordRun({problem,
                               configurationOf(start % 2 == 0 ? "null-space max_iter=60"
                                                              : "quasi-newton hessian=exact max_iter=60"),
                               from});
                if (run->verdict.status != Status::Optimal) {
                    continue;
                }
                const Vector& x = run->verdict.ruling.nearness.limit;
                const auto isSame = [&x](const KktPoint& point) { return isIn(point.box.x, x, 1e-3); };
                const auto holds = [&x](const Enclosures& box) { return isIn(box, x, 1e-3); };
                const auto point = std::ranges::find_if(found.points, isSame);
                const std::string words = problem->text + "\n" + run->verdict.message;
                QVERIFY2(point != found.points.end() || std::ranges::any_of(found.undecided, holds), words.c_str());
                matched += point != found.points.end() ? 1 : 0;
            }
        }
        QVERIFY(matched > 100);
    }

    void noSampleBeatsAProvedOptimumOrRefutesInfeasibility() {
        std::mt19937 random(2);
        std::map<GlobalClaim::Kind, int> counts;
        for (int trial = 0; trial < trials(200); ++trial) {
            const ProblemPtr problem = randomProblem(random, trial % 4 != 0);
            if (!problem) {
                continue;
            }
            const Answer answer =
                fullAnswerOf(*recordRun({problem, configurationOf("null-space max_iter=60"), problem->start}));
            ++counts[answer.global.kind];
            for (const Point& sample : answer.global.kind == GlobalClaim::Kind::None ? std::vector<Point>()
                                                                                     : feasibleSamples(*problem, 3.2)) {
                QVERIFY2(answer.global.kind == GlobalClaim::Kind::Optimum, problem->text.c_str());
                QVERIFY2(sample.f >= answer.point.f - answer.global.tolerance - 1e-12, problem->text.c_str());
            }
        }
        QVERIFY(counts[GlobalClaim::Kind::Optimum] > 20);
        QVERIFY(counts[GlobalClaim::Kind::Infeasible] > 5);
    }

    void theEnclosureOfTheFeasibleSetHoldsEverySample() {
        std::mt19937 random(3);
        int narrowed = 0;
        for (int trial = 0; trial < trials(400); ++trial) {
            const ProblemPtr problem = randomProblem(random, false);
            const std::optional<Enclosures> box = problem ? encloseFeasibleSet(*problem, 1.0) : std::nullopt;
            narrowed += box && std::ranges::all_of(*box, &Enclosure::isBounded) ? 1 : 0;
            for (const double radius : {2.0, 50.0}) {
                for (const Point& sample : problem ? feasibleSamples(*problem, radius) : std::vector<Point>()) {
                    QVERIFY2(sample.f > 0.999 || (box && isIn(*box, sample.x, 0.0)), problem->text.c_str());
                }
            }
        }
        QVERIFY(narrowed > 20);
        for (const char* set :
             {"x^2 + 1.9x*y + y^2 <= 1", "x + y <= 1\nx - y <= 1\ny - x <= 1\n-x - y <= 1", "x^4 + y^4 - 4x*y = 1"}) {
            QVERIFY2(pointsOf(*problemOf("min x + 3y\n" + std::string(set))).holdsFeasibleSet, set);
        }
        for (const char* set : {"x^2 + 2x*y + y^2 <= 1", "x*y = 1", "y >= x^2"}) {
            QVERIFY2(!pointsOf(*problemOf("min x + 3y\n" + std::string(set))).holdsFeasibleSet, set);
        }
    }

    void theVerdictSaysHowFarItIsProved_data() {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("ending");
        const std::vector<std::pair<const char*, const char*>> rows = {
            {"min x*y\nx^2 + y^2 = 1\nstart (1, -2)",
             "Global minimum, proved. f has the same value at (-0.707107, 0.707107)."},
            {"rosenbrock-disc", "Global minimum, proved."},
            {"max 1 - x^2 + x*y - y^2", "Global maximum, proved: the problem is convex."},
            {"cubic-on-interval", "Local minimum, proved. f may be lower elsewhere."},
            {"min x^3 - 3x\nstart (2)", "Local minimum, proved. f may be lower elsewhere."},
            {"min 1e-12*(x^4 - 2x^2 + 0.001x)\nstart (2)", "Local minimum, proved. f may be lower elsewhere."},
            // The infimum is on the edge of the domain, where no KKT point is.
            {"min (x - 1)^2 + 2sqrt(x)^0.2 + 0*log(x)\nx <= 2\nstart (1)",
             "Local minimum, proved. f may be lower elsewhere."},
            {"min (x - 2)^2 - 20max(0, 0.3 - abs(x))\n-3 <= x <= 3\nstart (2.5)",
             "Local minimum, proved. f may be lower elsewhere."},
            {"min -(x - 3)^2\nsqrt(x) <= 2\nstart (3.9)", "Local minimum, proved. f may be lower elsewhere."},
            {"min 1e13 + (x^2 - 1)^2 + 0.3x\n-2 <= x <= 2\nstart (1)",
             "Local minimum, proved. f may be lower elsewhere."},
            {"min x + y\nx + y >= 1\nx, y >= 0", "Global minimum, checked numerically."},
            {"min x^4 + x^5\nstart (0.3)",
             "Checked numerically. It is a KKT point, but not shown to be a local minimum."},
            {"min x^3 - 3x + y^2\ny >= 0\nstart (2, 1)",
             "Checked numerically. This answer is local: f may be lower elsewhere."},
            {"nearly-touching-ellipse", "Infeasible, proved: no point meets all the constraints."},
            {"min x\nx^2 + y^2 = 1\n(x - 3)^2 + y^2 = 1", "Infeasible, proved: no point meets all the constraints."}};
        for (const auto& [text, ending] : rows) {
            QTest::addRow("%s", qPrintable(QString(text).replace('\n', "; "))) << text << ending;
        }
    }

    void theVerdictSaysHowFarItIsProved() {
        QFETCH(const QString, text);
        QFETCH(const QString, ending);
        const QString message = asQString(searched(text.toStdString())->message());
        QVERIFY2(message.endsWith(ending), qPrintable(message));
    }

    void aBarelyFeasibleProblemIsNotProvedInfeasible() {
        for (const char* name :
             {"discs-that-touch", "circles-that-touch", "wachter-biegler", "log-of-fixed-zero",
              "min x\nsqrt(x) <= 3\nx*((x - 3)^2 + 1) <= 1", "min x\nx^2 <= 0.3 - 0.1*3", "min x\nx^2 <= sin(2pi)"}) {
            QVERIFY2(!proveInfeasible(*problemOf(name)), name);
        }
        const SolutionPtr hopeless = searched("min x\nx^2 + y^2 = 1\n(x - 3)^2 + y^2 = 1");
        QVERIFY(std::ranges::none_of(
            hopeless->findings, [](const Finding& finding) { return finding.remedy && finding.remedy->text.empty(); }));
    }
};

INNERPATH_SUITE("points", PointsTest)

} // namespace innerpath::testing

#include "points_test.moc"
