// Yabe and Yamashita, Q-superlinear convergence of primal-dual interior point quasi-Newton methods for constrained
// optimization (1997), Algorithm I. Purely local: no line search, no merit function, no convexification.

#include "core/methods/common/line_search.h"
#include "core/methods/common/secant.h"
#include "core/methods/common/start.h"
#include "core/methods/common/stop_tests.h"
#include "core/methods/quasi_newton_declaration.h"
#include "core/methods/quasi_newton_system.h"
#include "core/methods/registry.h"

namespace innerpath::quasi_newton {
namespace {

class QuasiNewtonSolver final : public Solver {
public:
    explicit QuasiNewtonSolver(SolveContext& context)
        : m_context(context), m_problem(context.problem()), m_system(m_problem) {}

    void configure(const Configuration& configuration) override { m_settings = configuration.settings<Settings>(); }

    Outcome start(const Vector& x) override {
        m_point.x = pushedInsideBounds(m_context.evaluator(), x, m_settings.push);
        const bool isDefined = m_context.evaluator().complete(m_point);
        const Vector first = m_settings.z0 * inequalityIndicator(m_problem);
        m_w = {m_point.x, startingSlacks(m_problem, m_point.c, m_settings.s0), first, first};
        m_matrix.setIdentity(x.size(), x.size());
        if (!isDefined) {
            return Stop{Status::EvaluationError};
        }
        fitEqualityMultipliers(m_problem, m_point.gradient, m_point.jacobian, m_w.y);
        for (const Index i : m_problem.inequalities) {
            m_w.y[i] = m_problem.isKeptBound(i) ? 0.0 : m_w.y[i];
        }
        if (m_settings.firstMatrix == FirstMatrix::Exact &&
            !m_context.evaluator().hessian(m_point.x, m_w.y, m_matrix)) {
            return Stop{Status::EvaluationError};
        }
        recordStart(m_context, x, m_point.x);
        return std::nullopt;
    }

    Outcome iterate() override {
        if (Outcome stop = test()) {
            return stop;
        }
        chooseBarrier();
        if (Outcome stop = newtonStep()) {
            return stop;
        }
        choosePrimalStep();
        chooseDualStep();
        if (Outcome stop = update()) {
            return stop;
        }
        if (m_settings.hessian != Hessian::Exact) {
            updateMatrix();
        }
        std::swap(m_point, m_next);
        return std::nullopt;
    }

    [[nodiscard]] const Point& point() const override { return m_point; }
    [[nodiscard]] Penalties penalties() const override { return {m_mu, notANumber}; }
    /// μ is chosen afresh in each iteration, so it is no part of the state.
    [[nodiscard]] MethodState state() const override {
        return {m_point.x, onInequalitiesOnly(m_problem, m_w.t), multipliers(), {}};
    }

    [[nodiscard]] MeritModel merit() const override {
        using InNorm = MeritTerm::InNorm;
        MeritModel model{.name = "barrier and penalty",
                         .form = MeritModel::Form::Slacks,
                         .slackLetter = 't',
                         .isAid = true,
                         .normWeight = 1.0 + m_w.y.norm()};
        for (Index i = 0; i < m_point.c.size(); ++i) {
            model.terms.push_back(m_problem.constraints[i].isEquality
                                      ? MeritTerm{.constraint = i, .inNorm = InNorm::Whole}
                                      : MeritTerm{.constraint = i,
                                                  .anchor = Ramp::level(m_point.c[i]),
                                                  .base = Ramp::level(m_w.t[i]),
                                                  .barrier = std::isnan(m_mu) ? 0.0 : m_mu,
                                                  .inNorm = m_problem.isKeptBound(i) ? InNorm::No : InNorm::Offset,
                                                  .isWall = true});
        }
        return model;
    }

    std::optional<std::string> apply(const StateChange& change, const Point& moved) override {
        if (std::optional<std::string> refusal = editSlacks(m_problem, change, moved, m_w.t)) {
            return refusal;
        }
        for (const auto& [i, multiplier] : change.multipliers) {
            m_w.y[i] = m_problem.isKeptBound(i) ? 0.0 : multiplier;
            m_w.z[i] = m_problem.constraints[i].isEquality ? 0.0 : multiplier;
        }
        m_point = moved;
        m_w.x = moved.x;
        m_collapsedSteps = 0;
        return std::nullopt;
    }

private:
    [[nodiscard]] Vector multipliers() const {
        Vector lambda = m_w.z;
        lambda(m_problem.equalities) = m_w.y(m_problem.equalities);
        return lambda;
    }

