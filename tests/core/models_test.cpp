#include "core/judge/optimality.h"
#include "core/math/damped_least_norm.h"
#include "core/math/saddle_system.h"
#include "core/problem/natural_units.h"
#include "core/report/answer_card.h"
#include "core/scene/model_view.h"
#include "core/solve/solve.h"
#include "core/text/strings.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <random>

namespace innerpath::testing {

/// Models as modelling tools write them: large, with loose bounds, and started at 0.
class ModelsTest : public QObject {
    Q_OBJECT

    static Verdict verdictOf(const ProblemPtr& problem, const std::string& words = "null-space") {
        return solveQuietly({problem, configurationOf(words), problem->start}).value();
    }

    static Vector sizesOf(const std::string& text) {
        const ProblemPtr problem = problemOf(text);
        Evaluator evaluator(*problem);
        return variableSizes(evaluator, withinBounds(evaluator, problem->start));
    }

    static bool hasStep(const Run& run, std::string_view name) {
        return std::ranges::any_of(run.iterates, [&](const Iterate& at) {
            return std::ranges::any_of(at.phases,
                                       [&](const Phase& phase) { return run.method().steps[phase.step].name == name; });
        });
    }

    static Matrix randomMatrix(Index rows, Index columns, std::mt19937& random) {
        return Matrix::NullaryExpr(rows, columns, [&] { return std::normal_distribution<double>()(random); });
    }

private slots:
    void aResidueAndALooseBoundAreNoSizes() {
        QVERIFY(sizesOf("min (y - 2)^2\nx = 0\nx + y^2 >= 0.5\nstart x = 1e-17, y = 1").minCoeff() > 0.01);
        QVERIFY(sizesOf("min 0\nx + y = 0.1 + 0.2\nx^2 = 4\nstart x = 0, y = 0.3").minCoeff() > 0.01);
        const std::string free = "min 0\nx^2 + y = 4\nx + y^2 = 3\nstart (0, 0)";
        QCOMPARE(sizesOf(free + "\n-1e10 <= x <= 1e10\n-1e8 <= y <= 1e8"), sizesOf(free));
    }

    void collocationAndOffsetsTakeFewIterations() {
        for (const ProblemPtr& problem :
             {modelOf("tank5"), problemOf(fileText(sourcePath("tests/data/models/circle-far-from-origin.nlp"))),
              problemOf("min (x - 7000003)^2 + (y - 200001)^2\n(x - 7e6)^2 + (y - 2e5)^2 <= "
                        "1\nstart (7000000.5, 199998)")}) {
            const Verdict verdict = verdictOf(problem);
            QCOMPARE(verdict.status, Status::Optimal);
            QVERIFY2(verdict.iterations <= 20, problem->text.c_str());
        }
    }

    void aDistantBoundChangesNoAnswer() {
        for (const char* name : {"hs006", "hs012", "hs043", "maratos"}) {
            const ProblemPtr problem = problemOf(name);
            for (const char* bound : {" <= 1e10", " >= -1e20", " <= 1e160"}) {
                const Verdict verdict = verdictOf(problemOf(problem->text + "\n" + problem->variables[0] + bound));
                QVERIFY2(verdict.status == Status::Optimal, (name + std::string(bound)).c_str());
                QVERIFY(problem->reachesKnownOptimum(verdict.objective, verdict.violation));
            }
        }
    }

    void theDefaultLeavesASaddleOfTheViolation() {
        const std::string& text = saddleOfViolation;
        QCOMPARE(runOf(text, "null-space leave_saddle=off")->verdict.status, Status::Infeasible);
        const RunPtr run = runOf(text);
        QCOMPARE(run->verdict.status, Status::Optimal);
        VERIFY_NEAR(run->verdict.objective, 2.0, 1e-7);
        const auto left =
            std::ranges::find_if(run->iterates, [](const Iterate& at) { return at.has(Event::Restarted); });
        QVERIFY(hasStep(*run, "leave"));
        QVERIFY(left->violation < std::prev(left)->violation);
    }

    void theBrakeAndTheRefitEachSaveARun() {
        const std::string disc = "max x + y s.t. x^2 + y^2 <= 1e8";
        QVERIFY(runOf(disc, "null-space units=typed rescaling=off")->verdict.iterations < 50);
        QCOMPARE(runOf(disc, "null-space units=typed rescaling=off beta_raise=off")->verdict.status,
                 Status::IterationLimit);
        QCOMPARE(runOf("ratio-constraint")->verdict.status, Status::Optimal);
        QVERIFY(runOf("ratio-constraint", "null-space dual_refit=off")->verdict.status != Status::Optimal);
    }

    /// Random quadratic equations, on which a local method often fails.
    void aRetryHelpsOrLeavesNoTrace() {
        std::mt19937 random(3);
        int helped = 0;
        int failed = 0;
        for (int trial = 0; trial < 120; ++trial) {
            std::string text = "min 0\nstart (100, 0.002, 3)";
            for (int row = 0; row < 3; ++row) {
                text += "\n0";
                for (const char* term : {"x^2", "y^2", "z^2", "x*y", "y*z", "x", "z", "1"}) {
                    text += " + (" + std::to_string(static_cast<int>(random() % 19) - 9) + ")*" + term;
                }
                text += " = 0";
            }
            const RunPtr with = runOf(text);
            const RunPtr without = runOf(text, "null-space retry=off");
            const bool hasHelped =
                with->verdict.status == Status::Optimal && without->verdict.status != Status::Optimal;
            helped += hasHelped ? 1 : 0;
            if (with->verdict.status != Status::Optimal) {
                ++failed;
                QCOMPARE(with->verdict.x, without->verdict.x);
                QCOMPARE(with->verdict.iterations, without->verdict.iterations);
            }
            QVERIFY(!hasHelped ||
                    (hasStep(*with, "units") && independentKktError(with->problem(), with->verdict) < 1e-6));

            // A fork keeps all that came before it.
            RunRequest fork = with->request;
            const Index last = with->lastIteration();
            fork.edits.push_back(
                {last, {.variables = {{0, 0.5}}, .slacks = {}, .multipliers = {}, .mu = {}, .rho = {}}, {}});
            const RunPtr forked = recordRun(fork);
            QVERIFY(last == 0 || forked->iterates.at(last - 1).x() == with->iterates[last - 1].x());
        }
        QVERIFY(helped >= 2);
        QVERIFY(failed >= 5);
    }

