#pragma once

#include "core/methods/null_space/steps.h"

// What follows a step, and is not in the paper.

namespace innerpath::null_space {

/// Chooses ω for the next range step.
void adaptDamping(double alpha, State& state);
/// With `beta_relax`: on flat ground, β alone keeps the steps short. `shift` is this iteration's δ.
void relaxBeta(const Settings& settings, double alpha, double shift, State& state);
/// Before x moves.
void countIdleIterations(const Vector& next, bool hasBarrierFallen, State& state);
/// With `rescaling`, at the new x. Returns the constraints whose scales fell.
IndexList rescale(const Setup& setup, const Vector& xScale, bool wasStepShort, State& state);

} // namespace innerpath::null_space
