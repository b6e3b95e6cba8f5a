#include "core/methods/filter/restoration.h"

#include "core/methods/common/stop_tests.h"

namespace innerpath::filter {
namespace {

/// κ_resto.
constexpr double returnFraction = 0.9;
/// The phase starts with θ = 0, which tells nothing of its size, so its θ_max is generous.
constexpr double maxRestorationViolation = 1e8;
/// Of the tolerance: a violation that leaves the phase nothing to do.
constexpr double negligibleFraction = 1e-2;
/// If a z comes back larger, the phase has left nothing of the old estimates, and all start again from 1.
constexpr double largestReturnedZ = 1e3;

} // namespace

Outcome obstacleToRestoration(const Setup& setup, const State& state, const char* failure, double alpha) {
    const BarrierSubproblem& regular = state.regular;
    const bool canHelp = state.restoration
                             ? state.restoration->hasStepped
                             : setup.settings.restores && regular.pairAt(state.point, regular.v).violation >
                                                              negligibleFraction * setup.context.targetTolerance();
    if (canHelp) {
        return std::nullopt;
    }
    return Stop{state.restoration ? Status::Infeasible : Status::Stalled, failure,
                collapsedSlacks(setup.problem, state.slacks()), alpha};
}

void beginRestoration(const Setup& setup, State& state) {
    BarrierSubproblem& regular = state.regular;
    const FilterEntry entry = entryAt(setup.settings, state.point, regular, regular.v);
    regular.filter.add(entry);

    const Index count = regular.v.size();
    const double largest = maxNorm(regular.problem.residual(state.point, regular.v));
    Restoration restoration{{}, returnFraction * entry.pair.violation, returnFraction * largest};
    BarrierSubproblem& subproblem = restoration.subproblem;
    subproblem.problem = regular.problem.restoring(state.point.x, setup.settings.damping);
    subproblem.mu = std::max(regular.mu, largest);
    subproblem.v.setZero(3 * count);
    subproblem.z.setZero(3 * count);
    subproblem.v.head(count) = regular.v;
    subproblem.z.head(count) = regular.z.cwiseMin(BarrierProblem::elasticCost);
    subproblem.u.setZero(count);
    subproblem.filter = firstFilter(0.0, maxRestorationViolation);
    resetElastics(state.point, restoration);
    state.restoration = std::move(restoration);
}

void resetElastics(const Point& point, Restoration& restoration) {
    BarrierSubproblem& subproblem = restoration.subproblem;
    const Index count = point.c.size();
    for (const Index i : subproblem.problem.equations) {
        // p − n = r and μ/p + μ/n = 2ρ. The smaller of the two is written so that nothing cancels.
        const double residual =
            subproblem.problem.scales[i] * point.c[i] + subproblem.problem.relaxation[i] - subproblem.v[i];
        const double fraction = subproblem.mu / BarrierProblem::elasticCost;
        const double smaller =
            0.5 * fraction * (1.0 + fraction / (std::hypot(fraction, residual) + std::abs(residual)));
        subproblem.v[count + i] = smaller + std::max(residual, 0.0);
        subproblem.v[2 * count + i] = smaller + std::max(-residual, 0.0);
        for (const Index entry : {count + i, 2 * count + i}) {
            subproblem.z[entry] = subproblem.mu / subproblem.v[entry];
        }
    }
    subproblem.filter.entries.clear();
    restoration.hasStepped = false;
}

ReturnTest testReturn(const Settings& settings, const State& state, const Restoration& restoration) {
    const FilterPair pair = state.regular.pairAt(state.point, state.slacks());
    const double largest = maxNorm(state.regular.problem.residual(state.point, state.slacks()));
    const Check isLargestLess = compare("‖r‖∞", largest, "≤", "0.9·‖r_R‖∞", restoration.returnResidual);
    const Check isLessViolated = compare("θ", pair.violation, "≤", "0.9·θ_R", restoration.returnViolation);
    return {pair, settings.restoresTheta() ? std::optional(isLessViolated) : std::nullopt,
            settings.restoresLargest ? std::optional(isLargestLess) : std::nullopt,
            objectionsOf(state.regular.filter, pair)};
}

void endRestoration(const Setup& setup, State& state) {
    BarrierSubproblem& regular = state.regular;
    const Vector slacks = state.slacks();
    const Vector stepOfV = slacks - regular.v;
    const Vector change = stepOfZ(regular, stepOfV);
    regular.z += maxStepToBoundary(setup, regular, stepOfV, change).dualAlpha * change;
    if (!(maxNorm(regular.z) <= largestReturnedZ)) {
        regular.z(regular.problem.positives).setOnes();
    }
    regular.v = slacks;
    regular.u.setZero();
    regular.tinySteps = 0;
    keepNearCentre(regular);
    state.restoration.reset();
}

} // namespace innerpath::filter