    void largeProblemsSolve() {
        const ProblemPtr tanks = problemOf(twoTanks(50));
        const Verdict verdict = verdictOf(tanks);
        QCOMPARE(verdict.status, Status::Optimal);
        QVERIFY(independentKktError(*tanks, verdict) < 1e-6);
        const ProblemPtr polygon = problemOf(polygonProblem(3000));
        for (const char* method : {"null-space", "filter", "textbook"}) {
            const Verdict nearest = verdictOf(polygon, method);
            QVERIFY2(nearest.status == Status::Optimal, method);
            VERIFY_NEAR(nearest.objective, std::pow(std::sqrt(5.0) - 1.0, 2.0), 1e-5);
        }
        QCOMPARE(verdictOf(polygon, "mayne-polak").status, Status::NotApplicable);
    }

    void manyRowsGiveTheSameSteps() {
        std::mt19937 random(8);
        for (int trial = 0; trial < 10; ++trial) {
            const Index size = 2 + trial % 3;
            const Matrix rows = randomMatrix(100, size, random);
            const Vector b = randomMatrix(100, 1, random);
            Vector diagonal = (2.0 * randomMatrix(100, 1, random)).array().exp();
            diagonal[0] = 0.0;

            DampedLeastNorm leastNorm;
            leastNorm.factor(rows, Vector::Ones(size), diagonal, 1e-3);
            Vector x;
            Vector y;
            leastNorm.solve(b, x, y);
            const Vector weights = (b + rows * x + y) / 1e-3; // at the minimum, (x, y) = −Aᵀ·weights
            QVERIFY(maxNorm(x + rows.transpose() * weights) < 1e-7);
            QVERIFY(maxNorm(y + diagonal.cwiseAbs2().cwiseProduct(weights)) < 1e-4);

            const Matrix square = randomMatrix(size, size, random);
            const Matrix hessian = 300.0 * (square + square.transpose());
            SaddleSystem system;
            QVERIFY(system.factor(hessian, rows, diagonal));
            Matrix whole(size + 100, size + 100);
            whole << hessian, rows.transpose(), rows, -Matrix(diagonal.asDiagonal());
            QCOMPARE(system.inertia().positive, (symmetricEigenvalues(whole).array() > 0.0).count());
            QCOMPARE(system.inertia().negative, (symmetricEigenvalues(whole).array() < 0.0).count());
            const Vector product = whole * system.solve(x, b);
            QVERIFY(maxNorm(product.head(size) - x) + maxNorm(product.tail(100) - b) < 1e-8);
        }
    }

    void indexedVariablesAreInTheOrderOfTheirIndices() {
        const ProblemPtr problem =
            problemOf("min u_1p5^2 + u_m2^2 + u_0p25^2 + u_10^2 + h3^2 + h1^2 + h2^2 + k1^2 + T^2");
        const std::vector<IndexedVariable> found = indexedVariables(*problem);
        QCOMPARE(found.size(), 2);
        QCOMPARE(found[0].positions, (std::vector{-2.0, 0.25, 1.5, 10.0}));
        QCOMPARE(problem->variables[found[0].members[2]], "u_1p5");
        QCOMPARE(found[1].name, "h");
        QCOMPARE(indexedVariables(*problemOf("min a^2 + b^2 + c^2 + d^2")).front().members.size(), 4);
    }

    void theTableCountsTheStepsThatWereCutShort() {
        const RunPtr run = runOf("wachter-biegler", "textbook");
        double blocks = 0.0;
        for (const ModelRow& row : modelRows(*run, run->lastIteration())) {
            blocks += row.constraint != noIndex ? row.blocks : 0.0;
        }
        const std::ptrdiff_t cut = std::count_if(run->iterates.begin(), run->iterates.end() - 1,
                                                 [](const Iterate& at) { return at.has(Event::BoundaryCut); });
        QVERIFY(cut > 2);
        QCOMPARE(blocks, static_cast<double>(cut));
        QCOMPARE(modelRows(*run, 1)[0].step, run->iterates[1].x()[0] - run->iterates[0].x()[0]);
    }

    void theBriefCardHasTheWorstConstraintFirst() {
        const ProblemPtr problem = modelOf("ocp5");
        const RunPtr run = recordRun({problem, configurationOf("null-space max_iter=3"), problem->start});
        const AnswerCard card = briefCardOf(*run, answerOf(*run));
        Index worst = 0;
        violatedParts(*problem, run->iterates.back().constraints).cwiseAbs().maxCoeff(&worst);
        QCOMPARE(card.rows.front().title, shortened(problem->constraints[worst].title(), 60));
        QVERIFY(sheetOf(card).size() < 25);
    }
};

INNERPATH_SUITE("models", ModelsTest)

} // namespace innerpath::testing

#include "models_test.moc"
