#include "core/judge/convexity.h"
#include "core/judge/feasibility.h"
#include "core/language/problem_reader.h"
#include "core/methods/registry.h"
#include "core/solve/solve.h"
#include "core/text/numbers.h"
#include "tests/support/problems.h"
#include "tests/support/restating.h"
#include "tests/support/suite.h"

namespace innerpath::testing {

/// The judge upholds true claims and refuses false ones, in any units.
class JudgeTest : public QObject {
    Q_OBJECT

    /// A claim at a point that no method chose, with the multipliers that fit best.
    static Status ruleOn(const ProblemPtr& problem, const Vector& x, Status claim) {
        const Point point = Evaluator(*problem).at(x);
        return Judge(*problem, problem->start)
            .rule(claim, point, estimateMultipliers(*problem, point, 1e-6), {}, 1e-8)
            .status;
    }

    static std::string randomFormula(std::mt19937& random, int depth) {
        static const std::vector<std::string> leaves = {"x",       "y",       "(x - 1)", "(2 - y)",
                                                        "(x + y)", "(x - y)", "2",       "0.5"};
        static const std::vector<std::string> forms = {
            "(A + B)", "(A - B)", "(-A)",    "(3*A)",   "(A*B)",   "(A/B)",   "(A^2)",    "(A^3)",      "(A^4)",
            "(A^1.5)", "(A^-1)",  "(A^-2)",  "sqrt(A)", "exp(A)",  "log(A)",  "abs(A)",   "max(A, B)",  "min(A, B)",
            "cosh(A)", "(2^A)",   "(0.5^A)", "(1/A)",   "(A + B)", "(A^0.3)", "(A^-0.5)", "(x*log(A))", "(x*log(x/A))"};
        if (depth == 0) {
            return leaves[random() % leaves.size()];
        }
        std::string text;
        for (const char letter : forms[random() % forms.size()]) {
            text += letter == 'A' || letter == 'B' ? randomFormula(random, static_cast<int>(random() % depth))
                                                   : std::string(1, letter);
        }
        return text;
    }

private slots:
    void claimsAreCheckedOnTheProblem_data() {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QList<double>>("x");
        QTest::addColumn<int>("claim");
        QTest::addColumn<bool>("holds");
        using enum Status;
        const std::vector<std::tuple<const char*, QList<double>, Status, bool>> rows = {
            {"min 1e-9*((x - 3)^2 + (y + 1)^2)", {0.5, 0.3}, Optimal, false},
            {"min 1e-9*((x - 3)^2 + (y + 1)^2)", {3, -1}, Optimal, true},
            {"min 1e-12*x s.t. 0 <= x <= 2", {1}, Optimal, false},
            {"min (x - 1)^2 + 1e-14*y s.t. 0 <= y <= 2", {1, 1}, Optimal, false},
            {"min exp(-x)", {40}, Optimal, false},
            {"min exp(1000 - x)\nstart (1000)", {1040}, Optimal, false},
            {"min 1/x s.t. x >= 1", {1e6}, Optimal, false},
            {"min -exp(-x^2)", {20}, Optimal, false},
            {"min -exp(-x^2)", {40}, Optimal, false},
            {"min tanh(x)", {-30}, Optimal, false},
            {"min x s.t. x >= 1e-15", {1e-9}, Optimal, false},
            {"min 0*h + oh s.t. h*oh = 1e-14, h = oh", {1e-9, 1e-9}, Optimal, false},
            {"min 5 + y s.t. x*y >= 1000, y >= 0", {1e53, 1e-50}, Optimal, false},
            {"min x^6\nstart (1)", {0.017}, Optimal, true},
            {"min (x - 2)^4 + y^6\nstart (1, 1)", {2.001, -0.015}, Optimal, true},
            {"min exp(x) - x", {1e-9}, Optimal, true},
            {"min (x*y - 1)^2", {4, 0.25 + 1e-11}, Optimal, true},
            {"min x + y s.t. x + y >= 1, x >= 0, y >= 0", {0.3, 0.7}, Optimal, true},
            {"min x + y s.t. x >= 0, y >= 0, x + y >= 0, x - y <= 0", {1e-9, 1e-9}, Optimal, true},
            {"min x^2 + y^2 s.t. x^2 + y^2 >= 1e-14", {1e-7, 0}, Optimal, true},
            {"min x^2 s.t. x/2e6 = 1", {0.5}, Infeasible, false},
            {"min r s.t. pi*r^2*h = 3.3e-10, r, h >= 0", {1e-10, 2e-8}, Infeasible, false},
            {"min x^2 s.t. exp(-(x - 8)^2) >= 0.5", {0}, Infeasible, false},
            {"min r s.t. rho = exp(450*(1 - r)), r >= 0", {0, 1}, Infeasible, false},
            {"min x s.t. 1e-12*(x^2 + 1) = 0", {1e-8}, Infeasible, true},
            {"min x s.t. x >= 2e-9, x <= 1e-9", {1.5e-9}, Infeasible, true},
            {"min r s.t. pi*r^2*h = 3.3e-10, r, h >= 0", {1e-9, 1e-9}, Degenerate, false},
            {"min x s.t. (x - 1)^3 = y^2", {1.0001, 1e-6}, Degenerate, true},
            {"min x + y s.t. x + y >= 1, x + y <= 1", {0.5, 0.5}, Degenerate, false},
            {"max x s.t. x^2 <= 1e40", {1e11}, Unbounded, false},
            {"max x - 1e-30*x^2", {1e11}, Unbounded, false},
            {"max 1 - 1/x s.t. x >= 1", {1e11}, Unbounded, false},
            {"max x s.t. x - y >= 1, x - y <= 0", {1e17, 1e17}, Unbounded, false},
            {"max exp(x) s.t. x^2 <= 1e6", {47}, Unbounded, false},
            {"max log(x)", {1e11}, Unbounded, true},
            {"max exp(x)", {47}, Unbounded, true},
            {"max x s.t. y >= x^2", {1e5, 2e10}, Unbounded, true},
            {"max x s.t. x*y = 1", {1e11, 1e-11}, Unbounded, true},
            {"min (x - y - 1)^2 - x + (z - 1)^2", {1e11 + 1, 1e11, 1 + 1e-6}, Unbounded, true},
            {"min log(x + 1e-12) s.t. x >= 0", {1e-7}, Unbounded, false},
            {"min 1e-9*log(x) s.t. x >= 0", {1e-7}, Unbounded, true}};
        for (const auto& [text, x, claim, holds] : rows) {
            QTest::addRow("%s %s at %g", statusName(claim).data(), text, x[0])
                << text << x << static_cast<int>(claim) << holds;
        }
    }

