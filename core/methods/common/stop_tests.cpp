#include "core/methods/common/stop_tests.h"

namespace innerpath {
namespace {

bool isFar(const SolveContext& context, const Point& point) {
    return maxNorm(point.x) > 1e6 * context.startSize();
}

/// f < −1e20, unless each variable is only on its way to a bound.
bool hasPlunged(const Problem& problem, const Point& point) {
    for (Index j = 0; j < point.x.size() && point.f < -1e20; ++j) {
        const double room =
            point.gradient[j] > 0.0 ? point.x[j] - problem.bounds[j].lower : problem.bounds[j].upper - point.x[j];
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
           maxNorm(point.jacobian.transpose() * multipliers) <= 1e-4 * size &&
           maxNorm(multipliers.cwiseProduct(point.c)) <= 1e-4 * size;
}

} // namespace

Phase* assessAndRecord(SolveContext& context, const Point& point, const Vector& multipliers) {
    const Optimality& optimality = context.assess(point, multipliers);
    Phase* const phase = context.record("test");
    if (phase != nullptr) {
        phase->number("kkt_error", "KKT error", optimality.kktError)
            .number("violation", "violation", optimality.violation)
            .check("KKT error", optimality.kktError, "≤", "tol", context.tolerance())
            .say(optimality.isOptimal
                     ? "The KKT error, $kkt_error$, is within the tolerance: the run ends here."
                     : "This point is no solution yet: its KKT error is $kkt_error$ and its violation $violation$.");
    }
    return phase;
}

Outcome optimalOrDiverged(const SolveContext& context, const Point& point) {
    if (context.optimality().isOptimal) {
        return Stop{Status::Optimal};
    }
    if (hasPlunged(context.problem(), point) || maxNorm(point.x) > 1e10 * context.startSize()) {
        return Stop{Status::Unbounded,
                    "the iterates diverge; the problem may be unbounded, or the method may have lost its way"};
    }
    return std::nullopt;
}

IndexList collapsedSlacks(const Problem& problem, const Vector& slacks) {
    IndexList collapsed;
    for (const Index i : problem.inequalities) {
        if (slacks[i] < 1e-7) {
            collapsed.push_back(i);
        }
    }
    return collapsed;
}

Outcome DriftWatch::test(const SolveContext& context, const Point& point, const char* unboundedReason) const {
    if (context.optimality().isOptimal) {
        return Stop{Status::Optimal};
    }
    if (hasPlunged(context.problem(), point) || (isFar(context, point) && m_growthStreak >= 10)) {
        return Stop{Status::Unbounded, unboundedReason};
    }
    return isFritzJohnPoint(context, point, 1e8) ? Outcome(Stop{Status::Degenerate}) : std::nullopt;
}

Stop DriftWatch::classifyCollapse(const SolveContext& context, const Point& point, Stop stall,
                                  const char* unboundedReason) {
    if (isFritzJohnPoint(context, point, 1e4)) {
        return {Status::Degenerate};
    }
    return isFar(context, point) ? Stop{Status::Unbounded, unboundedReason} : std::move(stall);
}

} // namespace innerpath
