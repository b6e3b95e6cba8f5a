#pragma once

#include "core/problem/problem.h"

namespace innerpath {

/// Where a dragged point comes to rest: at a KKT point, a corner or a boundary, in that order, if one is within reach.
/// The reach is an ellipsoid with the given half axes. The point has few digits, and checkPoint() confirms what it is.
[[nodiscard]] Vector snappedPoint(const Problem& problem, const Vector& x, const Vector& reach);

} // namespace innerpath
