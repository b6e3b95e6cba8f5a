#include "core/analysis/edits.h"
#include "core/analysis/inspection.h"
#include "core/analysis/run_expression.h"
#include "core/io/iteration_table.h"
#include "core/io/scene_file.h"
#include "core/methods/common/method_solver.h"
#include "core/methods/common/stop_tests.h"
#include "core/solve/solve.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

namespace innerpath::testing {

/// A method that the rest of the program has never heard of: gradient steps within a radius that doubles.
class NewMethodTest : public QObject {
    Q_OBJECT

    struct Settings {
        double radius0;
        void declare(OptionBinder& option) {
            option.real(radius0, "radius0", "", 0.25, ranges::positive, "first radius");
        }
    };
    struct State {
        Point point;
        double radius = 0.0;
    };

    class RadiusSolver final : public MethodSolver<Settings, State> {
    public:
        using MethodSolver::MethodSolver;

        Outcome start(const Vector& x) override {
            m_state = {m_setup.context.evaluator().at(x), m_setup.settings.radius0};
            return std::nullopt;
        }
        Outcome iterate() override {
            Point& point = m_state.point;
            m_setup.context.assess(point, Vector());
            if (Outcome stop = optimalOrDiverged(m_setup.context, point)) {
                return stop;
            }
            const double alpha = std::min(1.0, m_state.radius / point.gradient.norm());
            m_setup.context.reportStepLength(alpha);
            point = m_setup.context.evaluator().at(point.x - alpha * point.gradient);
            m_state.radius *= 2.0;
            return atIterationLimit(m_setup.context);
        }
        [[nodiscard]] MethodState state() const override { return {m_state.point.x, {}, {}, {}, {m_state.radius}}; }
        [[nodiscard]] Penalties penalties() const override { return {}; }
        [[nodiscard]] MeritModel merit() const override { return {}; }
        std::optional<std::string> apply(const StateChange& change, const Point& moved) override {
            m_state = {moved, change.scalars.contains("radius") ? change.scalars.at("radius") : m_state.radius};
            return std::nullopt;
        }
    };

    const Method m_method{.name = "radius",
                          .summary = "",
                          .source = "",
                          .options = ownMethodOptions<Settings>(),
                          .steps = withUnitsStep({}),
                          .scalars = {{"radius", "Δ", "the radius of the step"}},
                          .createSolver = makeSolver<RadiusSolver>};

    [[nodiscard]] RunPtr runWith(const std::vector<Edit>& edits) const {
        const ProblemPtr problem = problemOf("min 0.5*(x - 5)^2\nstart x = 1");
        return recordRun({problem, Configuration(m_method), problem->start, edits});
    }

private slots:
    void itsScalarHasAColumnAndANameInConditions() {
        const RunPtr run = runWith({});
        QCOMPARE(run->verdict.status, Status::Optimal);
        const TableColumn column = tableColumns(*run, 3).back();
        QCOMPARE(column.key, "radius");
        const std::vector<double> watched =
            std::get<RunExpression>(RunExpression::compile("2*radius", *run)).evaluate();
        for (Index k = 0; k < 3; ++k) {
            const double length = run->iterates[k + 1].x()[0] - run->iterates[k].x()[0];
            VERIFY_NEAR(column.value(run->iterates[k], k), length, 1e-12);
            VERIFY_NEAR(watched[k], 2.0 * length, 1e-12);
        }
    }

    void itsScalarTakesAWhatIf() {
        const std::vector<ValueRow> groups = inspect(*runWith({}), {1});
        const ValueRow& row = std::ranges::find(groups, "Measures", &ValueRow::name)->children.back();
        const Edit edit{1, changeOf(m_method, row.target, row.index, 3.0), {}};
        const RunPtr fork = runWith({edit});
        VERIFY_NEAR(fork->iterates[2].x()[0], 1.0 + 0.25 + 3.0, 1e-12);
        QCOMPARE(describeEdit(*fork, edit), "At k = 1: radius = 3");
        VERIFY_CONTAINS(runWith({{1, changeOf(m_method, row.target, row.index, -1.0), {}}})->refusal, "positive");
    }

    void aWhatIfOnAScalarIsSavedAndOtherMethodsRefuseIt() {
        Scene scene{"min x^2"};
        scene.runs.front().edits = {{0, changeOf(m_method, ValueRow::Target::Scalar, 0, 3.0), {}}};
        const RunSpec read = readScene(writeScene(scene)).runs.front();
        QVERIFY(read == scene.runs.front());
        const ProblemPtr problem = problemOf(scene.text);
        VERIFY_CONTAINS(recordRun({problem, read.configuration, problem->start, read.edits})->refusal, "carries no");
    }
};

INNERPATH_SUITE("new_method", NewMethodTest)

} // namespace innerpath::testing

#include "new_method_test.moc"
