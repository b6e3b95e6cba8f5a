// Liu and Yuan, A null-space primal-dual interior-point algorithm for nonlinear optimization with nice convergence
// properties (2010), Algorithms 3.1 and 5.1:   min F  subject to  g + y = 0,  h = 0,  y > 0.
// F = s_f·f, and (g, h) = −s∘c. Vectors have an entry per constraint, in the text's order; y and Σ are 0 on equalities.

#include "core/methods/common/barrier_merit.h"
#include "core/methods/common/barrier_update.h"
#include "core/methods/common/line_search.h"
#include "core/methods/common/reduced_newton.h"
#include "core/methods/common/secant.h"
#include "core/methods/common/start.h"
#include "core/methods/common/stop_tests.h"
#include "core/methods/null_space_declaration.h"
#include "core/methods/null_space_record.h"
#include "core/methods/registry.h"

#include <algorithm>

namespace innerpath::null_space {
namespace {

class NullSpaceSolver final : public Solver {
public:
    explicit NullSpaceSolver(SolveContext& context)
        : m_context(context), m_problem(context.problem()), m_log(context) {}

    void configure(const Configuration& configuration) override { m_settings = configuration.settings<Settings>(); }

    Outcome start(const Vector& x) override {
        m_point.x = pushedInsideBounds(m_context.evaluator(), x, m_settings.push);
        const bool isDefined = m_context.evaluator().complete(m_point);
        const auto scaleFor = [&](double steepness) {
            return m_settings.scalesFunctions && isDefined ? 100.0 / std::max(100.0, steepness) : 1.0;
        };
        m_merit = {scaleFor(maxNorm(m_point.gradient)), Vector(m_point.c.size()), false, m_settings.mu0,
                   m_settings.rho0};
        m_slacks.setZero(m_point.c.size());
        m_duals.setZero(m_point.c.size());
        for (Index i = 0; i < m_point.c.size(); ++i) {
            const bool isBound = m_problem.constraints[i].boundedVariable != noIndex;
            const double weight = isBound ? m_settings.boundWeight : 1.0;
            m_merit.scales[i] = weight * scaleFor(maxNorm(m_point.jacobian.row(i)));
            if (!m_problem.constraints[i].isEquality) {
                const double room = m_merit.scales[i] * m_point.c[i];
                m_slacks[i] = isBound && room > 0.0 && m_settings.push > 0.0 ? room : std::max(room, m_settings.y0);
                m_duals[i] = 1.0 / weight;
            }
        }
        if (!isDefined) {
            return Stop{Status::EvaluationError};
        }
        linearise();
        fitEqualityMultipliers(m_problem, m_gradient, -m_jacobian, m_duals);
        m_damping = m_settings.omega0;
        m_bfgs.setIdentity(x.size(), x.size());
        if (Phase* phase = recordStart(m_context, x, m_point.x)) {
            phase->perConstraint("slacks", "y", m_slacks)
                .perConstraint("duals", "u, v", m_duals)
                .perConstraint("scales", "s", m_merit.scales)
                .number("objective_scale", "s_f", m_merit.objectiveScale);
        }
        return std::nullopt;
    }

    Outcome iterate() override {
        linearise();
        if (Outcome stop = test()) {
            return stop;
        }
        lowerBarrier();
        rangeStep();
        if (Outcome stop = convexify()) {
            return stop;
        }
        nullStep();
        if (!m_dx.allFinite() || !m_dy.allFinite() || !m_nextDuals.allFinite()) {
            return stuck("the step is not finite");
        }
        raisePenalty();
        cutAtBoundary();
        if (!search()) {
            return stuck("no step length lowers the merit function");
        }
        update();
        return std::nullopt;
    }

    [[nodiscard]] const Point& point() const override { return m_point; }
    [[nodiscard]] Penalties penalties() const override { return {m_merit.mu, m_merit.rho}; }
    [[nodiscard]] MeritModel merit() const override { return m_merit.model(m_problem, m_point, m_slacks); }
    [[nodiscard]] ViolationNorm violationNorm() const override { return {.weights = m_merit.scales}; }
    [[nodiscard]] MethodState state() const override {
        return {m_point.x, onInequalitiesOnly(m_problem, m_slacks.cwiseQuotient(m_merit.scales)),
                m_duals.cwiseProduct(m_merit.scales) / m_merit.objectiveScale, penalties()};
    }

