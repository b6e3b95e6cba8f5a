// Armand, Gilbert and Jan-Jégou, A BFGS-IP algorithm for solving strongly convex optimization problems with feasibility
// enforced by an exact penalty approach (2002), Algorithms A_μ and A. Shifts s ≥ 0 move the boundary out to contain the
// start:
//     (3.18)   ψ = f − μ Σ ln wᵢ + σ‖s − r‖_P + τ(λᵀw − μ Σ ln λᵢwᵢ),     w = c(x) + s > 0,   λ > 0

#include "core/methods/bfgs_shift_declaration.h"
#include "core/methods/common/barrier_update.h"
#include "core/methods/common/kkt_system.h"
#include "core/methods/common/line_search.h"
#include "core/methods/common/secant.h"
#include "core/methods/common/stop_tests.h"
#include "core/methods/registry.h"
#include "core/text/strings.h"

namespace innerpath::bfgs_shift {
namespace {

double normOf(const Vector& vector, Norm norm) {
    if (norm == Norm::Two) {
        return vector.norm();
    }
    return norm == Norm::One ? vector.lpNorm<1>() : maxNorm(vector);
}

Norm dualOf(Norm norm) {
    if (norm == Norm::Two) {
        return norm;
    }
    return norm == Norm::One ? Norm::Infinity : Norm::One;
}

/// ψ (3.18).
struct Psi {
    double mu = 0.0;
    double sigma = 0.0;
    double tau = 0.0;
    Norm norm = Norm::Two;
    Vector target; ///< r

    [[nodiscard]] double at(const Point& point, const Vector& shifts, const Vector& multipliers) const {
        const Vector room = point.c + shifts;
        const double centring = multipliers.dot(room) - mu * multipliers.cwiseProduct(room).array().log().sum();
        return point.f - mu * room.array().log().sum() + sigma * normOf(shifts - target, norm) + tau * centring;
    }
};

constexpr double leastMu = 1e-16; ///< below it, μ is lost in the rounding of λ∘w

class BfgsShiftSolver final : public Solver {
public:
    explicit BfgsShiftSolver(SolveContext& context) : m_context(context), m_log(context) {}

    void configure(const Configuration& configuration) override {
        m_settings = configuration.settings<Settings>();
        m_psi.tau = m_settings.tau;
        m_psi.norm = m_settings.norm;
        m_psi.target = target();
    }

    Outcome start(const Vector& x) override {
        m_point.x = x;
        const bool isDefined = m_context.evaluator().complete(m_point);
        const Eigen::ArrayXd values = m_point.c;
        m_firstShifts = (values > 1e-10).select(0.0, m_settings.shift0 * values.abs().max(1.0) - values);
        m_shifts = m_firstShifts;
        m_multipliers.setConstant(values.size(), m_settings.lambda0);
        m_matrix.setIdentity(x.size(), x.size());
        setMu(m_settings.mu0);
        if (!isDefined) {
            return Stop{Status::EvaluationError};
        }
        if (Phase* phase = m_context.record("shift")) {
            phase->perConstraint("shifts", "s", m_shifts)
                .say(m_shifts.isZero(0.0)
                         ? "The start is strictly feasible, so no boundary needs a shift."
                         : "The boundaries that the start is not inside are shifted outwards, by $shifts$.");
        }
        return std::nullopt;
    }

    Outcome iterate() override {
        if (Outcome stop = test()) {
            return stop;
        }
        lowerBarrier();
        if (m_psi.mu < leastMu) {
            return collapse("μ has fallen below 1e-16");
        }
        if (!findDirection()) {
            return collapse("the direction is not finite");
        }
        raisePenalty();
        if (m_psi.sigma > 1e20) {
            return collapse("σ has grown past 1e20");
        }
        if (!search()) {
            return collapse("no step length lowers the merit function");
        }
        update();
        return std::nullopt;
    }

    [[nodiscard]] const Point& point() const override { return m_point; }
    [[nodiscard]] Penalties penalties() const override { return {m_psi.mu, m_psi.sigma}; }
    [[nodiscard]] MethodState state() const override {
        return {m_point.x, m_point.c + m_shifts, m_multipliers, penalties()};
    }

    /// The sum that seemsEmpty() finds stationary.
    [[nodiscard]] ViolationNorm violationNorm() const override {
        return {ViolationNorm::Kind::One, ViolationNorm::Kept::Nothing, m_multipliers};
    }

