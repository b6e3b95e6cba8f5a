#include "core/report/answer_card.h"
#include "core/report/conditions.h"
#include "core/report/derivative.h"
#include "core/report/worked_example.h"
#include "core/solve/solve.h"
#include "core/text/latex.h"
#include "core/text/strings.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <random>

namespace innerpath::testing {

class AnswerTest : public QObject {
    Q_OBJECT

    using State = ConstraintAnswer::State;

    static std::string cardText(const std::string& text, const std::string& configuration = "null-space") {
        const RunPtr run = runOf(text, configuration);
        return sheetAsText(sheetOf(cardOf(*run, answerOf(*run))));
    }

    /// The optimum near the run's, with a constant added to one side. It shares no code with the answer's own check.
    static double optimumWith(const Run& run, Index constraint, const ConstraintSide& side, double rise) {
        Problem problem = run.problem();
        Constraint& changed = problem.constraints[constraint];
        const bool isRight = &side == &run.problem().constraints[constraint].right;
        const NodeId left = problem.graph.affine(changed.left.node, 1.0, isRight ? 0.0 : rise);
        const NodeId right = problem.graph.affine(changed.right.node, 1.0, isRight ? rise : 0.0);
        const bool isLess = changed.text.find('<') != std::string::npos;
        changed.node = problem.graph.apply(Op::Subtract, isLess ? right : left, isLess ? left : right);
        problem.equalities.clear();
        problem.inequalities.clear();
        problem.prepare();
        const std::optional<Verdict> verdict =
            solveQuietly({std::make_shared<const Problem>(std::move(problem)),
                          configurationOf("null-space tol=1e-10 mu0=1e-5 push=0"), run.verdict.x});
        return verdict && verdict->status == Status::Optimal ? verdict->objective : notANumber;
    }

private slots:
    void sensitivitiesAndQuotedRisesAreBorneOutBySolvingAgain() {
        int slopes = 0;
        int rises = 0;
        std::vector<std::string> names = problemNames("hs");
        names.insert(names.end(), {"rosenbrock-disc", "wachter-biegler", "central-path-lp", "max x*y s.t. 12 = x + 2y",
                                   "max x + y\n4 >= x^2 + y^2\n-1 <= -x", "min x^2 + y^2\n2y + 3 <= x"});
        for (const std::string& name : names) {
            const RunPtr run = runOf(name);
            const Answer answer = answerOf(*run);
            for (Index i = 0; i < run->problem().constraintCount() && !run->verdict.nudge; ++i) {
                const Constraint& constraint = run->problem().constraints[i];
                const ConstraintAnswer& own = answer.constraints[i];
                if (std::isnan(own.checkedRise)) {
                    continue;
                }
                const double step = 1e-3 * own.checkedRise;
                const double slope =
                    (optimumWith(*run, i, constraint.right, step) - optimumWith(*run, i, constraint.right, -step)) /
                    (2.0 * step);
                const double noise = 1e-8 * (1.0 + std::abs(run->verdict.objective));
                const QByteArray where = QByteArray::fromStdString(name + ": " + constraint.text);
                QVERIFY2(!(std::abs(slope - own.sensitivity) > 1e-2 * std::abs(own.sensitivity) + noise / step), where);
                const ConstraintSide& side = changedSide(run->problem(), constraint);
                const double change = optimumWith(*run, i, side, own.checkedRise) - run->verdict.objective;
                const double quoted = (&side == &constraint.right ? 1.0 : -1.0) * own.sensitivity * own.checkedRise;
                QVERIFY2(!(std::abs(change - quoted) > 0.21 * std::abs(quoted) + noise), where);
                slopes += std::isfinite(slope) ? 1 : 0;
                rises += std::isfinite(change) ? 1 : 0;
            }
        }
        qInfo("%d slopes and %d rises", slopes, rises);
        QVERIFY(slopes > 100);
        QVERIFY(rises > 100);
    }

