#pragma once

#include "core/methods/one_sided/steps.h"

// What the Step panel and the picture show of the shared steps.
namespace innerpath::one_sided {

[[nodiscard]] const StepSpec& phaseOneStep();
/// The steps of the start, and then a method's own.
[[nodiscard]] std::vector<StepSpec> withInteriorStartSteps(const std::vector<StepSpec>& steps);
/// A method's own symbols, and those of the steps that both have.
[[nodiscard]] std::vector<Symbol> withOneSidedSymbols(std::vector<Symbol> own);

void show(SolveContext& context, const InteriorStart& start, const Point& point, const PhaseOnePass& pass);
void show(SolveContext& context, const State& state, const IndexList& touching, const Nudge& nudge);
void showSides(SolveContext& context, const State& state);

// For phases that a method has made with its own formulas.
void describe(Phase& phase, const State& state, const SignedConstraints& constraints, const Curvature& curvature);
/// After the stop tests: what went into the plain direction, and what they found.
void describeSystem(Phase& phase, const SolveContext& context, const State& state, const SignedConstraints& constraints,
                    const IndexList& rows);
/// Once ρ has been raised, if all the conditions hold.
void showPenalty(SolveContext& context, const StepSpec& step, std::span<const Check> conditions);
void showArcSearch(SolveContext& context, const StepSpec& step, const Arc& arc, Search& search);
/// Once ρ has been raised, if the trial has run away.
void showLeash(SolveContext& context, const StepSpec& step, const Check& isAway);

} // namespace innerpath::one_sided