    [[nodiscard]] MeritModel merit() const override {
        MeritModel model{.name = "merit",
                         .form = MeritModel::Form::Shifts,
                         .normWeight = m_psi.sigma,
                         .shiftNorm = normOf(m_shifts - m_psi.target, m_psi.norm),
                         .centring = m_psi.tau};
        for (Index i = 0; i < m_shifts.size(); ++i) {
            model.terms.push_back({.constraint = i,
                                   .base = Ramp::level(m_shifts[i]),
                                   .barrier = m_psi.mu,
                                   .multiplier = Ramp::level(m_multipliers[i]),
                                   .isWall = true});
        }
        return model;
    }

    std::optional<std::string> apply(const StateChange& change, const Point& moved) override {
        Vector shifts = m_shifts;
        for (Index i = 0; i < shifts.size(); ++i) {
            shifts[i] = change.slacks.contains(i) ? change.slacks.at(i) - moved.c[i] : shifts[i];
            const std::string name = inQuotes(m_context.problem().constraints[i].title());
            if (shifts[i] < 0.0) {
                return "The slack of " + name + " is its value plus a shift, so it cannot be below that value.";
            }
            if (!(moved.c[i] + shifts[i] > 0.0)) {
                return "The iterate must stay inside the shifted boundary of " + name +
                       ". Raise its slack too, to move that boundary out.";
            }
        }
        m_point = moved;
        m_shifts = shifts;
        for (const auto& [i, multiplier] : change.multipliers) {
            m_multipliers[i] = multiplier;
        }
        setMu(change.mu.value_or(m_psi.mu));
        m_psi.sigma = change.rho.value_or(m_psi.sigma);
        return std::nullopt;
    }

private:
    /// r. Only `none` and `fast` are o(μ), as Theorem 5.5 needs; `linear` is the paper's own example.
    [[nodiscard]] Vector target() const {
        const double ratio = m_psi.mu / m_settings.mu0;
        const double power = m_settings.relaxation == Relaxation::Fast ? 1.5 : 1.0;
        return (m_settings.relaxation == Relaxation::None ? 0.0 : std::pow(ratio, power)) * m_firstShifts;
    }

    void setMu(double mu) {
        m_psi.mu = mu;
        m_psi.target = target();
        m_idleIterations = 0;
    }

    /// With u = λ/Σλ, x is stationary for the violation −uᵀc. For concave c, no feasible point lies within 1/closeness.
    [[nodiscard]] bool seemsEmpty(double closeness) const {
        if (m_context.optimality().isFeasible() || m_psi.sigma < 1e4 * m_point.gradientScale()) {
            return false;
        }
        const Vector weights = m_multipliers / m_multipliers.sum();
        const double weighted = weights.dot(m_point.c);
        return weighted < 0.0 && maxNorm(m_point.jacobian.transpose() * weights) <= closeness * -weighted;
    }

    Outcome test() {
        if (!m_point.gradient.allFinite() || !m_point.jacobian.allFinite()) {
            return Stop{Status::EvaluationError};
        }
        assessAndRecord(m_context, m_point, m_multipliers);
        if (Outcome stop = m_drift.test(m_context, m_point)) {
            return stop;
        }
        if (Outcome stop = claimed(m_context, Status::Infeasible, seemsEmpty(1e-4))) {
            return stop;
        }
        return m_context.isAtIterationLimit() ? Outcome(Stop{Status::IterationLimit}) : std::nullopt;
    }

    [[nodiscard]] Stop collapse(const char* reason) const {
        return seemsEmpty(1e-2) ? Stop{Status::Infeasible, reason}
                                : DriftWatch::classifyCollapse(m_context, m_point, reason);
    }

