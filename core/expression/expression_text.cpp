#include "core/expression/expression_text.h"

#include "core/text/numbers.h"

#include <set>

namespace innerpath {
namespace {

/// From the loosest binding to the tightest.
enum class Binding { Sum, Product, Power, Atom };

/// Longer pieces are defined, which also keeps their nesting within the reader's limit.
constexpr std::size_t longestPiece = 160;

struct Piece {
    std::string text;
    Binding binding = Binding::Atom;

    [[nodiscard]] std::string bound(Binding least) const { return binding < least ? "(" + text + ")" : text; }
};

/// The brackets keep the order of the operations, and so the rounding.
Piece pieceOf(Op op, const Piece& a, const Piece& b) {
    switch (op) {
    case Op::Add: return {a.text + " + " + b.bound(Binding::Product), Binding::Sum};
    case Op::Subtract: return {a.text + " - " + b.bound(Binding::Product), Binding::Sum};
    case Op::Multiply: return {a.bound(Binding::Product) + "*" + b.bound(Binding::Power), Binding::Product};
    case Op::Divide: return {a.bound(Binding::Product) + "/" + b.bound(Binding::Power), Binding::Product};
    case Op::Power:
    case Op::IntegerPower: return {a.bound(Binding::Atom) + "^" + b.bound(Binding::Atom), Binding::Power};
    case Op::Square: return {a.bound(Binding::Atom) + "^2", Binding::Power};
    case Op::Negate: return {"-" + a.bound(Binding::Atom), Binding::Sum};
    case Op::WherePositive: return {a.text + " + 0*log(" + b.text + ")", Binding::Sum};
    case Op::IfPositive: return {"if(" + b.text + " > 0, " + a.text + ", 0)"};
    case Op::Minimum:
    case Op::Maximum: return {std::string(functionName(op)) + "(" + a.text + ", " + b.text + ")"};
    default: return {std::string(functionName(op)) + "(" + a.text + ")"};
    }
}

} // namespace

std::optional<ExpressionText> writeExpression(const Graph& graph, NodeId root, const std::vector<std::string>& inputs,
                                              const std::map<NodeId, std::string>& names) {
    const std::vector<NodeId> nodes = graph.reachableFrom({&root, 1});
    std::vector<int> users(graph.size());
    for (const NodeId id : nodes) {
        if (const Node& node = graph[id]; !isLeaf(node.op)) {
            ++users[node.a];
            users[node.b] += node.op < Op::Negate ? 1 : 0;
        }
    }
    ExpressionText result;
    std::set<std::string> taken(inputs.begin(), inputs.end());
    std::vector<Piece> pieces(graph.size());
    int parts = 0;
    for (const NodeId id : nodes) {
        const Node& node = graph[id];
        if (node.op == Op::Input) {
            pieces[id] = {inputs[node.a]};
        } else if (node.op != Op::Constant) {
            pieces[id] = pieceOf(node.op, pieces[node.a], pieces[node.b]);
        } else if (std::isfinite(node.value)) {
            pieces[id] = {formatExact(node.value), std::signbit(node.value) ? Binding::Sum : Binding::Atom};
        } else {
            return std::nullopt;
        }
        const std::size_t length = pieces[id].text.size();
        if (!isLeaf(node.op) && id != root && (names.contains(id) || length > (users[id] > 1 ? 24 : longestPiece))) {
            std::string name = names.contains(id) ? names.at(id) : "part" + std::to_string(++parts);
            while (!taken.insert(name).second) {
                name += "_own";
            }
            result.definitions.push_back(name + " = " + pieces[id].text);
            pieces[id] = {name};
        }
    }
    result.root = pieces[root].text;
    return result;
}

} // namespace innerpath
