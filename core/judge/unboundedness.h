#pragma once

#include "core/problem/evaluator.h"

// Evidence that the objective has no bound. `sizes` holds a typical magnitude of each variable.
namespace innerpath {

/// Whether feasible points lead on from x, away from the start, over 30 powers of ten or until the numbers give out,
/// with the objective improving about as much in each.
[[nodiscard]] bool improvesWithoutLimit(Evaluator& evaluator, const Vector& start, const Vector& x,
                                        const Vector& sizes);

/// Whether the point is next to a singularity, towards which feasible points keep improving by undiminished amounts.
[[nodiscard]] bool improvesIntoSingularity(Evaluator& evaluator, const Point& point, const Vector& sizes);

} // namespace innerpath