    /// Algorithm A, (5.1).
    void lowerBarrier() {
        const double stationarity = m_point.lagrangianGradient(m_multipliers).norm();
        const Eigen::ArrayXd products = (m_point.c + m_shifts).cwiseProduct(m_multipliers);
        const auto tests = [&] {
            const double tolerance = m_settings.epsFactor * std::min(m_psi.mu, std::pow(m_psi.mu, m_settings.epsPower));
            return std::array{compare("‖∇L‖", stationarity, "≤", "t", tolerance),
                              compare("‖w∘λ − μ‖", (products - m_psi.mu).matrix().norm(), "≤", "t", tolerance),
                              compare("‖s − r‖", normOf(m_shifts - m_psi.target, m_psi.norm), "≤", "t", tolerance)};
        };
        const std::array<Check, 3> before = tests();
        const Vector oldTarget = m_psi.target;
        // Rounding can keep the inner tests from ever holding.
        const Check hasStopped = compare("idle iterations", m_idleIterations, "≥", "", 3.0);
        const bool isIdle = hasStopped.holds;
        if (isIdle) {
            setMu(m_settings.muFactor * m_psi.mu);
        }
        const auto isSolvedAt = [&](double mu) {
            if (mu != m_psi.mu) {
                setMu(mu);
            }
            return mu >= leastMu && allHold(tests());
        };
        const double entered = m_psi.mu;
        const double lowered =
            loweredBarrier(entered, leastMu, isSolvedAt, [&](double mu) { return m_settings.muFactor * mu; });
        if (lowered != entered) {
            setMu(lowered);
        }
        if (Phase* phase = m_context.record("barrier")) {
            const char* const fall =
                isIdle ? "μ falls from $old_mu$ to $mu$: the iterates have stopped moving."
                       : "μ falls from $old_mu$ to $mu$: all three residuals are at most $inner_tolerance$.";
            phase->number("inner_tolerance", "t", before[0].rightValue)
                .perConstraint("room", "w", m_point.c + m_shifts)
                .perConstraint("shifts", "s", m_shifts)
                .perConstraint("target", "r", oldTarget)
                .check(before)
                .say(phase->has(Event::MuLowered)
                         ? fall
                         : "μ stays at $mu$ until all three residuals are at most $inner_tolerance$.");
            if (isIdle) {
                phase->check(hasStopped);
            }
            if (m_shifts.size() == 0) {
                phase->say("There is no inequality and so no barrier: μ has no part in the merit function.");
            }
        }
    }

    /// Step 1, (3.7)–(3.8).
    bool findDirection() {
        m_system.factor(m_matrix, m_point.jacobian, (m_point.c + m_shifts).cwiseQuotient(m_multipliers));
        m_direction = m_system.solve(-m_point.lagrangianGradient(m_multipliers),
                                     m_psi.mu * m_multipliers.cwiseInverse() - m_point.c - m_psi.target);
        m_shiftChange = m_psi.target - m_shifts;
        if (Phase* phase = m_direction.isFinite() ? m_context.record("direction") : nullptr) {
            phase->inX("dx", "dˣ", m_direction.step)
                .perConstraint("dlambda", "d^λ", m_direction.multipliers)
                .perConstraint("ds", "dˢ", m_shiftChange)
                .perConstraint("shifts", "s", m_shifts)
                .matrix("m", "M", m_matrix)
                .smallMatrix("jacobian", "A", m_point.jacobian)
                .vector("dual_residual", "∇L", m_point.lagrangianGradient(m_multipliers))
                .perConstraint("constraint_values", "c", m_point.c)
                .perConstraint("multipliers", "λ", m_multipliers)
                .perConstraint("target", "r", m_psi.target)
                .arrow("direction", m_point.x, m_direction.step, Arrow::Role::First)
                .ellipse("shape of M", m_matrix, m_point.x)
                .say(
                    m_shiftChange.isZero(0.0)
                        ? "A quasi-Newton step, with {M} in place of the Hessian."
                        : "A quasi-Newton step that also aims to pull the shifted boundary all the way to its target.");
            phase->levels = boundaries("target boundary", m_psi.target);
        }
        return m_direction.isFinite();
    }

    [[nodiscard]] static std::vector<ConstraintLevel> boundaries(const char* label, const Vector& shifts) {
        std::vector<ConstraintLevel> levels;
        for (Index i = 0; i < shifts.size(); ++i) {
            if (shifts[i] != 0.0) {
                levels.push_back({label, i, -shifts[i]});
            }
        }
        return levels;
    }

    /// Step 2.
    void raisePenalty() {
        const double needed = normOf(m_multipliers + m_direction.multipliers, dualOf(m_psi.norm)) + m_settings.sigmaBar;
        const Check isTooSmall = compare("σ", m_psi.sigma, "<", "σ*", needed);
        if (isTooSmall.holds) {
            m_psi.sigma = std::max(1.1 * m_psi.sigma, needed);
        }
        if (Phase* phase = m_context.record("penalty")) {
            phase->number("needed", "σ*", needed)
                .check(isTooSmall)
                .say(isTooSmall.holds ? "" : "σ stays at $rho$: the new multipliers ask for only $needed$.")
                .explainRho("the new multipliers ask for at least $needed$, and the rule takes the larger of that and "
                            "1.1 times the old value");
        }
    }

