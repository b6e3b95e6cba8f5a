#include "core/methods/common/stop_tests.h"

#include "core/methods/common/tolerances.h"

namespace innerpath {
namespace {

/// What is left of the multipliers' pull, as a fraction of their size, where they count as cancelling.
constexpr double cancelledFraction = 1e-4;
/// Times the objective's gradient: multipliers that end a run by themselves, and those that explain a collapse.
constexpr double hugeMultipliers = 1e8;
constexpr double largeMultipliers = 1e4;

bool isFar(const SolveContext& context, const Point& point) {
    return maxNorm(point.x) > tolerances::farIterates * context.startSize();
}

/// f has plunged, unless each variable is only on its way to a bound.
bool hasPlunged(const Evaluator& evaluator, const Point& point) {
    for (Index j = 0; j < point.x.size() && point.f < tolerances::plungedObjective; ++j) {
        const Interval bounds = evaluator.boundsOf(j);
        const double room = point.gradient[j] > 0.0 ? point.x[j] - bounds.lower : bounds.upper - point.x[j];
        if (point.gradient[j] != 0.0 &&
            (std::isinf(room) || room < -1e-3 * std::abs(point.x[j]) || std::abs(point.gradient[j]) > 1e6 * -point.f)) {
            return true;
        }
    }
    return false;
}

/// Feasible, with multipliers above threshold·G that nearly cancel by themselves.
bool isFritzJohnPoint(const SolveContext& context, const Point& point, double threshold) {
    const Vector& multipliers = context.multipliers();
    const double size = maxNorm(multipliers);
    return context.optimality().isFeasible() && size > threshold * point.gradientScale() &&
           maxNorm(point.jacobian.transpose() * multipliers) <= cancelledFraction * size &&
           maxNorm(multipliers.cwiseProduct(point.c)) <= cancelledFraction * size;
}

} // namespace

Phase* showAssessment(SolveContext& context, const StepSpec& step, const Point& point) {
    Phase* const phase = context.record(step);
    if (phase != nullptr) {
        constexpr std::array<const char*, 4> sentences = {
            "The stop test is not met: the KKT error is $kkt_error$ and the violation $violation$.",
            "The KKT error is $kkt_error$, but the judge finds no KKT point near, so the method goes on.",
            "The KKT error is $kkt_error$, and a KKT point is near. The method continues, to get more correct digits.",
            "The KKT error is $kkt_error$. The run ends here, and the judge checks the point."};
        describeAssessment(*phase, context, point);
        const bool failsAnotherTest =
            context.assessment().state == ConvergenceState::NotYet && phase->checks.back().holds;
        phase->say(failsAnotherTest ? "The KKT error is $kkt_error$, but the rest of the stop test is not met: each "
                                      "λᵢ{c}ᵢ must also be small compared with {f}."
                                    : sentences[static_cast<std::size_t>(context.assessment().state)]);
    }
    return phase;
}

void describeAssessment(Phase& phase, const SolveContext& context, const Point& point) {
    const Point& typed = context.inTypedUnits(point);
    const Optimality& optimality = context.assessment().typedOptimality;
    const bool isEstimate = context.assessment().source == MultiplierSource::Estimate;
    phase.number("kkt_error", "KKT error", optimality.kktError)
        .number("violation", "violation", optimality.violation)
        .perConstraint("typed_constraints", "c", typed.c)
        .vector("typed_gradient", "∇f", typed.gradient)
        .smallMatrix("typed_jacobian", "∇c", typed.jacobian)
        .perConstraint(isEstimate ? "estimated_multipliers" : "typed_multipliers", isEstimate ? "λ, estimated" : "λ",
                       context.assessment().typedMultipliers)
        .vector("lagrangian_gradient", "∇L", typed.lagrangianGradient(context.assessment().typedMultipliers))
        .check(compare("KKT error", optimality.kktError, "≤", "tol", context.tolerance()));
}

std::vector<std::string_view> withAssessmentFormulas(const std::vector<std::string_view>& own) {
    std::vector<std::string_view> formulas = {
        R"(\text{In your units: }∇f = $typed_gradient$)",
        "c = $typed_constraints$",
        "∇c = $typed_jacobian$",
        "λ = $typed_multipliers$",
        R"(λ = $estimated_multipliers$\quad\text{by a least-squares fit})",
        "∇L = ∇f - ∑λ_i∇c_i = $lagrangian_gradient$",
        R"(\text{violation} = $violation$)",
        R"($!inequalities$\text{dual} = ‖∇L‖_∞)",
        R"($?inequalities$\text{dual} = \max(‖∇L‖_∞, |λ_ic_i|, -λ_i)\quad\text{with }i\text{ over the inequalities})",
        R"(\text{KKT error} = \max\left(\text{violation}, \frac{\text{dual}}{\max(1, ‖∇f‖_∞)}\right) = $kkt_error$)"};
    formulas.insert(formulas.end(), own.begin(), own.end());
    return formulas;
}

Outcome claimed(SolveContext& context, Status claim, bool isIndicated) {
    return isIndicated && context.mayClaim(claim) ? Outcome(Stop{claim}) : std::nullopt;
}

Outcome optimalOrDiverged(SolveContext& context, const Point& point) {
    if (context.optimality().isOptimal) {
        return Stop{Status::Optimal};
    }
    return claimed(context, Status::Unbounded,
                   hasPlunged(context.evaluator(), point) ||
                       maxNorm(point.x) > tolerances::divergedIterates * context.startSize());
}

Outcome degenerateIfDiverged(SolveContext& context, double multiplierSize, double gradientScale) {
    return claimed(context, Status::Degenerate,
                   context.optimality().isFeasible() &&
                       multiplierSize > tolerances::divergedMultipliers * gradientScale);
}

Outcome atIterationLimit(const SolveContext& context) {
    return context.isAtIterationLimit() ? Outcome(Stop{Status::IterationLimit}) : std::nullopt;
}

bool seemsInfeasible(const SolveContext& context, const Point& point) {
    const Vector violated = violatedParts(context.problem(), point.c);
    return !context.optimality().isFeasible() &&
           (point.jacobian.transpose() * violated).norm() <= tolerances::slightSlope * violated.norm();
}

IndexList collapsedSlacks(const Problem& problem, const Vector& slacks) {
    IndexList collapsed;
    for (const Index i : problem.inequalities) {
        if (slacks[i] < tolerances::collapsedSlack) {
            collapsed.push_back(i);
        }
    }
    return collapsed;
}

Outcome DriftWatch::test(SolveContext& context, const Point& point) const {
    if (context.optimality().isOptimal) {
        return Stop{Status::Optimal};
    }
    const bool runsAway =
        hasPlunged(context.evaluator(), point) || (isFar(context, point) && m_growthStreak >= tolerances::patience);
    const Outcome stop = claimed(context, Status::Unbounded, runsAway);
    return stop ? stop : claimed(context, Status::Degenerate, isFritzJohnPoint(context, point, hugeMultipliers));
}

Stop DriftWatch::classifyCollapse(const SolveContext& context, const Point& point, const char* reason) {
    if (isFritzJohnPoint(context, point, largeMultipliers)) {
        return {Status::Degenerate, reason};
    }
    return {isFar(context, point) ? Status::Unbounded : Status::Stalled, reason};
}

} // namespace innerpath