    void claimsAreCheckedOnTheProblem() {
        QFETCH(const QString, text);
        QFETCH(const QList<double>, x);
        QFETCH(const int, claim);
        QFETCH(const bool, holds);
        const Status ruled = ruleOn(problemOf(text.toStdString()), Eigen::Map<const Vector>(x.data(), x.size()),
                                    static_cast<Status>(claim));
        QVERIFY2((ruled == static_cast<Status>(claim)) == holds, statusName(ruled).data());
    }

    void aPointPastTheTipOfACuspIsNotOptimal() {
        const ProblemPtr problem =
            problemOf("min 1e-8*((x/1e4)^2 + (y/100)^2)\n1e-5*((x/1e4 - 1)^3 - (y/100)^2) = 0\nstart (2e4, 100)");
        QVERIFY(ruleOn(problem, vectorOf({9949.86, -0.0563105}), Status::Optimal) != Status::Optimal);
    }

    /// Raising t loosens all four, so multipliers exist at the solution.
    void aTightBandIsNoContact() {
        const ProblemPtr problem =
            problemOf("min t\n-t <= x^2 + y^2 - 1 <= t\n-1e-7t <= x*y - 0.48 <= 1e-7t\nstart t = 1e-9, x = 1, y = 1");
        const Point point = Evaluator(*problem).at(vectorOf({1e-12, 0.6, 0.8}));
        const Ruling ruling =
            Judge(*problem, problem->start).rule(Status::IterationLimit, point, Vector::Constant(4, 0.3), {}, 1e-8);
        QCOMPARE(ruling.status, Status::IterationLimit);
    }