    /// ψ′ (Proposition 3.9).
    [[nodiscard]] double slope() const {
        const Eigen::ArrayXd room = m_point.c + m_shifts;
        const Eigen::ArrayXd lambda = m_multipliers;
        const Eigen::ArrayXd roomChange = m_point.jacobian * m_direction.step + m_shiftChange;
        return -m_direction.step.dot(m_matrix * m_direction.step) - (lambda / room * roomChange.square()).sum() -
               (m_multipliers + m_direction.multipliers).dot(m_shiftChange) -
               m_psi.sigma * normOf(m_shiftChange, m_psi.norm) -
               m_psi.tau * ((m_psi.mu - room * lambda).square() / (lambda * room)).sum();
    }

    /// Step 3, (3.22).
    bool search() {
        const double startMerit = m_psi.at(m_point, m_shifts, m_multipliers);
        const double descent = slope();
        const double slack =
            m_settings.guards
                ? 10.0 * machineEpsilon *
                      (std::abs(startMerit) + m_multipliers.dot(roundingReach(m_point.jacobian, m_point.x)))
                : 0.0;
        m_log.begin([&] {
            const auto along = [psi = m_psi](Evaluator& evaluator, const Vector& unknowns) {
                const Index count = psi.target.size();
                Point point;
                point.x = unknowns.head(unknowns.size() - 2 * count);
                evaluator.values(point);
                return psi.at(point, unknowns.segment(point.x.size(), count), unknowns.tail(count));
            };
            return LineSearch{along,
                              startMerit,
                              m_settings.omega * descent,
                              1.0,
                              {{"step", stacked({m_point.x, m_shifts, m_multipliers}),
                                stacked({m_direction.step, m_shiftChange, m_direction.multipliers})}}};
        });
        m_alpha = 1.0;
        while (m_alpha >= 1e-30 && !accepts(startMerit + m_settings.omega * m_alpha * descent + slack)) {
            m_alpha = m_context.allowsAnotherPass() ? m_alpha * m_settings.xi : 0.0;
        }
        if (Phase* phase = m_log.record("line-search")) {
            phase->number("slope", "ψ′", descent).perConstraint("shifts", "s", m_trialShifts);
        }
        return m_alpha >= 1e-30;
    }

    bool accepts(double mostAllowed) {
        m_trial.x = m_point.x + m_alpha * m_direction.step;
        m_trialShifts = m_psi.target - (1.0 - m_alpha) * m_shiftChange; // a unit step puts s exactly on r
        m_trialMultipliers = m_multipliers + m_alpha * m_direction.multipliers;
        const bool isDefined = m_context.evaluator().values(m_trial);
        Trial trial{.alpha = m_alpha, .x = {}, .mostAllowed = mostAllowed};
        for (Index i = 0; i < m_shifts.size() && trial.constraint == noIndex; ++i) {
            const bool crosses = m_trial.c[i] + m_trialShifts[i] <= 0.0;
            if (crosses || m_trialMultipliers[i] <= 0.0) {
                trial.outcome = crosses ? Trial::Outcome::CrossesWall : Trial::Outcome::MultiplierSign;
                trial.constraint = i;
                trial.failed = crosses ? compare("wᵢ", m_trial.c[i] + m_trialShifts[i], ">", "", 0.0)
                                       : compare("λᵢ", m_trialMultipliers[i], ">", "", 0.0);
            }
        }
        if (trial.constraint == noIndex) {
            trial.merit = m_psi.at(m_trial, m_trialShifts, m_trialMultipliers);
            const Trial::Outcome byMerit =
                trial.merit <= mostAllowed ? Trial::Outcome::Accepted : Trial::Outcome::TooLittleDecrease;
            trial.outcome = isDefined ? byMerit : Trial::Outcome::Undefined;
        }
        if (m_log.isActive()) {
            trial.levels = boundaries("this trial's boundary", m_trialShifts);
            m_log.add(trial, m_trial.x);
        }
        return trial.outcome == Trial::Outcome::Accepted;
    }

