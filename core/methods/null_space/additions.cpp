#include "core/methods/null_space/additions.h"

namespace innerpath::null_space {
namespace {

/// ω falls tenfold after a full step, and rises tenfold after one below this length.
constexpr double poorStep = 0.1;
constexpr Interval dampings{1e-10, 1e4};
/// As a fraction of max(1, |xⱼ|), a move that no printed digit shows.
constexpr double idleMove = 1e-12;
constexpr int shortStepsBeforeRescaling = 3;

} // namespace

void adaptDamping(double alpha, State& state) {
    state.damping = std::clamp(alpha == 1.0 ? state.damping / 10.0 : state.damping * (alpha < poorStep ? 10.0 : 1.0),
                               dampings.lower, dampings.upper);
}

void relaxBeta(const Settings& settings, double alpha, double shift, State& state) {
    const bool isHeldBack =
        settings.relaxesBeta && alpha == 1.0 && shift > 0.0 && shift <= state.betaFraction * settings.beta;
    state.betaFraction = isHeldBack ? 0.1 * state.betaFraction : std::min(1.0, state.betaFraction / alpha);
}

void countIdleIterations(const Vector& next, bool hasBarrierFallen, State& state) {
    const Vector& x = state.point.x;
    const bool hasMoved = ((next - x).array().abs() > idleMove * x.array().abs().max(1.0)).any();
    state.idleIterations = hasMoved || hasBarrierFallen ? 0 : state.idleIterations + 1;
    state.hasStepped = true;
}

/// Where ρ far exceeds a multiplier, the merit overprices that constraint's curvature and refuses good steps.
/// A scale only falls, and only while the constraint's own size stays above 1, so this happens finitely often.
IndexList rescale(const Setup& setup, const Vector& xScale, bool wasStepShort, State& state) {
    constexpr double factor = 10.0;
    state.shortSteps = wasStepShort ? state.shortSteps + 1 : 0;
    IndexList rescaled;
    if (!setup.settings.rescales || state.shortSteps < shortStepsBeforeRescaling) {
        return rescaled;
    }
    for (Index i = 0; i < state.slacks.size(); ++i) {
        const double reach = maxNorm(state.point.jacobian.row(i).transpose().cwiseProduct(xScale));
        const double size = std::max(state.slacks[i], state.merit.scales[i] * reach);
        if (!setup.problem.constraints[i].isAffine && size > factor &&
            factor * std::abs(state.duals[i]) < state.merit.rho) {
            state.merit.scales[i] /= factor;
            state.slacks[i] /= factor;
            state.duals[i] *= factor;
            rescaled.push_back(i);
        }
    }
    return rescaled;
}

} // namespace innerpath::null_space
