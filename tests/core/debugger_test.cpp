#include "core/analysis/breakpoints.h"
#include "core/analysis/convergence.h"
#include "core/analysis/findings.h"
#include "core/analysis/run_expression.h"
#include "core/analysis/way_forward.h"
#include "core/methods/registry.h"
#include "core/solve/solve.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

namespace innerpath::testing {

class DebuggerTest : public QObject {
    Q_OBJECT

    static RunPtr forked(const Run& run, Edit edit) {
        RunRequest request = run.request;
        request.edits.push_back(std::move(edit));
        return recordRun(request);
    }

    static std::optional<Finding> findingOf(const Run& run, const QString& kind) {
        const std::vector<Finding> findings = diagnose(run);
        const auto found = std::ranges::find(findings, kind.toStdString(), &Finding::kind);
        return found == findings.end() ? std::nullopt : std::optional(*found);
    }

    static std::vector<double> valuesOf(const std::string& text, const Run& run) {
        return std::get<RunExpression>(RunExpression::compile(text, run)).evaluate();
    }

private slots:
    void steppingBackRetracesSteppingForward() {
        for (const std::string& method : ownMethodNames()) {
            const RunPtr run = runOf(outsideDiscProblem, method);
            for (const Stride stride : {Stride::Trial, Stride::Phase, Stride::Iteration}) {
                std::vector<Cursor> visited = {Cursor{}};
                while (const std::optional<Cursor> next = stepped(*run, visited.back(), stride, Direction::Forward)) {
                    QVERIFY(visited.back() < *next);
                    visited.push_back(*next);
                }
                QCOMPARE(visited.back().iteration, run->lastIteration());
                for (std::size_t i = visited.size() - 1; i > 0; --i) {
                    QVERIFY(stepped(*run, visited[i], stride, Direction::Backward) == visited[i - 1]);
                }
            }
        }
    }

    void conditionsAndWatches() {
        const RunPtr run = runOf("wachter-biegler", "textbook");
        const std::vector<double> hits = valuesOf("alpha < 1e-3 and rho > 100", *run);
        const std::vector<double> watched = valuesOf("2x_1 + log(mu) - lambda3*c3", *run);
        const std::vector<double> logic = valuesOf("not (k = 2 || 4 <= k < 6) && (k + 1)*2 != 2", *run);
        for (Index k = 0; k <= run->lastIteration(); ++k) {
            const Iterate& at = run->iterates[k];
            QCOMPARE(hits[k] == 1.0, at.alpha < 1e-3 && at.penalties.rho > 100);
            QCOMPARE(watched[k], 2 * at.x()[0] + std::log(at.penalties.mu) - at.multipliers[2] * at.constraints[2]);
            QCOMPARE(logic[k] == 1.0, k != 0 && k != 2 && k != 4 && k != 5);
        }
        QCOMPARE(valuesOf("alpha_z", *run)[0], 1.0);
        for (const auto& [text, words] : std::map<std::string, std::string>{{"alpah < 1", "did you mean alpha"},
                                                                            {"k > 1 and", "missing"},
                                                                            {"k and mu", "comparison"},
                                                                            {"", "missing"}}) {
            VERIFY_CONTAINS(std::get<Diagnostic>(RunExpression::compile(text, *run)).message, words);
        }
    }

    void breakpointsStopInBothDirections() {
        const RunPtr run = runOf("wachter-biegler");
        const Cursor end{run->lastIteration()};
        const Breakpoints positive{.steps = {}, .events = {}, .conditions = {"x1 > 0"}, .watches = {}};
        const Index first = findHit(*run, positive, {}, Direction::Forward).value().cursor.iteration;
        QVERIFY(run->iterates[first].x()[0] > 0);
        QVERIFY(run->iterates[first - 1].x()[0] <= 0);
        QVERIFY(!findHit(*run, positive, {first}, Direction::Backward));
        const Breakpoints raises{.steps = {}, .events = {Event::RhoRaised}, .conditions = {}, .watches = {}};
        const Penalties before = phaseAt(*run, findHit(*run, raises, end, Direction::Backward).value().cursor)->before;
        QVERIFY(penaltiesAt(*run, findHit(*run, raises, end, Direction::Backward).value().cursor).rho > before.rho);
    }