    /// Step 4, (3.23)–(3.24).
    void update() {
        m_context.evaluator().derivatives(m_trial);
        const Vector step = m_trial.x - m_point.x;
        const Vector change = lagrangianGradientChange(m_point, m_trial, m_trialMultipliers);
        const double curvature = change.dot(step);
        SecantResult result = SecantResult::Skipped;
        const double modelled = step.dot(m_matrix * step);
        const std::array isCurved = {compare("δᵀMδ", modelled, ">", "", 0.0),
                                     compare("γᵀδ", curvature, ">", "1e-8·‖γ‖‖δ‖", 1e-8 * change.norm() * step.norm())};
        if (allHold(isCurved)) {
            updateBroyden(m_matrix, step, change, 0.0);
            result = SecantResult::Updated;
        } else if (m_settings.damps && change.allFinite()) {
            result = updateDampedBfgs(m_matrix, step, change, 0.0);
        }
        if (curvature < -1e-10 * step.norm() *
                            (m_point.gradient.norm() + m_trialMultipliers.dot(m_point.jacobian.rowwise().norm()))) {
            m_context.warn("The Lagrangian curves downwards along step $k$, so the problem is not convex there. The "
                           "method's guarantees do not apply.");
        }
        m_context.reportStepLength(m_alpha);
        if (Phase* phase = m_context.record("bfgs")) {
            constexpr std::array<const char*, 3> sentences = {
                "{M} learns the curvature that was met along the step, γᵀδ = $curvature$.",
                "The step met too little curvature, γᵀδ = $curvature$, so the update is damped to keep {M} positive "
                "definite.",
                "The step met too little curvature, γᵀδ = $curvature$, so {M} is left as it is."};
            phase->vector("delta", "δ", step)
                .vector("gamma", "γ", change)
                .number("curvature", "γᵀδ", curvature)
                .matrix("m", "M", m_matrix)
                .number("modelled", "δᵀMδ", modelled)
                .inX("next", "new x", m_trial.x)
                .perConstraint("shifts", "s", m_trialShifts)
                .perConstraint("multipliers", "λ", m_trialMultipliers)
                .check(isCurved)
                .ellipse("shape of the new M", m_matrix, m_trial.x)
                .flag(Event::HessianModified, result != SecantResult::Updated)
                .say(sentences[static_cast<std::size_t>(result)]);
            if (result == SecantResult::Damped) {
                phase->number("damping_share", "θ", dampingShare(modelled, curvature));
            } else if (result == SecantResult::Skipped) {
                phase->number("skipped", "update skipped", 1.0);
            }
        }
        const bool isIdle = step.norm() <= 1e-14 * (1.0 + m_point.x.norm()) &&
                            (m_trialMultipliers - m_multipliers).norm() <= 1e-14 * (1.0 + m_multipliers.norm());
        m_idleIterations = isIdle ? m_idleIterations + 1 : 0;
        m_drift.noteMove(m_point.x, m_trial.x);
        std::swap(m_point, m_trial);
        m_shifts = m_trialShifts;
        m_multipliers = m_trialMultipliers;
    }

    SolveContext& m_context;
    Settings m_settings{};

    // Carried from one iteration to the next.
    Point m_point;
    Vector m_firstShifts, m_shifts, m_multipliers;
    Matrix m_matrix; ///< M
    Psi m_psi;
    int m_idleIterations = 0;
    DriftWatch m_drift;

    // Within an iteration.
    KktSystem m_system;
    PrimalDual m_direction;
    Vector m_shiftChange, m_trialShifts, m_trialMultipliers;
    Point m_trial;
    double m_alpha = 0.0;
    SearchLog m_log;
};

} // namespace
} // namespace innerpath::bfgs_shift

innerpath::Method innerpath::bfgsShiftMethod() {
    return {.name = "bfgs-shift",
            .summary = "For convex problems with inequalities only. It shifts the boundary out to contain any start, "
                       "then drives the shift to zero under an exact penalty. It uses no second derivatives.",
            .source = "Armand, Gilbert and Jan-Jégou, A BFGS-IP algorithm for solving strongly convex optimization "
                      "problems with feasibility enforced by an exact penalty approach (2002)",
            .penaltySymbol = "σ",
            .options = ownMethodOptions<bfgs_shift::Settings>(),
            .steps = withUnitsStep(bfgs_shift::steps()),
            .symbols = bfgs_shift::symbols(),
            .createSolver = makeSolver<bfgs_shift::BfgsShiftSolver>,
            .obstacle = [](const Problem& problem) -> std::string_view {
                return problem.equalities.empty() ? "" : "it takes inequalities only";
            }};
}
