#include "core/expression/conditions.h"

namespace innerpath {

NodeId conditionNode(Graph& graph, NodeId left, std::string_view relation, NodeId right) {
    const bool isReversed = relation == "<" || relation == ">=";
    NodeId excess = graph.apply(Op::Subtract, isReversed ? right : left, isReversed ? left : right);
    if (relation == "=" || relation == "!=") {
        excess = graph.apply(Op::Abs, excess);
    }
    const NodeId strict = graph.affine(graph.apply(Op::IfPositive, graph.constant(2.0), excess), 1.0, -1.0);
    return relation == "<" || relation == ">" || relation == "!=" ? strict : graph.apply(Op::Negate, strict);
}

NodeId bothNode(Graph& graph, NodeId first, NodeId second) {
    return graph.affine(graph.apply(Op::IfPositive, graph.affine(second, 1.0, 1.0), first), 1.0, -1.0);
}

NodeId eitherNode(Graph& graph, NodeId first, NodeId second) {
    const NodeId notFirst = graph.apply(Op::Negate, first);
    return graph.apply(Op::Negate, bothNode(graph, notFirst, graph.apply(Op::Negate, second)));
}

NodeId choiceNode(Graph& graph, NodeId condition, NodeId ifTrue, NodeId ifFalse) {
    const NodeId first = graph.apply(Op::IfPositive, ifTrue, condition);
    const NodeId second = graph.apply(Op::IfPositive, ifFalse, graph.apply(Op::Negate, condition));
    return graph.apply(Op::Add, first, second);
}

} // namespace innerpath
