// The plain line-search barrier method, after Nocedal and Wright, Numerical Optimization (2006), chapter 19. It has the
// two properties of the class that Wächter and Biegler (2000) defeat: (W1) each direction satisfies the linearised
// equalities, and (W2) the step is cut to stay inside the bounds. It has no restoration phase on purpose.
// Vectors have an entry per constraint, in the text's order; s and Σ are 0 on equalities.

#include "core/methods/common/barrier_merit.h"
#include "core/methods/common/barrier_update.h"
#include "core/methods/common/line_search.h"
#include "core/methods/common/penalty_update.h"
#include "core/methods/common/reduced_newton.h"
#include "core/methods/common/start.h"
#include "core/methods/common/stop_tests.h"
#include "core/methods/registry.h"
#include "core/methods/textbook_declaration.h"

namespace innerpath::textbook {
namespace {

class TextbookSolver final : public Solver {
public:
    explicit TextbookSolver(SolveContext& context) : m_context(context), m_problem(context.problem()), m_log(context) {}

    void configure(const Configuration& configuration) override { m_settings = configuration.settings<Settings>(); }

    Outcome start(const Vector& x) override {
        m_point.x = pushedInsideBounds(m_context.evaluator(), x, m_settings.push);
        const bool isDefined = m_context.evaluator().complete(m_point);
        m_merit = {1.0, Vector::Ones(m_point.c.size()), true, m_settings.mu0, m_settings.rho0};
        m_slacks = startingSlacks(m_problem, m_point.c, m_settings.s0);
        m_multipliers = inequalityIndicator(m_problem);
        if (!isDefined) {
            return Stop{Status::EvaluationError};
        }
        fitEqualityMultipliers(m_problem, m_point.gradient, m_point.jacobian, m_multipliers);
        if (Phase* phase = recordStart(m_context, x, m_point.x)) {
            phase->perConstraint("slacks", "s", m_slacks).perConstraint("multipliers", "λ", m_multipliers);
        }
        return std::nullopt;
    }

    Outcome iterate() override {
        m_merit.residual(m_problem, m_point.c, m_slacks, m_residual);
        m_residual = -m_residual; // r = c − s
        if (Outcome stop = test()) {
            return stop;
        }
        lowerBarrier();
        if (Outcome stop = newtonStep()) {
            return stop;
        }
        cutAtBoundary();
        raisePenalty();
        if (!search()) {
            return stuck("no step length lowers the merit function");
        }
        update();
        return std::nullopt;
    }

    [[nodiscard]] const Point& point() const override { return m_point; }
    [[nodiscard]] Penalties penalties() const override { return {m_merit.mu, m_merit.rho}; }
    [[nodiscard]] MeritModel merit() const override {
        MeritModel model = m_merit.model(m_problem, m_point, m_slacks, false);
        model.isAid = m_settings.search == Search::None;
        return model;
    }
    [[nodiscard]] MethodState state() const override {
        return {m_point.x, onInequalitiesOnly(m_problem, m_slacks), m_multipliers, penalties()};
    }

    std::optional<std::string> apply(const StateChange& change, const Point& moved) override {
        if (std::optional<std::string> refusal = editSlacks(m_problem, change, moved, m_slacks)) {
            return refusal;
        }
        for (const auto& [i, multiplier] : change.multipliers) {
            m_multipliers[i] = multiplier;
        }
        m_point = moved;
        m_merit.mu = change.mu.value_or(m_merit.mu);
        m_merit.rho = change.rho.value_or(m_merit.rho);
        m_collapsedSteps = 0;
        return std::nullopt;
    }

private:
    Outcome test() {
        assessAndRecord(m_context, m_point, m_multipliers);
        if (Outcome stop = optimalOrDiverged(m_context, m_point)) {
            return stop;
        }
        if (Outcome stop = claimed(m_context, Status::Degenerate,
                                   m_context.optimality().isFeasible() &&
                                       maxNorm(m_multipliers) > 1e12 * m_point.gradientScale())) {
            return stop;
        }
        if (m_collapsedSteps >= m_settings.stallCount) {
            return stuck(collapsedSlacks(m_problem, m_slacks).empty()
                             ? "the step length fell to α = $number$"
                             : "the step length fell to α = $number$ against $constraints$");
        }
        return m_context.isAtIterationLimit() ? Outcome(Stop{Status::IterationLimit}) : std::nullopt;
    }