    Outcome test() {
        const std::array<Vector, 3> parts = m_system.residuals(m_point, m_w);
        m_residualNorm = std::hypot(parts[0].norm(), parts[1].norm(), parts[2].norm());
        const Vector lambda = multipliers();
        if (Phase* phase = assessAndRecord(m_context, m_point, lambda)) {
            recordUnknowns(phase->number("r0", "‖r₀‖", m_residualNorm)
                               .number("r_dual", "‖∇_v L‖", parts[0].norm())
                               .number("r_primal", "‖g‖", parts[1].norm())
                               .number("r_products", "‖t∘z‖", parts[2].norm()),
                           m_w);
        }
        if (Outcome stop = optimalOrDiverged(m_context, m_point)) {
            return stop;
        }
        if (Outcome stop =
                claimed(m_context, Status::Degenerate,
                        m_context.optimality().isFeasible() && maxNorm(lambda) > 1e12 * m_point.gradientScale())) {
            return stop;
        }
        if (m_collapsedSteps >= 5) {
            return Stop{Status::Stalled,
                        "the step length fell to α = $number$ against $constraints$",
                        {m_limit.constraint == noIndex ? 0 : m_limit.constraint},
                        m_limit.alpha};
        }
        if (!m_matrix.allFinite()) {
            return Stop{Status::Stalled, "the updated matrix G is not finite"};
        }
        return m_context.isAtIterationLimit() ? Outcome(Stop{Status::IterationLimit}) : std::nullopt;
    }

    /// Step 1, meeting (3.11).
    void chooseBarrier() {
        const double count = static_cast<double>(m_problem.inequalities.size());
        const double far = count == 0.0 ? 0.0 : m_settings.sigma * m_w.t.dot(m_w.z) / count;
        const double near = m_settings.muScale * std::pow(m_residualNorm, 1.0 + m_settings.tau1);
        const Check isFar = compare("σ·mean(t∘z)", far, "≤", "κ‖r₀‖^(1+τ₁)", near);
        m_mu = std::min(far, near);
        m_gamma = std::min(1.0 - 1e-12, std::max(m_settings.gammaMin, 1.0 - std::pow(m_residualNorm, m_settings.tau2)));
        if (Phase* phase = m_context.record("barrier")) {
            const char* const reason =
                isFar.holds ? "μ is set to $mu$, a fixed share of the mean complementarity."
                            : "μ is set to $mu$, a power of the residual, since that is the smaller of the two.";
            phase->number("mu_far", "σ·mean(t∘z)", far)
                .number("mu_near", "κ‖r₀‖^(1+τ₁)", near)
                .number("gap", "1 − γ", 1.0 - m_gamma)
                .check(isFar)
                .say(count == 0.0 ? "There are no inequalities, so μ = 0." : reason);
        }
    }

    /// Step 2.
    Outcome newtonStep() {
        const bool isExact = m_settings.hessian == Hessian::Exact;
        if (isExact && !m_context.evaluator().hessian(m_point.x, m_w.y, m_matrix)) {
            return Stop{Status::EvaluationError};
        }
        std::optional<Unknowns> change = m_system.step(m_point, m_w, m_matrix, m_mu);
        if (!change) {
            return Stop{Status::Stalled, "the Newton matrix is singular, and this local method has no remedy for that"};
        }
        if (!m_system.whole(*change).allFinite()) {
            return Stop{Status::Stalled, "the Newton step is not finite"};
        }
        m_change = std::move(*change);
        if (Phase* phase = m_context.record("newton")) {
            phase->inX("dx", "Δx", m_change.x)
                .perConstraint("dy", "Δy", m_change.y)
                .perConstraint("dz", "Δz", m_change.z)
                .perConstraint("dt", "Δt", m_change.t)
                .matrix("g", "G", m_matrix)
                .arrow("Newton step", m_point.x, m_change.x, Arrow::Role::First)
                .linearised()
                .say(isExact ? "A Newton step on the optimality conditions. Nothing checks that it goes downhill."
                             : "A Newton step on the optimality conditions, with {G} in place of the Hessian {H}.");
            m_system.describe(*phase, m_point, m_w);
            addEllipses(*phase, m_point.x);
        }
        return std::nullopt;
    }