    std::optional<std::string> apply(const StateChange& change, const Point& moved) override {
        m_point = moved;
        if (!change.variables.empty()) {
            m_merit.resetSlacks(m_problem, m_point.c, m_slacks);
            m_idleIterations = 0;
        }
        for (const auto& [i, slack] : change.slacks) {
            m_slacks[i] = slack * m_merit.scales[i];
        }
        for (const auto& [i, multiplier] : change.multipliers) {
            m_duals[i] = multiplier * m_merit.objectiveScale / m_merit.scales[i];
        }
        m_merit.mu = change.mu.value_or(m_merit.mu);
        m_merit.rho = change.rho.value_or(m_merit.rho);
        return std::nullopt;
    }

private:
    /// ∇F, J = [Jg; Jh], r = (g + y, h), and J·D for A = [J·D  Y].
    void linearise() {
        m_gradient = m_merit.objectiveScale * m_point.gradient;
        m_jacobian.noalias() = (-m_merit.scales).asDiagonal() * m_point.jacobian;
        m_merit.residual(m_problem, m_point.c, m_slacks, m_residual);
        m_residualNorm = m_residual.norm();
        m_xScale = m_point.x.cwiseAbs().cwiseMax(1.0).cwiseMin(m_settings.scalesX ? infinity : 1.0);
        m_scaledJacobian.noalias() = m_jacobian * m_xScale.asDiagonal();
    }

    [[nodiscard]] double gradientScale() const { return std::max(1.0, maxNorm(m_gradient)); }
    [[nodiscard]] double dualSize() const { return maxNorm(m_duals) / gradientScale(); }

    Outcome test() {
        m_multipliers = m_duals.cwiseProduct(m_merit.scales) / m_merit.objectiveScale;
        // ‖Aᵀr‖/‖r‖ (4.35): the slope of the violation.
        const double slopeSquared = m_scaledJacobian.transpose().lazyProduct(m_residual).squaredNorm() +
                                    m_slacks.cwiseProduct(m_residual).squaredNorm();
        m_stationarity = m_residualNorm == 0.0 ? infinity : std::sqrt(slopeSquared) / m_residualNorm;
        if (Phase* phase = assessAndRecord(m_context, m_point, m_multipliers)) {
            phase->number("stat", "‖Aᵀr‖/‖r‖", m_stationarity);
        }
        if (Outcome stop = optimalOrDiverged(m_context, m_point)) {
            return stop;
        }
        const bool isFeasible = m_context.optimality().isFeasible();
        if (Outcome stop = claimed(m_context, Status::Infeasible,
                                   m_hasStepped && !isFeasible && m_stationarity < m_settings.eps)) {
            return stop;
        }
        if (Outcome stop = claimed(m_context, Status::Degenerate, isFeasible && dualSize() > 1e12)) {
            return stop;
        }
        if (m_idleIterations >= 10) {
            return stuck("x has not moved in 10 iterations");
        }
        return m_context.isAtIterationLimit() ? Outcome(Stop{Status::IterationLimit}) : std::nullopt;
    }

    [[nodiscard]] Stop stuck(const char* reason) const {
        if (!m_context.optimality().isFeasible()) {
            return {m_stationarity < 1e-3 ? Status::Infeasible : Status::Stalled, reason};
        }
        return {m_stationarity < 1e-3 || dualSize() > 1e8 ? Status::Degenerate : Status::Stalled, reason};
    }