    [[nodiscard]] Stop stuck(const char* reason) const {
        const Vector violated = violatedParts(m_problem, m_point.c);
        const bool isStationary = (m_point.jacobian.transpose() * violated).norm() <= 1e-6 * violated.norm();
        return {!m_context.optimality().isFeasible() && isStationary ? Status::Infeasible : Status::Stalled, reason,
                collapsedSlacks(m_problem, m_slacks), m_alpha};
    }

    void lowerBarrier() {
        const double withoutProducts =
            std::max(maxNorm(m_point.lagrangianGradient(m_multipliers)) / m_point.gradientScale(), maxNorm(m_residual));
        const Vector products = m_slacks.cwiseProduct(m_multipliers)(m_problem.inequalities);
        const auto error = [&](double mu) {
            return std::max(withoutProducts, maxNorm((products.array() - mu).matrix()));
        };
        double& mu = m_merit.mu;
        const double oldMu = mu;
        const double leastMu = m_context.aim() / 10.0;
        const auto testsAt = [&](double value) {
            return testBarrierProblem(value, leastMu, error(value), m_settings.theta);
        };
        mu = loweredBarrier(
            mu, leastMu, [&](double value) { return allHold(testsAt(value)); },
            [&](double value) {
                return std::max(leastMu, std::min(m_settings.chi * value, std::pow(value, m_settings.muPower)));
            });
        m_merit.rho = mu < oldMu ? m_settings.rho0 : m_merit.rho;
        if (Phase* phase = m_context.record("barrier")) {
            describeBarrierTests(*phase, m_problem, testsAt(oldMu));
            phase->vector("dual_residual", "∇L", m_point.lagrangianGradient(m_multipliers))
                .number("gradient_scale", "G", m_point.gradientScale())
                .perConstraint("r", "r", m_residual)
                .perConstraint("slacks", "s", m_slacks)
                .perConstraint("multipliers", "λ", m_multipliers)
                .explainRho(
                    m_problem.inequalities.empty()
                        ? "it starts again from ρ₀ each time that the error falls below a threshold, here $threshold$"
                        : "it starts again from ρ₀ whenever μ falls");
        }
    }

