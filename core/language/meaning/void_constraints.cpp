#include "core/language/meaning/void_constraints.h"

#include <algorithm>

namespace innerpath {
namespace {

/// In which directions one input can drive a node without limit.
struct Reach {
    bool up = false;
    bool down = false;

    [[nodiscard]] Reach flipped() const { return {down, up}; }
};

/// Of a node, given that of the one operand which holds the input. Where in doubt, none.
Reach reachOf(const Graph& graph, const Node& node, NodeId operand, const Reach& reach) {
    const bool isFirst = node.a == operand;
    const NodeId other = isFirst ? node.b : node.a;
    const double constant = graph.isConstant(other) ? graph[other].value : 0.0;
    const Reach magnitude{reach.up || reach.down, false};
    switch (node.op) {
    case Op::Add:
    case Op::Cbrt:
    case Op::Sinh: return reach;
    case Op::Subtract: return isFirst ? reach : reach.flipped();
    case Op::Negate: return reach.flipped();
    case Op::Multiply:
    case Op::Divide:
        if (constant == 0.0 || !std::isfinite(constant) || (node.op == Op::Divide && !isFirst)) {
            return {};
        }
        return constant > 0.0 ? reach : reach.flipped();
    case Op::IntegerPower: return constant <= 0.0 ? Reach() : (std::fmod(constant, 2.0) == 0.0 ? magnitude : reach);
    case Op::Square:
    case Op::Abs:
    case Op::Cosh: return magnitude;
    case Op::Exp:
    case Op::Sqrt:
    case Op::Log: return {reach.up, false};
    default: return {};
    }
}

} // namespace

std::vector<int> absorbingInputs(const Graph& graph, NodeId objective, const std::vector<Constraint>& constraints) {
    struct Uses {
        int count = 0;
        NodeId user = 0;
        const Constraint* constraint = nullptr;
    };
    std::vector<Uses> uses(graph.size());
    std::vector<NodeId> roots = {objective};
    uses[objective].count = 2; // so no path ends there
    for (const Constraint& constraint : constraints) {
        roots.push_back(constraint.node);
        uses[constraint.node] = {uses[constraint.node].count + 1, 0, &constraint};
    }
    const std::vector<NodeId> nodes = graph.reachableFrom(roots);
    for (const NodeId id : nodes) {
        const Node& node = graph[id];
        if (!isLeaf(node.op)) {
            ++uses[node.a].count;
            uses[node.b].count += node.op < Op::Negate ? 1 : 0;
            uses[node.a].user = uses[node.b].user = id;
        }
    }
    std::vector<int> absorbing;
    for (const NodeId input : nodes) {
        Reach reach{graph[input].op == Op::Input, graph[input].op == Op::Input};
        NodeId id = input;
        for (; (reach.up || reach.down) && uses[id].count == 1 && uses[id].constraint == nullptr; id = uses[id].user) {
            reach = reachOf(graph, graph[uses[id].user], id, reach);
        }
        if (reach.up && uses[id].count == 1 && (reach.down || !uses[id].constraint->isEquality)) {
            absorbing.push_back(graph[input].a);
        }
    }
    return absorbing;
}

} // namespace innerpath