    void theCardSaysWhatIsSo_data() {
        QTest::addColumn<QString>("problem");
        QTest::addColumn<QString>("said");
        const char* const dispatch = "min g1^2 + 2g2^2\ng1 + g2 = 9\ng1 <= 5\n0 <= g2";
        QTest::newRow("names") << dispatch << "Global minimum\nf = 57\ng1 = 5\ng2 = 4\n";
        QTest::newRow("a rise of 1") << dispatch << "Raise the 9 by 1 and the minimum rises by about 16.";
        QTest::newRow("1 would gain only 3") << dispatch << "Raise the 5 by 0.1 and the minimum falls by about 0.6.";
        QTest::newRow("inactive") << dispatch << "0 <= g2  is inactive (0 < 4), with multiplier λ₃ = 0\n";
        QTest::newRow("number on the left") << "min x^2\n3 <= x"
                                            << "Raise the 3 by 1 and the minimum rises by about 6.";
        QTest::newRow("the number twice") << "max x\n5x <= 5"
                                          << "Raise the right side by 1 and the maximum rises by about 0.2.";
        QTest::newRow("another constraint soon binds") << "max x\nx <= 5\nx <= 5.05"
                                                       << "Raise the 5 by 0.01 and";
        QTest::newRow("no multiplier") << "min x^2 + (y - 1)^2\nx >= 0"
                                       << "f = 0\nx = 0\ny = 1\n    The run stopped very near";
        QTest::newRow("yet active")
            << "min (x - 1)^2\nx >= 1"
            << "active (1 = 1), with multiplier λ₁ = 0\n    It is active, but its multiplier is 0";
        QTest::newRow("a tiny true multiplier") << "min 1e-9*x + (y - 1)^2\nx >= 0"
                                                << "λ₁ = 1e-9";
        QTest::newRow("rounding") << "wachter-biegler"
                                  << "λ₂ = 0\n";
        QTest::newRow("dependent") << "min x + y\nx >= 0\ny >= 0\nx + y >= 0"
                                   << "other multipliers may fit too";
        QTest::newRow("far out") << "max x + y\nx - y <= 1\nx, y >= 0"
                                 << "x - y <= 1  is inactive";
        QTest::newRow("saddle") << "min x^2 - y^2\nstart (1, 0)"
                                << "KKT point, but not a minimum";
        QTest::newRow("the user's f") << "min (f - 2)^2 + 1"
                                      << "f̃ = 1\nf = 2\n";
        QTest::newRow("infeasible") << "min x\nx >= 2\nx <= 1"
                                    << "Last point, not shown to be a solution";
    }

    void theCardSaysWhatIsSo() {
        const QFETCH(QString, problem);
        const QFETCH(QString, said);
        VERIFY_CONTAINS(cardText(problem.toStdString()), said);
    }

    void thereIsNoSensitivityWhereNoDerivativeExists() {
        for (const char* text : {"min x + y\nx >= 0\ny >= 0\nx + y >= 0", "min x^2 + y^2\nx + y = 1\n2x + 2y = 2",
                                 "min x*y\nx = 0\nstart (1, 2)", "min x\nx >= 2\nx <= 1", "cusp"}) {
            QVERIFY2(std::isnan(answerOf(*runOf(text)).constraints.front().sensitivity), text);
        }
        // A whole circle of solutions, which all move alike.
        VERIFY_NEAR(answerOf(*runOf("min x^2 + y^2\nx^2 + y^2 = 1")).constraints.front().sensitivity, 1.0, 1e-7);
    }

    void theSecondOrderTestDecidesOnlyWhereItCan() {
        const auto testOf = [](const std::string& text) { return answerOf(*runOf(text)).secondOrder; };
        QCOMPARE(testOf("max x*y s.t. x + 2y = 12"), SecondOrder::Positive);
        VERIFY_NEAR(answerOf(*runOf("max x*y s.t. x + 2y = 12")).curvatures[0], 0.8, 1e-9); // along (2, −1)/√5
        QCOMPARE(testOf("central-path-lp"), SecondOrder::Vertex);
        QCOMPARE(testOf("min y\nx^2 + y^2 = 1\nstart (0, 2)"), SecondOrder::Negative);
        for (const char* flat : {"min (x - 1)^3\nstart 2", "min (x - 1)^4", "min x^4 + y^2", "min (x - 1)^3\nstart 1",
                                 "min x + y\nx + y >= 1", "min (x + y)^2", "min x^2 + y^2\nx^2 + y^2 = 1"}) {
            QVERIFY2(testOf(flat) == SecondOrder::Inconclusive, flat);
        }
    }