    /// (W1), in a form that also takes dependent equalities.
    Outcome newtonStep() {
        if (!m_context.evaluator().hessian(m_point.x, m_multipliers, m_hessian)) {
            return Stop{Status::EvaluationError};
        }
        const Matrix& jacobian = m_point.jacobian;
        const IndexList& equalities = m_problem.equalities;
        const IndexList& inequalities = m_problem.inequalities;
        m_sigma.setZero(m_slacks.size());
        m_centring.setZero(m_slacks.size());
        for (const Index i : inequalities) {
            m_sigma[i] = m_multipliers[i] / m_slacks[i];
            m_centring[i] = m_merit.mu / m_slacks[i];
        }
        if (!m_newton.factor(m_hessian, jacobian, m_sigma, equalities, 1e-8)) {
            return stuck("the Newton matrix is not finite");
        }
        if (Phase* phase = m_context.record("hessian")) {
            m_newton.describe(*phase, m_point.x, m_hessian);
            phase->smallMatrix("jacobian", "J", jacobian).perConstraint("sigma_diagonal", "Σ", m_sigma);
        }
        m_hessian.diagonal().array() += m_newton.shift();

        const Vector toEqualities = -m_newton.pseudoInverse() * Vector(m_residual(equalities));
        const Vector pull = m_centring - m_sigma.cwiseProduct(m_residual + jacobian * toEqualities);
        const Vector modelGradient = m_point.gradient + m_hessian * toEqualities - jacobian.transpose() * pull;
        m_newton.solve(modelGradient, m_dx);
        m_dx += toEqualities;
        m_ds = m_residual + jacobian * m_dx;
        m_missed = m_ds(equalities).norm();
        m_ds(equalities).setZero();
        Vector estimate = m_centring - m_sigma.cwiseProduct(m_ds);
        const Vector equalityPart = m_newton.pseudoInverse().transpose() *
                                    Vector(m_point.gradient + m_hessian * m_dx - jacobian.transpose() * estimate);
        estimate(equalities) = equalityPart;
        m_dMultipliers = estimate - m_multipliers;
        if (!m_dx.allFinite() || !m_ds.allFinite() || !estimate.allFinite()) {
            return stuck("the Newton step is not finite");
        }
        if (Phase* phase = m_context.record("newton")) {
            phase->inX("dx", "dₓ", m_dx)
                .perConstraint("ds", "d_s", m_ds)
                .perConstraint("estimate", "λ̂", estimate)
                .inX("target", "x + dₓ", m_point.x + m_dx)
                .matrix("jacobian", "J", jacobian)
                .vector("gradient", "∇f", m_point.gradient)
                .inX("to_equalities", "p", toEqualities)
                .vector("model_gradient", "b", modelGradient)
                .arrow("Newton step", m_point.x, m_dx, Arrow::Role::First)
                .linearised()
                .say(equalities.empty() ? "The Newton step aims at $target$, the minimum of the quadratic model."
                                        : "The Newton step aims at $target$, where the linearised equalities hold, "
                                          "even if that is outside the bounds.");
            constexpr double roundingOfResidual = 1e-8;
            if (m_missed > roundingOfResidual * (m_residual.norm() + jacobian.norm() * m_dx.norm())) {
                phase->say("The linearised equalities cannot all hold. The Newton step aims at $target$, which fits "
                           "them best.");
            }
            m_newton.describeModel(*phase, m_point.x + m_dx);
        }
        return std::nullopt;
    }

    /// (W2).
    void cutAtBoundary() {
        const double fraction = std::max(m_settings.tau, 1.0 - std::max(m_merit.mu, m_context.leastSlackShare()));
        const StepLimit limit = fractionToBoundary(m_slacks, m_ds, fraction, m_problem.inequalities);
        m_alpha = limit.alpha;
        m_dualAlpha = fractionToBoundary(m_multipliers, m_dMultipliers, fraction, m_problem.inequalities).alpha;
        if (Phase* phase = m_context.record("boundary")) {
            phase->cutByBoundary(m_point.x, m_dx, limit.alpha, limit.constraint)
                .number("alpha_z", "α_λ", m_dualAlpha)
                .number(m_merit.mu < m_context.leastSlackShare() && fraction > m_settings.tau ? "least_share"
                                                                                              : "slack_share",
                        "1 − τₖ", 1.0 - fraction)
                .linearised();
            if (limit.constraint != noIndex) {
                phase->number("limit_slack", "sᵢ", m_slacks[limit.constraint])
                    .number("limit_change", "(d_s)ᵢ", m_ds[limit.constraint]);
            }
        }
    }

    void raisePenalty() {
        constexpr double share = 0.9;
        const DescentTest test{m_point.gradient.dot(m_dx) - m_centring.dot(m_ds),
                               0.5 * std::max(0.0, m_dx.dot(m_hessian * m_dx) + m_ds.cwiseAbs2().dot(m_sigma)),
                               m_residual.norm() - m_missed, share};
        const std::array<Check, 2> isTooSmall = test.at(m_merit.rho, "0.9·ρ·red");
        if (allHold(isTooSmall)) {
            m_merit.rho = test.raised(m_merit.rho);
        }
        m_descent = test.descent(m_merit.rho);
        if (Phase* phase = m_context.record("penalty")) {
            test.describe(*phase, isTooSmall);
        }
    }

