#include "core/methods/null_space/additions.h"

namespace innerpath::null_space {
namespace {

/// ω falls tenfold after a full step, and rises tenfold after one below this length.
constexpr double poorStep = 0.1;
constexpr Interval dampings{1e-10, 1e4};
/// As a fraction of max(1, |xⱼ|), a move that no printed digit shows.
constexpr double idleMove = 1e-12;
/// A step is short if the line search cuts it to this fraction or less. So many in a row are no accident.
constexpr double shortStep = 0.25;
constexpr int telltaleShortSteps = 3;
constexpr double maxDualsPerFit = 1e6;
/// The Maratos effect halves a step a few times, and passes by itself. This cut is far deeper.
constexpr double tinyStep = 0.01;

} // namespace

void adaptDamping(double alpha, State& state) {
    state.damping = std::clamp(alpha == 1.0 ? state.damping / 10.0 : state.damping * (alpha < poorStep ? 10.0 : 1.0),
                               dampings.lower, dampings.upper);
}

void relaxBeta(const Settings& settings, double alpha, double cut, double shift, State& state) {
    if (state.betaFraction > 1.0) {
        state.betaFraction = cut == 1.0 ? std::max(1.0, 0.1 * state.betaFraction) : state.betaFraction;
        return;
    }
    const bool isHeldBack =
        settings.relaxesBeta && alpha == 1.0 && shift > 0.0 && shift <= state.betaFraction * settings.beta;
    state.betaFraction = isHeldBack ? 0.1 * state.betaFraction : std::min(1.0, state.betaFraction / alpha);
}

std::optional<Refit> refitDuals(const Setup& setup, const Linearisation& at, const NewtonModel& model, State& state) {
    const IndexList& equalities = setup.problem.equalities;
    const double size = maxNorm(state.duals);
    if (!setup.settings.refitsDuals || equalities.empty() || !(size > maxDualsPerFit)) {
        return std::nullopt;
    }
    Vector fitted = state.duals;
    fitted(equalities).setZero();
    const Vector imbalance = at.gradient + at.jacobian.transpose() * fitted;
    fitted(equalities) = -(model.newton.pseudoInverse().transpose() * imbalance);
    const Check isTooLarge =
        compare("‖u‖∞", size, ">", "1e6·max(1, ‖fit‖∞)", maxDualsPerFit * std::max(1.0, maxNorm(fitted)));
    if (!isTooLarge.holds) {
        return std::nullopt;
    }
    state.duals = fitted;
    return Refit{std::move(fitted), isTooLarge};
}

std::optional<Brake> raiseBeta(const Settings& settings, const RangeStep& range, const NewtonModel& model,
                               const Direction& direction, double cut, State& state) {
    const Vector& t = direction.null;
    if (!settings.raisesBeta || cut > tinyStep || range.x.isZero(0.0) || state.shortSteps < telltaleShortSteps ||
        !(t.norm() > range.x.norm())) {
        return std::nullopt;
    }
    const double curvature =
        (t.dot(model.shifted * t) + direction.nullChange.cwiseAbs2().dot(model.sigma)) / t.squaredNorm();
    const double beta = curvature / cut;
    if (!(beta > state.betaFraction * settings.beta) || !std::isfinite(beta / settings.beta)) {
        return std::nullopt;
    }
    state.betaFraction = beta / settings.beta;
    return Brake{curvature, cut, beta};
}

void countIdleIterations(const Vector& next, bool hasBarrierFallen, State& state) {
    const Vector& x = state.point.x;
    const bool hasMoved = ((next - x).array().abs() > idleMove * x.array().abs().max(1.0)).any();
    state.idleIterations = hasMoved || hasBarrierFallen ? 0 : state.idleIterations + 1;
    state.hasStepped = true;
}

/// Where ρ far exceeds a multiplier, the merit overprices that constraint's curvature and refuses good steps.
/// A scale only falls, and only while the constraint's own size stays above 1, so this happens finitely often.
IndexList rescale(const Setup& setup, const Vector& xScale, double cut, State& state) {
    constexpr double factor = 10.0;
    state.shortSteps = cut <= shortStep ? state.shortSteps + 1 : 0;
    IndexList rescaled;
    if (!setup.settings.rescales || state.shortSteps < telltaleShortSteps) {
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
