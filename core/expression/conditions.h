#pragma once

#include "core/expression/graph.h"

// If-then-else in a graph. A condition is a node that is 1 where it holds, and −1 elsewhere. So `not` is a negation.
namespace innerpath {

/// The relation is one of <, <=, =, !=, >= and >.
[[nodiscard]] NodeId conditionNode(Graph& graph, NodeId left, std::string_view relation, NodeId right);
/// `and` and `or`. Where the first condition decides, the second may be undefined.
[[nodiscard]] NodeId bothNode(Graph& graph, NodeId first, NodeId second);
[[nodiscard]] NodeId eitherNode(Graph& graph, NodeId first, NodeId second);
/// The branch that is not taken may be undefined.
[[nodiscard]] NodeId choiceNode(Graph& graph, NodeId condition, NodeId ifTrue, NodeId ifFalse);

} // namespace innerpath