    bool search() {
        const double startMerit = m_merit.value(m_problem, m_point.f, m_slacks, m_residual.norm());
        const double noise = m_merit.noise(startMerit, m_point);
        m_log.begin([&] {
            return LineSearch{m_merit.alongStep(false),
                              startMerit,
                              m_settings.sigma * m_descent,
                              m_alpha,
                              {{"step", stacked({m_point.x, m_slacks}), stacked({m_dx, m_ds})}}};
        });
        constexpr int mostTrials = 60;
        bool isAccepted = false;
        for (int count = 0; count < mostTrials && !isAccepted; ++count) {
            m_alpha *= count == 0 ? 1.0 : 0.5;
            m_trial.x = m_point.x + m_alpha * m_dx;
            m_trialSlacks = m_slacks + m_alpha * m_ds;
            const bool hasValues = m_context.evaluator().values(m_trial);
            m_merit.residual(m_problem, m_trial.c, m_trialSlacks, m_trialResidual);
            Trial trial{m_alpha,
                        {},
                        m_merit.value(m_problem, m_trial.f, m_trialSlacks, m_trialResidual.norm()),
                        startMerit + m_settings.sigma * m_alpha * m_descent + noise};
            const bool isDefined = hasValues && std::isfinite(trial.merit);
            if (isDefined && m_settings.search == Search::Merit && !(trial.merit <= trial.mostAllowed)) {
                trial.outcome = Trial::Outcome::TooLittleDecrease;
            } else if (!isDefined || !m_context.evaluator().derivatives(m_trial)) {
                trial.outcome = Trial::Outcome::Undefined;
            }
            isAccepted = trial.outcome == Trial::Outcome::Accepted;
            m_log.add(trial, m_trial.x);
        }
        m_log.record("search");
        return isAccepted;
    }

    void update() {
        for (Index i = 0; i < m_multipliers.size(); ++i) {
            m_multipliers[i] += (m_problem.constraints[i].isEquality ? m_alpha : m_dualAlpha) * m_dMultipliers[i];
        }
        m_slacks = m_trialSlacks;
        m_collapsedSteps = m_alpha < m_settings.stallAlpha ? m_collapsedSteps + 1 : 0;
        m_context.reportStepLength(m_alpha);
        if (Phase* phase = m_context.record("update")) {
            phase->inX("next", "new x", m_trial.x)
                .perConstraint("slacks", "s", m_slacks)
                .perConstraint("multipliers", "λ", m_multipliers)
                .number("collapsed", "collapsed steps in a row", static_cast<double>(m_collapsedSteps))
                .say(m_collapsedSteps > 0 ? "The step length is below $stall_alpha$: this is collapsed step "
                                            "$collapsed$ of the $stall_count$ that end the run."
                                          : "The iterate moves to $next$.");
        }
        std::swap(m_point, m_trial);
    }

    SolveContext& m_context;
    const Problem& m_problem;
    Settings m_settings{};

    // Carried from one iteration to the next.
    Point m_point;
    Vector m_slacks; ///< for a kept bound its distance, stored so that rounding cannot make it vanish
    Vector m_multipliers;
    BarrierMerit m_merit;
    Index m_collapsedSteps = 0;
    double m_alpha = notANumber;

    // Within an iteration.
    Vector m_residual, m_sigma, m_centring, m_dx, m_ds, m_dMultipliers, m_trialSlacks, m_trialResidual;
    Matrix m_hessian;
    Point m_trial;
    double m_missed = 0.0; ///< ‖rE + JE·dx‖, which is 0 unless the linearised equalities contradict each other
    double m_dualAlpha = 0.0, m_descent = 0.0;
    ReducedNewton m_newton;
    SearchLog m_log;
};

} // namespace
} // namespace innerpath::textbook

innerpath::Method innerpath::textbookMethod() {
    return {.name = "textbook",
            .summary = "The plain line-search barrier method: Newton steps, cut short at the bounds. Good on ordinary "
                       "problems; it stalls where the Wächter–Biegler theorem says it must.",
            .source = "Nocedal and Wright, Numerical Optimization (2006), chapter 19",
            .options = ownMethodOptions<textbook::Settings>(),
            .steps = withUnitsStep(textbook::steps()),
            .symbols = textbook::symbols(),
            .createSolver = makeSolver<textbook::TextbookSolver>};
}
