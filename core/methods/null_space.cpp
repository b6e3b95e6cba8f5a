// Liu and Yuan, A null-space primal-dual interior-point algorithm for nonlinear optimization with nice convergence
// properties (2010), Algorithms 3.1 and 5.1:   min F  subject to  g + y = 0,  h = 0,  y > 0.
// F = s_f·f, and (g, h) = −s∘c. Vectors have an entry per constraint, in the text's order; y and Σ are 0 on equalities.

#include "core/methods/common/barrier_merit.h"
#include "core/methods/common/barrier_update.h"
#include "core/methods/common/line_search.h"
#include "core/methods/common/penalty_update.h"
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

// With `rho_exact`. A solution minimises the merit function only if ρ exceeds the 2-norm of its multipliers (Nocedal
// and Wright, Theorem 17.3). ρ is raised further than the test asks, so that it need not follow each small change.
constexpr double leastRhoPerMultiplier = 1.1;
constexpr double raisedRhoPerMultiplier = 1.5;
/// The error E(0) below which the multipliers are trusted. Farther out they can be huge, and such a ρ slows the run.
constexpr double nearSolution = 0.1;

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
                .perConstraint("duals", "u", m_duals)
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
    [[nodiscard]] MeritModel merit() const override {
        MeritModel model = m_merit.model(m_problem, m_point, m_slacks, m_settings.resetsEarly);
        model.slackLetter = 'y';
        return model;
    }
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
            phase->number("stat", "slope of ‖r‖", m_stationarity);
        }
        if (m_settings.keepsRhoExact && m_context.optimality().isOptimal) {
            raisePenaltyAtSolution();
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
        m_work = m_gradient + m_jacobian.transpose().lazyProduct(m_duals);
        const double withoutProducts = std::max(maxNorm(m_work) / gradientScale(), maxNorm(m_residual));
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
        const auto testsAt = [&](double value) {
            return testBarrierProblem(value, leastMu, error(value), m_settings.theta);
        };
        mu = loweredBarrier(
            mu, leastMu, [&](double value) { return allHold(testsAt(value)); },
            [&](double value) {
                const double linear = m_settings.chi * value;
                return std::max(leastMu, isLinear ? linear : std::min(linear, value * std::sqrt(value)));
            });
        m_solvedBarrierProblem = mu < oldMu;
        m_age = m_solvedBarrierProblem ? 1 : m_age + 1;
        m_plainError = error(0.0);
        const bool isQuadratic = m_settings.muRule == MuRule::Quadratic;
        const Check isFinishing = compare("E(0)²", m_plainError * m_plainError, "<", "μ", mu);
        if (isQuadratic && isFinishing.holds) { // Theorem 6.4
            mu = std::min(mu, std::max(leastMu, isFinishing.leftValue));
        }
        const std::optional<double> keptRho = relaxPenalty();
        if (Phase* phase = m_context.record("barrier")) {
            describeBarrierTests(*phase, m_problem, testsAt(oldMu));
            phase->vector("dual_residual", "∇F + Jᵀu", m_work)
                .number("gradient_scale", "G", gradientScale())
                .perConstraint("r", "r", m_residual)
                .perConstraint("slacks", "y", m_slacks)
                .perConstraint("duals", "u", m_duals)
                .explainRho("rho_relax lowers it before a step, in case it no longer needs to be so large");
            if (isQuadratic) {
                phase->number("plain_error", "E(0)", m_plainError).check(isFinishing);
            }
            if (mu < oldMu && !m_solvedBarrierProblem && !m_problem.inequalities.empty()) {
                phase->say(quadraticFinishSentence(mu == leastMu));
            }
            if (phase->before.rho != phase->after.rho) {
                phase->number("relaxed_rho", "relaxed ρ", m_merit.rho);
            }
            if (phase->has(Event::RhoLowered) && keptRho) {
                phase->number("kept_rho", "1.5‖u‖", *keptRho);
            } else if (phase->has(Event::RhoRaised)) {
                phase->explainRho("with rho_relax it is never below ρ₀");
            }
        }
    }

    [[nodiscard]] bool guardsMultipliers() const { return m_settings.keepsRhoExact && m_plainError < nearSolution; }

    /// Returns the value that the multipliers keep ρ above, if they do. The limit on the age leaves ρ nondecreasing in
    /// the end, as the theory needs.
    std::optional<double> relaxPenalty() {
        constexpr int oldestRelaxed = 50;
        if (!m_settings.relaxesRho || m_age > oldestRelaxed) {
            return std::nullopt;
        }
        const double relaxed = std::max(m_settings.rho0, m_merit.rho / 10.0);
        const double kept = guardsMultipliers() ? raisedRhoPerMultiplier * m_duals.norm() : 0.0;
        if (!(kept > relaxed) || relaxed > m_merit.rho) {
            m_merit.rho = relaxed;
            return std::nullopt;
        }
        m_merit.rho = 2.0 * kept < m_merit.rho ? kept : m_merit.rho; // a smaller fall is not worth a new merit function
        return kept;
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
            if (m_residual.size() > 0) {
                phase->vector("x_scale", "D", m_xScale).vector("slacks", "Y", m_slacks);
            }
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
            m_newton.describe(*phase, m_point.x, m_hessian);
            phase->perConstraint("sigma_diagonal", "Σ", m_sigma)
                .number("least_curvature", "βₖ", m_betaShare * m_settings.beta);
        }
        m_hessian.diagonal().array() += m_newton.shift();
        return std::nullopt;
    }

    /// Solves (2.15). Dependent equalities share their multiplier, where (2.16) deletes some; the step is the same.
    void nullStep() {
        m_nextDuals = m_centring - m_sigma.cwiseProduct(m_py);
        m_modelGradient = m_gradient + m_hessian.lazyProduct(m_px) + m_jacobian.transpose().lazyProduct(m_nextDuals);
        m_newton.solve(m_modelGradient, m_t);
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
            phase->vector("gradient", "∇F", m_gradient)
                .vector("model_gradient", "b", m_modelGradient)
                .perConstraint("dy", "d_y", m_dy)
                .perConstraint("duals", "û", m_nextDuals);
            m_newton.describeModel(*phase, m_point.x + m_dx);
            describeNullStep(*phase, m_point.x, m_px, m_t);
        }
    }

    /// Step 4: ρ must be large enough for (3.6), which makes the step a descent direction of φ.
    void raisePenalty() {
        const DescentTest test{
            m_gradient.dot(m_dx) - m_centring.dot(m_dy),
            0.5 * (m_t.dot(m_hessian.lazyProduct(m_t)) + m_jacobian.lazyProduct(m_t).cwiseAbs2().dot(m_sigma)),
            m_reduction, m_settings.tau};
        const std::array<Check, 2> isTooSmall = test.at(m_merit.rho, "τρ·red");
        if (allHold(isTooSmall)) {
            m_merit.rho = test.raised(m_merit.rho);
        }
        const std::optional<Check> isInexact =
            guardsMultipliers() ? std::optional(raiseAbove(m_nextDuals.norm())) : std::nullopt;
        m_descent = test.descent(m_merit.rho); // π (3.5)
        if (Phase* phase = m_context.record("penalty")) {
            test.describe(*phase, isTooSmall);
            if (isInexact) {
                describeExactness(*phase, *isInexact, m_nextDuals.norm());
            }
        }
    }

    /// Returns the test, which holds if ρ was raised.
    Check raiseAbove(double multiplierNorm) {
        const Check isInexact = compare("ρ", m_merit.rho, "<", "1.1‖û‖", leastRhoPerMultiplier * multiplierNorm);
        m_merit.rho = isInexact.holds ? raisedRhoPerMultiplier * multiplierNorm : m_merit.rho;
        return isInexact;
    }

    /// One step can reach the solution from afar.
    void raisePenaltyAtSolution() {
        const double norm = m_context.multipliers().cwiseQuotient(m_merit.scales).norm() * m_merit.objectiveScale;
        const Check isInexact = raiseAbove(norm);
        if (Phase* phase = isInexact.holds ? m_context.record("penalty") : nullptr) {
            describeExactness(*phase, isInexact, norm);
        }
    }

    void cutAtBoundary() {
        const double wanted = m_settings.muRule == MuRule::Linear ? m_settings.xi : std::min(m_settings.xi, m_merit.mu);
        m_slackShare = std::max(wanted, m_context.leastSlackShare()); // ξₖ (6.17)
        const StepLimit limit = fractionToBoundary(m_slacks, m_dy, 1.0 - m_slackShare, m_problem.inequalities);
        m_alpha = m_longestAlpha = limit.alpha;
        if (Phase* phase = m_context.record("boundary")) {
            phase->cutByBoundary(m_point.x, m_dx, limit.alpha, limit.constraint)
                .number(m_slackShare == wanted ? "slack_share" : "least_share", "ξₖ", m_slackShare);
            if (limit.constraint != noIndex) {
                phase->number("limit_slack", "yᵢ", m_slacks[limit.constraint])
                    .number("limit_change", "(d_y)ᵢ", m_dy[limit.constraint]);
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
        m_correction.resize(0);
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
        const Check staysNear =
            compare("‖r‖", residualNorm, "≤", "cap", m_settings.growthCap * std::max(1.0, m_residualNorm));
        if (isDefined && !(trial.merit <= trial.mostAllowed)) { // (3.4)
            trial.outcome = Trial::Outcome::TooLittleDecrease;
        } else if (isDefined && m_settings.growthCap > 0.0 && !staysNear.holds) {
            trial.outcome = Trial::Outcome::ViolationGrows;
            trial.failed = staysNear;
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
        const Vector missed = m_trialResidual - m_residual - m_alpha * m_residualChange;
        m_leastNorm.solve(missed, qx, qy);
        qx.array() *= m_xScale.array();
        qy.array() *= m_slacks.array();
        m_trial.x += qx;
        m_trialSlacks += qy;
        const bool keepsSlacks = (m_trialSlacks.array() >= 0.5 * m_slackShare * m_slacks.array()).all();
        const bool isAccepted =
            keepsSlacks &&
            accepts(m_log.isActive() ? m_log.addBentCurve("corrected", 0, m_alpha, stacked({qx, qy})) : 0);
        if (Phase* phase = m_log.record("correct")) {
            const char* const failure = keepsSlacks
                                            ? "The correction does not help. $trial_sentence$"
                                            : "The correction would leave too little of a slack, so it is dropped.";
            phase->inX("correction", "qₓ", qx)
                .perConstraint("slack_correction", "q_y", qy)
                .perConstraint("missed", "a", missed)
                .arrow("correction", m_trial.x - qx, qx, Arrow::Role::Correction)
                .say(isAccepted ? "The correction makes up for what the linearised constraints missed. Its merit, "
                                  "$trial_merit$, passes, so the step keeps its length."
                                : failure);
        }
        m_correction = isAccepted && m_log.isActive() ? qx : Vector();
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
            phase->flag(Event::HessianModified, secant != SecantResult::Updated)
                .inX("next", "new x", m_trial.x)
                .number("next_omega", "new ω", m_damping);
            if (m_correction.size() > 0) {
                phase->inX("correction", "qₓ", m_correction);
            }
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
    Vector m_px, m_py, m_residualChange, m_t, m_dx, m_dy, m_nextDuals, m_work, m_modelGradient;
    Vector m_correction; ///< if one was accepted, and the run is recorded
    Point m_trial;
    Vector m_trialSlacks, m_testedSlacks, m_trialResidual;
    double m_residualNorm = 0.0, m_stationarity = infinity, m_slackShare = 0.0, m_reduction = 0.0, m_descent = 0.0;
    double m_alpha = 0.0, m_longestAlpha = 0.0, m_startMerit = 0.0, m_noise = 0.0;
    double m_plainError = infinity; ///< E(0)
    bool m_solvedBarrierProblem = false;
    DampedLeastNorm m_leastNorm;
    ReducedNewton m_newton;
    SearchLog m_log;
};

} // namespace
} // namespace innerpath::null_space

innerpath::Method innerpath::nullSpaceMethod() {
    return {.name = "null-space",
            .summary = "Splits each step into a part that reduces the violation and a part that lowers the objective. "
                       "It starts anywhere, and recognises infeasible and degenerate problems.",
            .source = "Liu and Yuan, A null-space primal-dual interior-point algorithm for nonlinear optimization with "
                      "nice convergence properties (2010)",
            .options = ownMethodOptions<null_space::Settings>(UnitsMode::Auto),
            .steps = withUnitsStep(null_space::steps()),
            .symbols = null_space::symbols(),
            .createSolver = makeSolver<null_space::NullSpaceSolver>};
}
