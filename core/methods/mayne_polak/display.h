#pragma once

#include "core/methods/mayne_polak/steps.h"

// What the Step panel and the picture show of each step, from its result. With recording off, none does anything.

namespace innerpath::mayne_polak {

[[nodiscard]] std::vector<StepSpec> steps();
[[nodiscard]] std::vector<Symbol> symbols();

void show(SolveContext& context, const State& state, const SignedConstraints& constraints, const Curvature& curvature);
void showPlain(SolveContext& context, const State& state, const SignedConstraints& constraints, const Matrix& hessian,
               const IndexList& rows, const PrimalDual& plain);
void show(SolveContext& context, const State& state, const Tilt& tilt);
void show(SolveContext& context, const State& state, const Vector& direction, const Correction& correction);
void show(SolveContext& context, const State& state, const Vector& next, const Update& update);
void showPenalty(SolveContext& context, std::span<const Check> conditions);
void show(SolveContext& context, const Arc& arc, Search& search);
void showLeash(SolveContext& context, const Check& isAway);

} // namespace innerpath::mayne_polak
