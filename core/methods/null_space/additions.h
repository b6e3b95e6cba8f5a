#pragma once

#include "core/methods/null_space/steps.h"

// What follows a step, and is not in the paper.

namespace innerpath::null_space {

/// Chooses ω for the next range step.
void adaptDamping(double alpha, State& state);
/// With `beta_relax`: on flat ground, β alone keeps the steps short. `shift` is this iteration's δ. A β that was raised
/// falls again once the line search cuts nothing.
void relaxBeta(const Settings& settings, double alpha, double cut, double shift, State& state);
/// With `dual_refit`. The multipliers feed the Hessian, and the Hessian the next multipliers. Far from a solution that
/// loop can multiply them by a thousand in each iteration, and a fit without the Hessian breaks it.
struct Refit {
    Vector fitted; ///< u, with the least-squares multipliers of the equalities
    Check isTooLarge;
};
/// Nothing unless the multipliers were replaced.
std::optional<Refit> refitDuals(const Setup& setup, const Linearisation& at, const NewtonModel& model, State& state);

/// With `beta_raise`. A long null step leaves curved constraints, and the line search then cuts the range step with
/// it. A larger β shortens the null step alone.
struct Brake {
    double curvature; ///< of the model along the null step
    double cut;       ///< the fraction of the allowed step that the line search took
    double beta;      ///< for the next step
};
/// Nothing unless β was raised. Call it after rescale(), which counts the short steps.
std::optional<Brake> raiseBeta(const Settings& settings, const RangeStep& range, const NewtonModel& model,
                               const Direction& direction, double cut, State& state);

/// Before x moves.
void countIdleIterations(const Vector& next, bool hasBarrierFallen, State& state);
/// With `rescaling`, at the new x. Returns the constraints whose scales fell.
IndexList rescale(const Setup& setup, const Vector& xScale, double cut, State& state);

} // namespace innerpath::null_space