    /// On quadratics with linear equalities, the reduced Hessian is known from their construction.
    void theSecondOrderTestMatchesRandomQuadratics() {
        std::mt19937 random(17);
        std::uniform_int_distribution<int> digit(1, 5);
        for (int trial = 0; trial < 40; ++trial) {
            const int slope = digit(random);
            const int a = digit(random);
            const int b = -digit(random);
            const int reduced = a + b * slope * slope + 30 * (trial % 2); // along (1, slope)
            const std::string text = "min " + std::to_string(a + 30 * (trial % 2)) + "x^2 + " + std::to_string(b) +
                                     "y^2\ny = " + std::to_string(slope) + "x\nstart (0, 0)";
            const Answer answer = answerOf(*runOf(text));
            QVERIFY2(answer.secondOrder == (reduced > 0
                                                ? SecondOrder::Positive
                                                : (reduced < 0 ? SecondOrder::Negative : SecondOrder::Inconclusive)),
                     text.c_str());
            VERIFY_NEAR(answer.curvatures[0], 2.0 * reduced / (1.0 + slope * slope), 1e-8);
        }
    }

    /// The slope of x·ln x is −∞ at 0, so that bound is never active.
    void theBoundOfAnUnresolvedVariableHasNoRate() {
        const RunPtr run = runOf("steam-cracker");
        const Answer answer = answerOf(*run);
        QVERIFY(answer.isSolution);
        for (const Index i : run->problem().inequalities) {
            QVERIFY2(!(std::abs(answer.constraints[i].sensitivity) > 0.0), run->problem().constraints[i].text.c_str());
        }
    }

    void everyEndingHasConditionsThatMatchIt() {
        for (const std::string& name : allProblemNames()) {
            for (const char* method : {"null-space", "textbook max_iter=60", "barrier max_iter=3"}) {
                const RunPtr run = runOf(name, method);
                if (run->verdict.status == Status::NotApplicable) {
                    continue;
                }
                const Answer answer = answerOf(*run);
                Sheet sheet = conditionsOf(*run, answer);
                sheet.erase(std::ranges::find(sheet, "Second-order test", &SheetLine::text), sheet.end());
                const bool allHold =
                    std::ranges::all_of(sheet, [](const SheetLine& line) { return line.holds.value_or(true); });
                const std::string text = name + ", " + method + "\n" + sheetAsText(sheet);
                QVERIFY2(answer.isSolution ? allHold
                                           : !allHold || text.find("not enough") != std::string::npos ||
                                                 text.find("cannot be checked") != std::string::npos,
                         text.c_str());
                Verdict shown = run->verdict;
                shown.x = answer.point.x;
                shown.multipliers = answer.multipliers;
                QVERIFY2(!answer.isSolution || !(independentKktError(run->problem(), shown) >
                                                 1e-4 + 10.0 * independentKktError(run->problem(), run->verdict)),
                         text.c_str());
                for (const Index i : run->problem().inequalities) {
                    QVERIFY2(!answer.isSolution || answer.constraints[i].state == State::Active ||
                                 answer.point.c[i] > 0.0,
                             text.c_str());
                }
            }
        }
    }

    void aWrittenDerivativeKeepsTheDigitsThatWereTyped() {
        const auto slopeOf = [](const std::string& objective) {
            const ProblemPtr problem = problemOf("min " + objective);
            return writtenDerivative(*problem, problem->objective, 0).value().text;
        };
        VERIFY_CONTAINS(slopeOf("(x - 4141665)^2"), "4141665");
        QCOMPARE(slopeOf("1234.56789*x"), "1234.56789");
        QCOMPARE(slopeOf("3*(0.1*x)"), "0.3");
        QCOMPARE(slopeOf("x/3"), "0.333333");
    }

    void noTickIsEarnedByRoundingOrByAnotherVariablesSlope() {
        for (const char* name : {"weibull-threshold", "tilted-trough", "balanced-exchanger"}) {
            const RunPtr run = runOf(name);
            const Sheet sheet = conditionsOf(*run, answerOf(*run));
            const auto firstSlope = std::ranges::find(sheet, "Stationarity", &SheetLine::text) + 1;
            QVERIFY2(firstSlope->holds != true, sheetAsText(sheet).c_str());
        }
    }