    /// Algorithm 5.1, with the faster rules of section 6.
    void lowerBarrier() {
        const double withoutProducts = std::max(
            maxNorm(m_gradient + m_jacobian.transpose().lazyProduct(m_duals)) / gradientScale(), maxNorm(m_residual));
        const auto error = [&](double mu) { // E(μ) (4.34)
            double largest = withoutProducts;
            for (const Index i : m_problem.inequalities) {
                largest = std::max(largest, std::abs(m_slacks[i] * m_duals[i] - mu));
            }
            return largest;
        };
        double& mu = m_merit.mu;
        const double oldMu = mu;
        const double leastMu = m_merit.objectiveScale * m_context.aim() / 10.0;
        const bool isLinear = m_settings.muRule == MuRule::Linear;
        mu = loweredBarrier(
            mu, leastMu, [&](double value) { return value > leastMu && error(value) < m_settings.theta * value; },
            [&](double value) {
                const double linear = m_settings.chi * value;
                return std::max(leastMu, isLinear ? linear : std::min(linear, value * std::sqrt(value)));
            });
        m_solvedBarrierProblem = mu < oldMu;
        m_age = m_solvedBarrierProblem ? 1 : m_age + 1;
        if (m_settings.muRule == MuRule::Quadratic) { // Theorem 6.4
            mu = std::min(mu, std::max(leastMu, error(0.0) * error(0.0)));
        }
        m_slackShare = isLinear ? m_settings.xi : std::min(m_settings.xi, mu); // ξₖ (6.17)
        m_slackShare = std::max(m_slackShare, m_context.leastSlackShare());
        // The limit on the age leaves ρ nondecreasing in the end, as the theory needs.
        if (m_settings.relaxesRho && m_age <= 50) {
            m_merit.rho = std::max(m_settings.rho0, m_merit.rho / 10.0);
        }
        if (Phase* phase = m_context.record("barrier")) {
            phase->number("error", "E(μ)", error(oldMu))
                .number("threshold", "θμ", m_settings.theta * oldMu)
                .check("E(μ)", error(oldMu), "<", "θμ", m_settings.theta * oldMu)
                .say(barrierSentence(*phase, m_solvedBarrierProblem));
        }
    }

    /// A damped Gauss–Newton step on the residual. It meets (3.1) and asks only for a reduction of the violation.
    void rangeStep() {
        m_leastNorm.factor(m_scaledJacobian, m_slacks, m_damping * m_residualNorm);
        m_leastNorm.solve(m_residual, m_px, m_py);
        m_px.array() *= m_xScale.array();
        m_py.array() *= m_slacks.array();
        m_residualChange = m_jacobian.lazyProduct(m_px) + m_py; // A·p
        m_reduction = m_residualNorm - (m_residual + m_residualChange).norm();
        if (Phase* phase = m_context.record("range")) {
            phase->perConstraint("r", "r", m_residual)
                .number("omega", "ω", m_damping)
                .matrix("jacobian", "J", m_jacobian);
            describeRangeStep(*phase, m_point.x, m_px, m_py, m_residualNorm, (m_residual + m_residualChange).norm());
        }
    }

    Outcome convexify() {
        if (m_settings.hessian == Hessian::Bfgs) {
            m_hessian = m_bfgs;
        } else if (m_context.evaluator().hessian(m_point.x, m_multipliers, m_hessian)) {
            m_hessian *= m_merit.objectiveScale;
        } else {
            return Stop{Status::EvaluationError};
        }
        m_sigma.setZero(m_slacks.size());
        m_centring.setZero(m_slacks.size());
        for (const Index i : m_problem.inequalities) {
            m_sigma[i] = m_duals[i] / m_slacks[i];
            m_centring[i] = m_merit.mu / m_slacks[i];
        }
        if (!m_hessian.allFinite() ||
            !m_newton.factor(m_hessian, m_jacobian, m_sigma, m_problem.equalities, m_betaShare * m_settings.beta)) {
            return stuck("the Newton matrix is not finite");
        }
        if (Phase* phase = m_context.record("hessian")) {
            m_newton.describe(*phase, m_hessian);
        }
        m_hessian.diagonal().array() += m_newton.shift();
        return std::nullopt;
    }

