#pragma once

#include "core/problem/problem.h"

namespace innerpath {

/// A box around the region that the inequalities leave, or else around a closed equality, found along rays from a point
/// of it. Empty if neither closes within the reach, if it is thin, or if the problem has over three variables or is
/// costly. It is an estimate for framing pictures, and may miss parts.
[[nodiscard]] std::vector<Interval> feasibleExtent(const Problem& problem, const Vector& inside, const Vector& reach);

} // namespace innerpath
