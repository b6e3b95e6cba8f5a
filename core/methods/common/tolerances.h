#pragma once

// Thresholds that several methods share. They only decide when a method stops, and what it then claims: the judge
// checks each claim by tests that do not depend on units.
namespace innerpath::tolerances {

/// Multipliers this many times the objective's gradient leave it in their last four digits.
inline constexpr double divergedMultipliers = 1e12;
/// A penalty beyond this leaves no digit of the objective in the merit function.
inline constexpr double largestPenalty = 1e20;
/// An objective below this has fallen without limit, as in Ipopt.
inline constexpr double plungedObjective = -1e20;
/// Times the start's size: iterates that have run off, and those that are far enough to watch.
inline constexpr double divergedIterates = 1e10;
inline constexpr double farIterates = 1e6;
/// In so many iterations in a row, a pause is no accident.
inline constexpr int patience = 10;
/// As a fraction of 1 + ‖x‖, a move that is only some tens of roundings.
inline constexpr double negligibleMove = 1e-14;
/// A slack below this is nearly 0: the stop test's own tolerance is not much smaller.
inline constexpr double collapsedSlack = 1e-7;
/// A slope of the violation below this fraction of its terms suggests that it is stationary.
inline constexpr double slightSlope = 1e-6;
/// The least cosine between a step and the change of the gradient that a secant update can divide by.
inline constexpr double minSecantCosine = 1e-8;
/// Roundings that a sum of a few terms may be off by.
inline constexpr double roundingsOfSum = 10.0;
/// μ need not fall below this fraction of the KKT error that the run aims for, since λᵢcᵢ ≈ μ is part of that error.
inline constexpr double targetPerLeastMu = 10.0;

} // namespace innerpath::tolerances