    /// Solves (2.15). Dependent equalities share their multiplier, where (2.16) deletes some; the step is the same.
    void nullStep() {
        m_nextDuals = m_centring - m_sigma.cwiseProduct(m_py);
        m_work = m_gradient + m_hessian.lazyProduct(m_px) + m_jacobian.transpose().lazyProduct(m_nextDuals);
        m_newton.solve(m_work, m_t);
        m_dx = m_px + m_t;
        m_dy = m_py - m_jacobian.lazyProduct(m_t);
        for (const Index i : m_problem.equalities) {
            m_dy[i] = 0.0;
        }
        m_nextDuals = m_centring - m_sigma.cwiseProduct(m_dy);
        m_work = m_gradient + m_hessian.lazyProduct(m_dx) + m_jacobian.transpose().lazyProduct(m_nextDuals);
        for (Index row = 0; row < std::ssize(m_problem.equalities); ++row) {
            m_nextDuals[m_problem.equalities[row]] = -m_newton.pseudoInverse().col(row).dot(m_work);
        }
        if (Phase* phase = m_context.record("null")) {
            phase->perConstraint("dy", "d_y", m_dy).perConstraint("duals", "û, v̂", m_nextDuals);
            describeNullStep(*phase, m_point.x, m_px, m_t);
        }
    }

    /// Step 4: ρ must be large enough for (3.6), which makes the step a descent direction of φ.
    void raisePenalty() {
        const double slope = m_gradient.dot(m_dx) - m_centring.dot(m_dy);
        const double curvature =
            0.5 * (m_t.dot(m_hessian.lazyProduct(m_t)) + m_jacobian.lazyProduct(m_t).cwiseAbs2().dot(m_sigma));
        const double cost = slope + curvature;
        const double allowed = m_settings.tau * m_merit.rho * m_reduction;
        const bool raises = m_reduction > 0.0 && cost > allowed;
        if (raises) {
            m_merit.rho = std::max(cost / (m_settings.tau * m_reduction), 2.0 * m_merit.rho);
        }
        m_descent = slope - m_merit.rho * m_reduction; // π (3.5)
        if (Phase* phase = m_context.record("penalty")) {
            phase->number("cost", "slope + curv", cost)
                .number("reduction", "red", m_reduction)
                .number("descent", "π", m_descent)
                .say(raises ? "ρ rises from $old_rho$ to $rho$: with less, the step's gain in feasibility would not "
                              "outweigh its cost in the objective."
                            : "ρ stays at $rho$: the step already lowers the merit function enough.");
            if (m_reduction > 0.0) {
                phase->number("needed", "least ρ", cost / (m_settings.tau * m_reduction))
                    .check("slope + curv", cost, ">", "τρ·red", allowed);
            }
        }
    }

    void cutAtBoundary() {
        const StepLimit limit = fractionToBoundary(m_slacks, m_dy, 1.0 - m_slackShare, m_problem.inequalities);
        m_alpha = m_longestAlpha = limit.alpha;
        if (Phase* phase = m_context.record("boundary")) {
            phase->cutByBoundary(m_point.x, m_dx, limit.alpha, limit.constraint);
            if (limit.constraint != noIndex) {
                phase->number("limit_slack", "yᵢ", m_slacks[limit.constraint])
                    .number("limit_change", "dyᵢ", m_dy[limit.constraint]);
            }
        }
    }

    /// Step 5. On success the accepted point is in m_trial and m_trialSlacks.
    bool search() {
        m_startMerit = m_merit.value(m_problem, m_point.f, m_slacks, m_residualNorm);
        m_noise = m_merit.noise(m_startMerit, m_point);
        m_log.begin([&] {
            return LineSearch{m_merit.alongStep(m_settings.resetsEarly),
                              m_startMerit,
                              m_settings.sigma * m_descent,
                              m_alpha,
                              {{"step", stacked({m_point.x, m_slacks}), stacked({m_dx, m_dy})}}};
        });
        constexpr int mostTrials = 60;
        bool isAccepted = false;
        for (int trial = 0; trial < mostTrials && !isAccepted; ++trial) {
            m_alpha *= trial == 0 ? 1.0 : 0.5;
            m_trial.x = m_point.x + m_alpha * m_dx;
            m_trialSlacks = m_slacks + m_alpha * m_dy;
            isAccepted = accepts(0);
            if (!isAccepted && trial == 0 && m_settings.corrects && m_slacks.size() > 0 && std::isfinite(m_trial.f) &&
                m_trial.c.allFinite()) {
                m_log.record("search");
                if (correct()) {
                    return true;
                }
            }
        }
        m_log.record("search");
        return isAccepted;
    }

