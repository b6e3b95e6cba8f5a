#pragma once

#include "core/methods/augmented_lagrangian/steps.h"

namespace innerpath::augmented_lagrangian {

// What the Step panel and the picture show of each step, from its result. With recording off, none does anything.

[[nodiscard]] std::vector<StepSpec> steps();
[[nodiscard]] std::vector<Symbol> symbols();

void showTest(SolveContext& context, const State& state);
/// Once the state has the new parameters.
void show(const Setup& setup, const State& state, const OuterUpdate& update);
void show(SolveContext& context, const State& state, const Subproblem& subproblem, const InnerStep& step);

} // namespace innerpath::augmented_lagrangian