    void aForkWithoutAChangeRepeatsTheRun() {
        for (const char* method :
             {"null-space hessian=bfgs", "textbook", "quasi-newton", "mayne-polak paper", "qp-free", "bfgs-shift"}) {
            const RunPtr run = runOf(outsideDiscProblem, method);
            const Index k = run->lastIteration() - 2;
            const MethodState& state = run->iterates[k].state;
            Edit edit{
                k, {{{0, state.x[0]}, {1, state.x[1]}}, {}, {{0, state.multipliers[0]}}, {}, {}}, {{"tol", "1e-8"}}};
            const RunPtr fork = forked(*run, edit);
            QCOMPARE(fork->refusal, "");
            QCOMPARE(fork->lastIteration(), run->lastIteration());
            for (Index i = 0; i <= run->lastIteration(); ++i) {
                QVERIFY2(fork->iterates[i].x() == run->iterates[i].x(), method);
                QVERIFY2(fork->iterates[i].multipliers == run->iterates[i].multipliers, method);
            }

            edit.change.variables = {{0, 0.1}, {1, -0.2}};
            const RunPtr moved = forked(*run, edit);
            QCOMPARE(moved->refusal, "");
            QVERIFY(moved->iterates[k - 1].x() == run->iterates[k - 1].x());
            QVERIFY(moved->iterates[k].arrivedAt == state.x);
            QCOMPARE(moved->iterates[k].x(), vectorOf({0.1, -0.2}));
        }
    }

    void eachKindOfEditTakesEffect() {
        const RunPtr run = runOf("wachter-biegler");
        const MethodState state = forked(*run, {2, {{}, {{2, 0.7}}, {{0, -3.0}}, 0.5, 40.0}, {}})->iterates[2].state;
        VERIFY_NEAR(state.slacks[2], 0.7, 1e-15);
        VERIFY_NEAR(state.multipliers[0], -3.0, 1e-15);
        QVERIFY(state.penalties.mu == 0.5);
        QVERIFY(state.penalties.rho == 40.0);
        QCOMPARE(forked(*run, {2, {}, {{"max_iter", "5"}}})->verdict.iterations, 5);
        QCOMPARE(forked(*runOf("wachter-biegler", "textbook"), {5, {{{0, 2.0}}, {}, {}, {}, {}}, {}})->verdict.status,
                 Status::Optimal);
    }

    void editsThatBreakAnInvariantAreRefused() {
        const std::vector<std::tuple<const char*, const char*, Edit, const char*>> rows = {
            {"wachter-biegler", "textbook", {1, {{{1, -1.0}}, {}, {}, {}, {}}, {}}, "strictly inside 'x2 >= 0'"},
            {"wachter-biegler", "textbook", {1, {{}, {{2, 5.0}}, {}, {}, {}}, {}}, "Change x2"},
            {"wachter-biegler", "null-space", {1, {{}, {}, {{3, -1.0}}, {}, {}}, {}}, "must stay positive"},
            {"wachter-biegler", "null-space", {1, {{}, {}, {}, -1.0, {}}, {}}, "μ must be a positive"},
            {"wachter-biegler", "null-space", {1, {}, {{"mu0", "5"}}}, "only affects the start"},
            {"wachter-biegler", "null-space", {1, {}, {{"tau", "5"}}}, "in (0, 1)"},
            {"hs012", "mayne-polak", {1, {{{0, 9.0}}, {}, {}, {}, {}}, {}}, "own side"},
            {"hs012", "qp-free", {1, {{}, {}, {}, 1.0, {}}, {}}, "no μ"},
            {"hs012", "bfgs-shift", {1, {{{0, 9.0}}, {}, {}, {}, {}}, {}}, "shifted boundary"},
            {"half-powers", "null-space", {1, {{{0, -1.0}}, {}, {}, {}, {}}, {}}, "negative base"}};
        for (const auto& [problem, method, edit, words] : rows) {
            const RunPtr run = runOf(problem, method);
            const RunPtr fork = forked(*run, edit);
            VERIFY_CONTAINS(fork->refusal, words);
            QCOMPARE(fork->verdict.x, run->verdict.x);
        }
    }

