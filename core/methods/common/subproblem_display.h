#pragma once

#include "core/methods/common/subproblem.h"

namespace innerpath {

// What the Step panel and the picture show of an inner iteration.

[[nodiscard]] const StepSpec& innerSearchStep();
[[nodiscard]] const StepSpec& innerUpdateStep();
/// The formulas of the step `newton`, after those that give λ̂ and Σ.
[[nodiscard]] std::vector<std::string_view> withInnerStepFormulas(std::vector<std::string_view> own);
[[nodiscard]] std::vector<Symbol> withSubproblemSymbols(std::vector<Symbol> own);

void showInnerStep(SolveContext& context, const StepSpec& spec, const Point& point, const Subproblem& subproblem,
                   const InnerStep& step);
/// The search, and the move if a trial passed. That is inner iteration `inner` of outer iteration `outer`.
void showInnerMove(SolveContext& context, const InnerStep& step, InnerSearch& search, Index outer, Index inner);

} // namespace innerpath
