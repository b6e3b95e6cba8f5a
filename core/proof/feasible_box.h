#pragma once

#include "core/problem/problem.h"
#include "core/proof/enclosure.h"

namespace innerpath {

/// The values that each function may take at a feasible point whose minimised objective is at most `maxObjective`.
[[nodiscard]] Enclosures feasibleRanges(const Problem& problem, double maxObjective);

/// A box that is proved to hold all such points. It is unbounded if no bound is found. Nothing if there are proved to
/// be none. For a few variables only.
[[nodiscard]] std::optional<Enclosures> encloseFeasibleSet(const Problem& problem, double maxObjective = infinity);

} // namespace innerpath