    void findingsAppearWhereTheyShould_data() {
        QTest::addColumn<QString>("kind");
        QTest::addColumn<QStringList>("present");
        QTest::addColumn<QStringList>("absent");
        const QString disguised = "variables q, r, p\nminimize p\n(q - 7) >= 0\n(p - 10) - (q - 7) - 0.5 = 0\nr >= "
                                  "-4\n(r + 4) - (p - 10)^2 + 1 = 0\nstart (8, -1, 8)";
        QTest::newRow("stall") << "boundary-stall" << QStringList{"wachter-biegler", "textbook"}
                               << QStringList{"wachter-biegler", "null-space"};
        QTest::newRow("stall in disguise")
            << "boundary-stall" << QStringList{disguised, "textbook"} << QStringList{"distance-cone", "textbook"};
        QTest::newRow("stall in the plane") << "boundary-stall" << QStringList{"wachter-biegler-2d", "quasi-newton"}
                                            << QStringList{"cusp", "null-space"};
        QTest::newRow("penalty") << "growing-penalty" << QStringList{"wachter-biegler", "mayne-polak"}
                                 << QStringList{"hs007", "mayne-polak"};
        QTest::newRow("dependence") << "dependent-gradients"
                                    << QStringList{"equality-as-two-inequalities", "null-space"}
                                    << QStringList{"klee-minty", "null-space"};
        QTest::newRow("multipliers") << "diverging-multipliers" << QStringList{"cusp", "null-space"}
                                     << QStringList{"large-scales", "null-space"};
        QTest::newRow("maratos") << "maratos" << QStringList{"maratos", "null-space soc=off"}
                                 << QStringList{"rosenbrock-disc", "null-space"};
        QTest::newRow("saddle") << "saddle" << QStringList{"symmetric-saddle", "textbook"}
                                << QStringList{"start-on-bound", "textbook"};
        QTest::newRow("violation") << "violation-saddle"
                                   << QStringList{"min x^2 + y^2 s.t. x*y >= 1\nstart (0, 0)",
                                                  "null-space leave_saddle=off"}
                                   << QStringList{"infeasible-unique", "null-space"};
        QTest::newRow("domain") << "domain" << QStringList{"min x - log(x)\nstart (10)", "null-space"}
                                << QStringList{"min x - log(x)\nstart (0.5)", "null-space"};
        QTest::newRow("scaling") << "bad-scaling" << QStringList{"large-scales", "null-space"}
                                 << QStringList{"hs118", "null-space"};
        QTest::newRow("kink") << "kink" << QStringList{"distance-cone", "null-space"}
                              << QStringList{"abs-on-bound", "null-space"};
    }

    void findingsAppearWhereTheyShould() {
        QFETCH(const QString, kind);
        QFETCH(const QStringList, present);
        QFETCH(const QStringList, absent);
        const RunPtr run = runOf(present[0].toStdString(), present[1].toStdString());
        const std::optional<Finding> finding = findingOf(*run, kind);
        QVERIFY2(finding, run->verdict.message.c_str());
        QVERIFY(finding->iteration >= 0);
        QVERIFY(finding->iteration <= run->lastIteration());
        QVERIFY(!findingOf(*runOf(absent[0].toStdString(), absent[1].toStdString()), kind));
    }

    void anOrdinaryRunHasNoFindings() {
        for (const std::string& method : ownMethodNames()) {
            QVERIFY2(diagnose(*runOf(discProblem, method)).empty(), method.c_str());
        }
    }

    void theStallNamesItsBoundsAndTheWayOut() {
        const Finding finding = findingOf(*runOf("wachter-biegler", "textbook"), "boundary-stall").value();
        VERIFY_CONTAINS(finding.message, "'x2 >= 0' and 'x3 >= 0'");
        QCOMPARE(findWayForward(*runOf("wachter-biegler", "textbook"))->method().name, "null-space");
    }

    void ratesOfKnownSequences() {
        const auto rateOf = [](double first, const std::function<double(double error, double k)>& next) {
            std::vector<double> errors = {first};
            while (errors.size() < 30 && next(errors.back(), static_cast<double>(errors.size())) > 1e-14) {
                errors.push_back(next(errors.back(), static_cast<double>(errors.size())));
            }
            return observedRate(errors);
        };
        QCOMPARE(rateOf(0.5, [](double error, double) { return error * error; }), Rate::Quadratic);
        QCOMPARE(rateOf(0.01, [](double error, double) { return 30 * error * error; }), Rate::Quadratic);
        QCOMPARE(rateOf(0.5, [](double error, double) { return std::pow(error, 1.4); }), Rate::Superlinear);
        QCOMPARE(rateOf(1.0, [](double error, double) { return 0.5 * error; }), Rate::Linear);
        QCOMPARE(rateOf(1.0, [](double error, double) { return 0.01 * error; }), Rate::Linear);
        QCOMPARE(rateOf(1.0, [](double error, double) { return 1e-7 * error; }), Rate::TooFewSteps);
        QCOMPARE(measureConvergence(*runOf("min x^4\nstart (1)")).rate, Rate::Linear);
        QCOMPARE(measureConvergence(*runOf("min exp(x) - 2x\nstart (2)")).rate, Rate::Quadratic);
        QCOMPARE(measureConvergence(*runOf("central-path-lp", "null-space mu_rule=linear")).rate, Rate::Linear);
        QCOMPARE(measureConvergence(*runOf("wachter-biegler", "textbook")).rate, Rate::NotConverged);
    }
};

INNERPATH_SUITE("debugger", DebuggerTest)

} // namespace innerpath::testing

#include "debugger_test.moc"