    bool accepts(std::size_t curve) {
        Trial trial{.alpha = m_alpha,
                    .x = {},
                    .mostAllowed = m_startMerit + m_settings.sigma * m_alpha * m_descent + m_noise,
                    .curve = curve};
        const bool isDefined = m_context.evaluator().values(m_trial);
        m_testedSlacks = m_trialSlacks;
        if (m_settings.resetsEarly) {
            m_merit.resetSlacks(m_problem, m_trial.c, m_testedSlacks);
        }
        m_merit.residual(m_problem, m_trial.c, m_testedSlacks, m_trialResidual);
        const double residualNorm = m_trialResidual.norm();
        trial.merit = m_merit.value(m_problem, m_trial.f, m_testedSlacks, residualNorm);
        if (isDefined && !(trial.merit <= trial.mostAllowed)) { // (3.4)
            trial.outcome = Trial::Outcome::TooLittleDecrease;
        } else if (isDefined && m_settings.growthCap > 0.0 &&
                   residualNorm > m_settings.growthCap * std::max(1.0, m_residualNorm)) {
            trial.outcome = Trial::Outcome::ViolationGrows;
        } else if (!isDefined || !m_context.evaluator().derivatives(m_trial)) {
            trial.outcome = Trial::Outcome::Undefined;
        }
        m_log.add(trial, m_trial.x);
        return trial.outcome == Trial::Outcome::Accepted;
    }

    /// Removes the part of the trial's residual that the linearisation missed.
    bool correct() {
        m_merit.residual(m_problem, m_trial.c, m_trialSlacks, m_trialResidual);
        Vector qx;
        Vector qy;
        m_leastNorm.solve(m_trialResidual - m_residual - m_alpha * m_residualChange, qx, qy);
        qx.array() *= m_xScale.array();
        qy.array() *= m_slacks.array();
        m_trial.x += qx;
        m_trialSlacks += qy;
        const bool keepsSlacks = (m_trialSlacks.array() >= 0.5 * m_slackShare * m_slacks.array()).all();
        const bool isAccepted =
            keepsSlacks &&
            accepts(m_log.isActive() ? m_log.addBentCurve("corrected", 0, m_alpha, stacked({qx, qy})) : 0);
        if (Phase* phase = m_log.record("correct")) {
            const char* const failure =
                keepsSlacks ? "The correction does not help enough: its merit is $trial_merit$, so halving goes on."
                            : "The correction would use up a slack, so it is dropped and halving goes on.";
            phase->inX("correction", "qₓ", qx)
                .arrow("correction", m_trial.x - qx, qx, Arrow::Role::Correction)
                .say(isAccepted ? "The correction bends the step back towards the curved constraints. Its merit, "
                                  "$trial_merit$, passes, so the step keeps its length."
                                : failure);
        }
        return isAccepted;
    }

    void update() {
        m_slacks = m_trialSlacks;
        m_merit.resetSlacks(m_problem, m_trial.c, m_slacks); // (3.7)
        m_duals = m_nextDuals;
        for (const Index i : m_problem.inequalities) { // the cases of Step 6 come to this
            m_duals[i] = std::min(std::max(m_duals[i], m_settings.gamma1 * m_merit.mu / m_slacks[i]),
                                  m_settings.gamma2 * m_merit.mu / m_slacks[i]);
        }
        m_damping =
            std::clamp(m_alpha == 1.0 ? m_damping / 10.0 : m_damping * (m_alpha < 0.1 ? 10.0 : 1.0), 1e-10, 1e4);
        const double shift = m_newton.shift();
        const bool isHeldBack =
            m_settings.relaxesBeta && m_alpha == 1.0 && shift > 0.0 && shift <= m_betaShare * m_settings.beta;
        m_betaShare = isHeldBack ? 0.1 * m_betaShare : std::min(1.0, m_betaShare / m_alpha);
        SecantResult secant = SecantResult::Updated;
        if (m_settings.hessian == Hessian::Bfgs) {
            secant = updateDampedBfgs(
                m_bfgs, m_trial.x - m_point.x,
                m_merit.objectiveScale * lagrangianGradientChange(m_point, m_trial, state().multipliers), 1e-30);
        }
        const bool hasMoved = ((m_trial.x - m_point.x).array().abs() > 1e-12 * m_point.x.array().abs().max(1.0)).any();
        m_idleIterations = hasMoved || m_solvedBarrierProblem ? 0 : m_idleIterations + 1;
        m_context.reportStepLength(m_alpha);
        Phase* const phase = m_context.record("update");
        if (phase != nullptr) {
            phase->flag(Event::HessianModified, secant != SecantResult::Updated).inX("next", "new x", m_trial.x);
            describeUpdate(*phase, {m_trialSlacks, m_slacks}, {m_nextDuals, m_duals});
        }
        std::swap(m_point, m_trial);
        m_hasStepped = true;
        m_shortSteps = m_alpha <= 0.25 * m_longestAlpha ? m_shortSteps + 1 : 0;
        if (m_settings.rescales && m_shortSteps >= 3) {
            rescale(phase);
        }
    }

