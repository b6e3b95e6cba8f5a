#pragma once

#include "core/problem/evaluator.h"

// Constraints that touch have no multipliers in general. `sizes` holds a typical magnitude of each variable.
namespace innerpath {

/// False if these multipliers are huge and cancel, no modest ones would do, and their constraints are not proved to
/// cross with independent gradients.
[[nodiscard]] bool areMultipliersBounded(Evaluator& evaluator, const Point& point, const Vector& multipliers,
                                         const Vector& sizes);

/// Constraints that touch next to the point, as far as rounding can tell, while no modest multipliers balance the
/// objective. Empty if there are none. The multipliers are a hint of which they are.
[[nodiscard]] IndexList touchingConstraints(Evaluator& evaluator, const Point& point, const Vector& multipliers,
                                            const Vector& sizes);

} // namespace innerpath
