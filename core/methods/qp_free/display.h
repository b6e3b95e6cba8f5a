#pragma once

#include "core/methods/qp_free/steps.h"

// What the Step panel and the picture show of each step, from its result. With recording off, none does anything.

namespace innerpath::qp_free {

[[nodiscard]] std::vector<StepSpec> steps();
[[nodiscard]] std::vector<Symbol> symbols();

void show(SolveContext& context, const SignedConstraints& constraints, const WorkingSet& set);
void show(SolveContext& context, const State& state, const SignedConstraints& constraints, const HessianChoice& choice);
void showPlain(SolveContext& context, const State& state, const SignedConstraints& constraints, const WorkingSet& set,
               const Matrix& hessian, const PrimalDual& plain);
void show(SolveContext& context, const State& state, const WorkingSet& set, const Tilt& tilt);
void showUnitStep(SolveContext& context, Search& search);
void show(SolveContext& context, const Vector& end, const WorkingSet& set, const Correction& correction);
void showUpdate(SolveContext& context, const State& state, const Vector& next);
void showPenalty(SolveContext& context, std::span<const Check> conditions);
void show(SolveContext& context, const Arc& arc, Search& search);
void showLeash(SolveContext& context, const Check& isAway);

} // namespace innerpath::qp_free
