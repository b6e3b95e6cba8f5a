#pragma once

#include "core/problem/problem.h"

namespace innerpath {

/// The inputs that occur only once in all of a problem, and there can meet their constraint whatever the others are.
/// Such a constraint binds nothing.
[[nodiscard]] std::vector<int> absorbingInputs(const Graph& graph, NodeId objective,
                                               const std::vector<Constraint>& constraints);

} // namespace innerpath
