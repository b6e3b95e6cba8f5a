#include "core/methods/augmented_lagrangian/display.h"
#include "core/methods/common/subproblem_display.h"

namespace innerpath::augmented_lagrangian {

namespace {

class AugmentedLagrangianSolver final : public MethodSolver<Settings, State> {
public:
    using MethodSolver::MethodSolver;

    Outcome start(const Vector& x) override {
        m_state.point.x = x;
        const bool isDefined = m_setup.context.evaluator().complete(m_state.point);
        m_state.parameters = Parameters::fresh(Vector::Zero(m_setup.problem.constraintCount()), m_setup.settings.rho0);
        m_state.progress.setCap(m_setup.problem, m_state.point, m_setup.settings.growthCap);
        return isDefined ? Outcome() : Stop{Status::EvaluationError};
    }

    Outcome iterate() override {
        SolveContext& context = m_setup.context;
        Subproblem subproblem = subproblemAt(m_setup.problem, m_state);
        context.assess(m_state.point, subproblem.multipliers);
        showTest(context, m_state);
        if (Outcome stop = stopTests(m_setup, m_state)) {
            return stop;
        }

        const OuterUpdate outer = updateOuter(m_setup, m_state, subproblem);
        m_state.parameters = outer.next;
        show(m_setup, m_state, outer);
        if (outer.kind != OuterUpdate::Kind::None) {
            m_state.progress.beginNext(m_setup.problem, m_state.point, m_setup.settings.growthCap);
            subproblem = subproblemAt(m_setup.problem, m_state);
        }

        InnerStep step;
        if (Outcome stop = findInnerStep(context.evaluator(), m_state.point, subproblem, step)) {
            return stop;
        }
        show(context, m_state, subproblem, step);
        InnerSearch search = searchSubproblem(context, merit(), m_state.point, step, m_setup.settings.sigma,
                                              m_state.progress.violationCap);
        showInnerMove(context, step, search, m_state.progress.outer, ++m_state.progress.inner);
        if (!search.alpha) {
            return stuckInSubproblem(context, m_state.point, "no step length lowers the augmented Lagrangian");
        }
        m_state.progress.advance(m_state.point, search);
        return std::nullopt;
    }

    [[nodiscard]] Penalties penalties() const override { return {notANumber, m_state.parameters.rho}; }
    [[nodiscard]] MeritModel merit() const override { return meritOf(m_setup.problem, m_state.parameters); }
    [[nodiscard]] MethodState state() const override {
        const Vector none = Vector::Constant(m_state.point.c.size(), notANumber);
        return {m_state.point.x, none, m_state.parameters.multipliers, penalties()};
    }

    std::optional<std::string> apply(const StateChange& change, const Point& moved) override {
        m_state.point = moved;
        for (const auto& [i, multiplier] : change.multipliers) {
            m_state.parameters.multipliers[i] = multiplier;
        }
        if (change.rho) {
            m_state.parameters = Parameters::fresh(m_state.parameters.multipliers, *change.rho);
        }
        m_state.progress.forgetSteps();
        m_state.progress.setCap(m_setup.problem, moved, m_setup.settings.growthCap);
        return std::nullopt;
    }
};

} // namespace

} // namespace innerpath::augmented_lagrangian

namespace innerpath {

Method augmentedLagrangianMethod() {
    return {.name = "augmented-lagrangian",
            .kind = Method::Kind::Course,
            .summary = "The method of multipliers: it minimises a quadratic penalty, then shifts that by λ in place of "
                       "raising ρ without limit. With multipliers off, it is the penalty method.",
            .source = "Nocedal and Wright, Numerical Optimization (2006), chapter 17",
            .options = ownMethodOptions<augmented_lagrangian::Settings>(),
            .steps = augmented_lagrangian::steps(),
            .symbols = augmented_lagrangian::symbols(),
            .createSolver = makeSolver<augmented_lagrangian::AugmentedLagrangianSolver>};
}

} // namespace innerpath