    void addEllipses(Phase& phase, const Vector& x) {
        Matrix exact;
        if (m_settings.hessian != Hessian::Exact) {
            phase.ellipse("shape of G", m_matrix, x);
        }
        if (m_context.evaluator().hessian(x, m_w.y, exact)) {
            phase.matrix("h", "H", exact).ellipse("shape of H", exact, x);
        }
    }

    /// Step 3, (3.1), (3.2) and (3.4).
    void choosePrimalStep() {
        m_limit = fractionToBoundary(m_w.t, m_change.t, m_gamma, m_problem.inequalities);
        m_dualLimit = fractionToBoundary(m_w.z, m_change.z, m_gamma, m_problem.inequalities);
        const bool isCutByDual = m_settings.stepRule == StepRule::A && m_dualLimit.alpha < m_limit.alpha;
        m_limit = isCutByDual ? m_dualLimit : m_limit;
        if (Phase* phase = m_context.record("primal-step")) {
            phase->cutByBoundary(m_point.x, m_change.x, m_limit.alpha, m_limit.constraint).linearised();
            if (isCutByDual) {
                phase->say(
                    "Rule A has one step size, and only α = $alpha_max$ keeps the multiplier of $limit$ positive.");
            }
        }
    }

    /// Step 3, (3.3) and (3.5).
    void chooseDualStep() {
        const IndexList& inequalities = m_problem.inequalities;
        const bool hasBox = m_settings.stepRule == StepRule::C && !inequalities.empty();
        m_dualAlpha = m_settings.stepRule == StepRule::A ? m_limit.alpha : m_dualLimit.alpha;
        Interval box;
        if (hasBox) { // M_L and M_U, meeting (3.6)
            const Vector products = m_w.t.cwiseProduct(m_w.z)(inequalities);
            box = {std::max(10.0, 4.0 * m_mu / ((1.0 - m_gamma) * products.minCoeff())),
                   std::max(10.0, 6.0 * products.maxCoeff() / m_mu)};
            m_dualAlpha = 1.0;
            for (const Index i : inequalities) {
                const double centre = m_mu / (m_w.t[i] + m_limit.alpha * m_change.t[i]);
                const double edge = m_change.z[i] < 0.0 ? std::min(centre / box.lower, m_w.z[i])
                                                        : std::max(centre * box.upper, m_w.z[i]);
                m_dualAlpha =
                    m_change.z[i] == 0.0 ? m_dualAlpha : std::min(m_dualAlpha, (edge - m_w.z[i]) / m_change.z[i]);
            }
        }
        m_rowAlpha = std::array{1.0, m_limit.alpha, m_dualAlpha}[static_cast<std::size_t>(m_settings.rowStep)];
        if (Phase* phase = m_context.record("dual-step")) {
            constexpr std::array<const char*, 3> sentences = {
                "With step_rule A, the multipliers of the inequalities take the primal step size, $alpha_z$.",
                "With step_rule B, the multipliers of the inequalities take their own step size, $alpha_z$, which "
                "keeps them positive.",
                "With step_rule C, the multipliers of the inequalities take step size $alpha_z$, which keeps them in a "
                "box about the central path."};
            phase->number("alpha_z", "α_z", m_dualAlpha)
                .number("alpha_rows", "α_y", m_rowAlpha)
                .say(inequalities.empty() ? "There is no inequality, so no multiplier has a sign to keep."
                                          : sentences[static_cast<std::size_t>(m_settings.stepRule)]);
            if (hasBox) {
                phase->number("box_lower", "M_L", box.lower).number("box_upper", "M_U", box.upper);
            }
        }
    }