    void writtenDerivativesReadBackAsTheGradient() {
        std::vector<std::string> names = problemNames("hs");
        names.emplace_back(
            "min tan(x)*asin(y/4) + acos(x/3)/atan(y) - sinh(2x)*cosh(x*y) + tanh(-y) + erf(x - y)\nstart (0.5, 1.5)");
        names.emplace_back(
            "min x^y + 2^x + log10(x*y) - sqrt(x + y)/(3x) + y^-2 - (x - y)^3 + 1/(x*y)^0.5\nstart (0.7, 1.5)");
        int checked = 0;
        for (const std::string& name : names) {
            const ProblemPtr problem = problemOf(name);
            const Point point =
                Evaluator(*problem).at(problem->start + Vector::LinSpaced(problem->variableCount(), 0.011, 0.037));
            const std::vector<NodeId> nodes = problem->functionNodes();
            for (Index i = 0; i < std::ssize(nodes); ++i) {
                for (Index j = 0; j < problem->variableCount(); ++j) {
                    const std::optional<Writing> written = writtenDerivative(*problem, nodes[i], j);
                    QVERIFY2(written || name.starts_with("hs"), name.c_str());
                    if (written) {
                        const ProblemPtr read =
                            problemOf("variables " + join(problem->variables, ", ") + "\nminimize " + written->text);
                        const double exact = i == 0 ? point.gradient[j] : point.jacobian(i - 1, j);
                        const double scale = 1.0 + maxNorm(i == 0 ? point.gradient : Vector(point.jacobian.row(i - 1)));
                        QVERIFY2(!(std::abs(Evaluator(*read).at(point.x).f - exact) > 1e-3 * scale),
                                 (name + ": " + written->text).c_str());
                        ++checked;
                    }
                }
            }
        }
        QVERIFY(checked > 1000);
    }

    void formulasAreRespelled() {
        QCOMPARE(formulaAsText(R"(\frac{∂L}{∂x_{1}} = {\left(x - 1\right)}^{2} + \value{2·10^{-5}})"),
                 "∂L/∂x1 = (x - 1)^2 + 2·10^(-5)");
        QCOMPARE(formulaAsText(R"(\frac{1}{2x} + e^{2y} - \frac{x}{y^{2}}\,λ_{1})"), "1/(2x) + e^(2y) - (x/y^2) λ1");
        QCOMPARE(formulaAsLatex(R"({\symbol{0}{μ̃}} ≤ \matrix{1 & 2 ; 3 & 4})"),
                 R"({{\tilde{\mu }}} \le  \begin{pmatrix}1 & 2 \\ 3 & 4\end{pmatrix})");
        QCOMPARE(textAsLatex("50% of $x_1 \\input 漢"), R"(50\% of \$x\_1 \textbackslash{}input \texttt{[U+6F22]})");
    }

    void aWorkedExampleHasEveryStepAndBothIterates() {
        for (const std::string& method : ownMethodNames()) {
            const RunPtr run = runOf(discProblem, method);
            const Sheet sheet = workedExample(*run, 1);
            const std::vector<Phase>& phases = run->iterates[1].phases;
            QCOMPARE(std::ranges::count(sheet, SheetLine::Kind::Heading, &SheetLine::kind), std::ssize(phases) + 2);
            for (Index i = 0; i < std::ssize(phases); ++i) {
                QVERIFY(phases[i].arrows.empty() || std::ranges::count(sheet, Cursor{1, i}, &SheetLine::place) == 1);
            }
            const QString text = QString::fromStdString(sheetAsText(sheet));
            for (const auto& [heading, k] :
                 {std::pair("The iterate\nx = ", 1), std::pair("The next iterate\nx = ", 2)}) {
                VERIFY_NEAR(text.section(heading, 1).section(',', 0, 0).toDouble(), run->iterates[k].x()[0], 1e-5);
            }
        }
    }
};

INNERPATH_SUITE("answer", AnswerTest)

} // namespace innerpath::testing

#include "answer_test.moc"