    /// Where ρ far exceeds a multiplier, the merit overprices that constraint's curvature and refuses good steps.
    /// A scale only falls, and only while the constraint's own size stays above 1, so this happens finitely often.
    void rescale(Phase* phase) {
        constexpr double factor = 10.0;
        IndexList rescaled;
        for (Index i = 0; i < m_slacks.size(); ++i) {
            const double reach = maxNorm(m_point.jacobian.row(i).transpose().cwiseProduct(m_xScale));
            const double size = std::max(m_slacks[i], m_merit.scales[i] * reach);
            if (!m_problem.constraints[i].isAffine && size > factor && factor * std::abs(m_duals[i]) < m_merit.rho) {
                m_merit.scales[i] /= factor;
                m_slacks[i] /= factor;
                m_duals[i] *= factor;
                rescaled.push_back(i);
            }
        }
        if (phase != nullptr && !rescaled.empty()) {
            phase->constraints("rescaled", "scaled down", rescaled)
                .say("The iterate moves to $next$. Steps keep being cut short, so $rescaled$ now weighs a tenth as "
                     "much in the merit function.");
        }
    }

    SolveContext& m_context;
    const Problem& m_problem;
    Settings m_settings{};

    // Carried from one iteration to the next.
    Point m_point;
    Vector m_slacks; ///< y
    Vector m_duals;  ///< u on inequalities, v on equalities
    BarrierMerit m_merit;
    Matrix m_bfgs;
    double m_damping = 0.0; ///< ω
    int m_age = 0;          ///< iterations on this barrier problem
    int m_idleIterations = 0;
    bool m_hasStepped = false;
    int m_shortSteps = 0;     ///< in a row, that the line search cut to a quarter or less
    double m_betaShare = 1.0; ///< of β that is in force

    // Within an iteration. They are members so that no iteration allocates them anew.
    Vector m_gradient, m_residual, m_xScale, m_multipliers, m_sigma, m_centring;
    Matrix m_jacobian, m_scaledJacobian, m_hessian;
    Vector m_px, m_py, m_residualChange, m_t, m_dx, m_dy, m_nextDuals, m_work;
    Point m_trial;
    Vector m_trialSlacks, m_testedSlacks, m_trialResidual;
    double m_residualNorm = 0.0, m_stationarity = infinity, m_slackShare = 0.0, m_reduction = 0.0, m_descent = 0.0;
    double m_alpha = 0.0, m_longestAlpha = 0.0, m_startMerit = 0.0, m_noise = 0.0;
    bool m_solvedBarrierProblem = false;
    DampedLeastNorm m_leastNorm;
    ReducedNewton m_newton;
    SearchLog m_log;
};

} // namespace
} // namespace innerpath::null_space

innerpath::Method innerpath::nullSpaceMethod() {
    return {
        .name = "null-space",
        .summary =
            "Splits each step into a part that reduces the violation and a part that lowers the objective. It starts "
            "anywhere, and recognises infeasible and degenerate problems.",
        .source = "Liu and Yuan, A null-space primal-dual interior-point algorithm for nonlinear optimization with "
                  "nice convergence properties (2010)",
        .options = ownMethodOptions<null_space::Settings>(UnitsMode::Auto),
        .steps = withUnitsStep(null_space::steps()),
        .createSolver = makeSolver<null_space::NullSpaceSolver>};
}