    /// Step 4, (1.11).
    Outcome update() {
        m_next.x = m_w.x + m_limit.alpha * m_change.x;
        if (!m_context.evaluator().complete(m_next)) {
            return Stop{.status = Status::EvaluationError, .undefinedAt = m_next.x};
        }
        m_w = {m_next.x, m_w.t + m_limit.alpha * m_change.t, m_w.y + m_rowAlpha * m_change.y,
               m_w.z + m_dualAlpha * m_change.z};
        m_collapsedSteps = m_limit.alpha < 1e-8 ? m_collapsedSteps + 1 : 0;
        m_context.reportStepLength(m_limit.alpha);
        if (Phase* phase = m_context.record("update")) {
            phase->inX("next", "new x", m_next.x)
                .perConstraint("new_t", "new t", m_w.t)
                .perConstraint("new_y", "new y", m_w.y)
                .perConstraint("new_z", "new z", m_w.z)
                .say("The iterate moves to $next$. There is no line search: the method is only local.");
        }
        return std::nullopt;
    }

    /// (3.20)–(3.24).
    void updateMatrix() {
        const Vector step = m_next.x - m_point.x;
        const Vector change = lagrangianGradientChange(m_point, m_next, m_w.y);
        const Vector image = m_matrix * step;
        const bool isPsb = m_settings.hessian == Hessian::Psb;
        const std::array tests = {
            compare("‖p‖", step.norm(), ">", "1e-14·max(1, ‖old x‖)", 1e-14 * std::max(1.0, m_point.x.norm())),
            compare("pᵀG·p", step.dot(image), ">", "", 0.0),
            compare("qᵀp", change.dot(step), ">", "1e-8·‖p‖‖q‖", 1e-8 * step.norm() * change.norm())};
        const bool updates = isPsb ? tests[0].holds : allHold(tests);
        const double namedPhi = m_settings.hessian == Hessian::Dfp ? 1.0 : 0.0;
        const double phi = m_settings.hessian == Hessian::Broyden ? m_settings.phi : namedPhi;
        if (updates && isPsb) {
            updatePsb(m_matrix, step, change);
        } else if (updates) {
            updateBroyden(m_matrix, step, change, phi);
        }
        if (Phase* phase = m_context.record("secant")) {
            phase->vector("p", "p", step)
                .vector("q", "q", change)
                .vector("gp", "G·p", image)
                .number("curvature", "qᵀp", change.dot(step))
                .matrix("new_g", "new G", m_matrix)
                .flag(Event::HessianModified, !updates)
                .check(std::span(tests).first(isPsb ? 1 : tests.size()))
                .say(updates ? "The $hessian$ update makes {G} agree with the change of the gradient along this step."
                             : (tests[0].holds
                                    ? "The update is skipped: the curvature along the step is not clearly positive."
                                    : "The update is skipped: the step is too short to measure a curvature."));
            if (updates) {
                isPsb ? phase->vector("miss", "a", change - image) : phase->number("member", "φ", phi);
            }
            addEllipses(*phase, m_next.x);
        }
    }

    SolveContext& m_context;
    const Problem& m_problem;
    Settings m_settings{};
    NewtonSystem m_system;

    // Carried from one iteration to the next.
    Point m_point;
    Unknowns m_w;
    Matrix m_matrix; ///< G
    int m_collapsedSteps = 0;
    StepLimit m_limit;
    double m_mu = notANumber;

    // Within an iteration.
    Unknowns m_change;
    Point m_next;
    StepLimit m_dualLimit;
    double m_residualNorm = 0.0, m_gamma = 0.0, m_dualAlpha = 0.0, m_rowAlpha = 0.0;
};

} // namespace
} // namespace innerpath::quasi_newton

innerpath::Method innerpath::quasiNewtonMethod() {
    return {.name = "quasi-newton",
            .summary = "Shows rates of convergence. It is only local: with no line search, from a poor start it may "
                       "diverge or settle on a saddle or a maximum.",
            .source = "Yabe and Yamashita, Q-superlinear convergence of primal-dual interior point quasi-Newton "
                      "methods for constrained optimization (1997)",
            .options = ownMethodOptions<quasi_newton::Settings>(),
            .steps = withUnitsStep(quasi_newton::steps()),
            .symbols = quasi_newton::symbols(),
            .createSolver = makeSolver<quasi_newton::QuasiNewtonSolver>,
            .obstacle = [](const Problem& problem) -> std::string_view {
                return std::ssize(problem.equalities) <= problem.variableCount()
                           ? ""
                           : "more equalities than variables make its matrix singular";
            },
            .measureConvergence = quasi_newton::measureConvergence};
}
