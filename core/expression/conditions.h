#pragma once

#include "core/expression/graph.h"

// If-then-else in a graph. A condition is a node that is 1 where it holds, and −1 elsewhere. So `and` is a minimum,
// `or` a maximum, and `not` a negation.
namespace innerpath {

/// The relation is one of <, <=, =, !=, >= and >.
[[nodiscard]] NodeId conditionNode(Graph& graph, NodeId left, std::string_view relation, NodeId right);
/// The branch that is not taken may be undefined.
[[nodiscard]] NodeId choiceNode(Graph& graph, NodeId condition, NodeId ifTrue, NodeId ifFalse);

} // namespace innerpath