    void endingsWithoutAnOptimumDoNotDependOnUnits() {
        std::mt19937 random(5);
        for (const auto& [name, status] :
             std::map<std::string, Status>{{"parallel-lines", Status::Infeasible},
                                           {"infeasible-linear", Status::Infeasible},
                                           {"infeasible-unique", Status::Infeasible},
                                           {"open-polygon", Status::Unbounded},
                                           {"unbounded-line", Status::Unbounded},
                                           {"cusp", Status::Degenerate},
                                           {"nearest-point-on-cusp", Status::Degenerate}}) {
            for (int trial = 0; trial < 12; ++trial) {
                const ProblemPtr problem = restate(*problemOf(name), Restating::All, random).problem;
                const Verdict verdict = recordRun({problem, configurationOf("null-space"), problem->start})->verdict;
                QVERIFY2(verdict.status == status, (name + ": " + verdict.message).c_str());
            }
        }
    }

    /// Within 1e-8 of the tip, rounding cannot tell the two boundaries' gradients apart.
    void noPointNearACuspPassesForAKktPoint() {
        const ProblemPtr problem = problemOf("cusp");
        Evaluator evaluator(*problem);
        for (int quarterDigits = 12; quarterDigits <= 68; ++quarterDigits) {
            const double distance = std::pow(10.0, -0.25 * quarterDigits);
            for (const double height : {0.0, 0.5, 1.0}) {
                const Point point = evaluator.at(vectorOf({1.0 - distance, height * std::pow(distance, 3)}));
                for (const double size : {0.003, 0.2, 1.0, 100.0}) {
                    QVERIFY(!measureNearness(evaluator, point, vectorOf({1, size}), 1e-8).isNear());
                }
            }
        }
        QCOMPARE(runOf("cusp", "barrier")->verdict.status, Status::Degenerate);
        QCOMPARE(runOf("complementarity", "quasi-newton")->verdict.status, Status::Optimal);
    }

    /// The least violation lies on a boundary, so only the multipliers show that it is stationary.
    void theBarrierSeesInfeasibilityAgainstABoundary() {
        for (const char* name : {"infeasible-linear", "wachter-biegler-2d"}) {
            QCOMPARE(runOf(name, "barrier")->verdict.status, Status::Infeasible);
        }
    }

    /// Random constraints that a known point meets, and then one more that a weighted sum of three of them rules out.
    void contradictionsAreProvedAndNeverInvented() {
        std::mt19937 random(7);
        const auto whole = [&](int most) {
            return static_cast<double>(static_cast<int>(random() % (2 * most + 1)) - most);
        };
        const auto constraintOf = [&](const Vector& row, double least) {
            return formatExact(row[0]) + "*x + " + formatExact(row[1]) + "*y + " + formatExact(row[2]) +
                   "*z >= " + formatExact(least) + "\n";
        };
        for (int trial = 0; trial < 200; ++trial) {
            const Vector inside = vectorOf({whole(9), whole(9), whole(9)});
            std::string text = "variables x, y, z\nmin x\n";
            Vector sum = Vector::Zero(3);
            double sumOfLowerLimits = 0.0;
            for (int i = 0; i < 6; ++i) {
                const Vector row = vectorOf({1.0 + std::abs(whole(4)), whole(4), whole(4)});
                const double least = row.dot(inside) - std::abs(whole(1));
                text += constraintOf(row, least);
                sum += (i < 3 ? 1.0 : 0.0) * row;
                sumOfLowerLimits += i < 3 ? least : 0.0;
            }
            for (const bool isContradictory : {false, true}) {
                const double least = isContradictory ? 0.01 - sumOfLowerLimits : -sum.dot(inside);
                const ProblemPtr problem =
                    restate(*problemOf(text + constraintOf(-sum, least)), Restating::All, random).problem;
                Judge judge(*problem, problem->start);
                const IndexList found = contradictingConstraints(judge.evaluator(), problem->start, judge.sizes());
                QVERIFY2(found.empty() != isContradictory, text.c_str());
                QVERIFY(!isContradictory || (found.back() == 6 && found.size() <= 4));
            }
        }
    }

    void convexProblemsAreRecognised() {
        for (const char* text :
             {"central-path-lp", "steam-cracker", "min x^2 - x*y + y^2", "max log(x) + sqrt(y) s.t. x^2 + y^2 <= 1",
              "min sqrt(x^2 + (y - 1)^2 + 1)", "min log(exp(x) + exp(-x - y))", "min 1/x + x^3 s.t. x >= 1"}) {
            QVERIFY2(recogniseConvexity(*problemOf(text)).isConvexProblem(), text);
        }
        for (const char* text : {"cubic-on-interval", "maratos", "min x^2 - 3*x*y + y^2", "min 1/x", "max x^2",
                                 "min x s.t. x^2 >= 1", "min 1e9*x^2 - 1e-9*y^2", "min (x^2 - 1)^2"}) {
            QVERIFY2(!recogniseConvexity(*problemOf(text)).isConvexProblem(), text);
        }
    }

    void whatIsRecognisedAsConvexLiesBelowItsChords() {
        std::mt19937 random(3);
        std::uniform_real_distribution<double> fraction(0.0, 1.0);
        int recognised = 0;
        for (int trial = 0; trial < 3000; ++trial) {
            const double lowest = trial % 2 == 0 ? 0.0 : -3.0;
            const std::string text = "variables x, y\nmin " + randomFormula(random, 3) + "\nx, y in [" +
                                     formatExact(lowest) + ", 3]\nstart (1, 1)";
            const ProblemPtr problem = readProblem(text).problem;
            if (!problem || !recogniseConvexity(*problem).hasConvexObjective) {
                continue;
            }
            ++recognised;
            Evaluator evaluator(*problem);
            const Interval box{lowest, 3.0};
            for (int chord = 0; chord < 40; ++chord) {
                const Point from = evaluator.at(vectorOf({box.at(fraction(random)), box.at(fraction(random))}));
                const Point to = evaluator.at(vectorOf({box.at(fraction(random)), box.at(fraction(random))}));
                const double bound = 0.5 * (from.f + to.f) + 1e-9 * (1.0 + std::abs(from.f) + std::abs(to.f));
                QVERIFY2(!std::isfinite(bound) || evaluator.at(0.5 * (from.x + to.x)).f <= bound, text.c_str());
            }
        }
        QVERIFY(recognised > 500);
    }

    void importedIteratesMeetTheSameJudge() {
        const auto statusOf = [](const std::string& text, const std::vector<std::vector<double>>& iterates) {
            const ProblemPtr problem = problemOf(text);
            return recordRun({problem, Configuration(importedMethod()), problem->start, {}, iterates})->verdict.status;
        };
        QVERIFY(statusOf("min 1e-9*(x - 3)^2", {{0.5}, {0.6}}) != Status::Optimal);
        QCOMPARE(statusOf("min 1e-9*(x - 3)^2", {{0.5}, {3.0}}), Status::Optimal);
        QCOMPARE(statusOf("min x^2 s.t. x/2e6 = 1", {{0.5}, {0.5}, {0.5}}), Status::Stalled);
        QCOMPARE(statusOf("min x s.t. x^2 + 1 = 0", {{0.5}, {1e-3}, {1e-9}}), Status::Infeasible);
    }
};

INNERPATH_SUITE("judge", JudgeTest)

} // namespace innerpath::testing

#include "judge_test.moc"
