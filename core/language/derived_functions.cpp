#include "core/language/derived_functions.h"

#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>
#include <map>

namespace innerpath {
namespace {

/// Builds a function of the operands a and b.
using Formula = NodeId (*)(Graph& graph, NodeId a, NodeId b);

template <Op Function>
NodeId reciprocalOf(Graph& graph, NodeId a, NodeId /*b*/) {
    return graph.apply(Op::Divide, graph.constant(1.0), graph.apply(Function, a));
}

/// ln(a + √(a² + shift)).
NodeId areaFunction(Graph& graph, NodeId a, double shift) {
    const NodeId root = graph.apply(Op::Sqrt, graph.affine(graph.apply(Op::Square, a), 1.0, shift));
    return graph.apply(Op::Log, graph.apply(Op::Add, a, root));
}

Formula formulaOf(std::string_view name) {
    static const std::map<std::string, Formula> table = {
        {"sec", reciprocalOf<Op::Cos>},
        {"csc", reciprocalOf<Op::Sin>},
        {"cot", reciprocalOf<Op::Tan>},
        {"square", [](Graph& graph, NodeId a, NodeId) { return graph.apply(Op::Square, a); }},
        {"log1p", [](Graph& graph, NodeId a, NodeId) { return graph.apply(Op::Log, graph.affine(a, 1.0, 1.0)); }},
        {"expm1", [](Graph& graph, NodeId a, NodeId) { return graph.affine(graph.apply(Op::Exp, a), 1.0, -1.0); }},
        {"asinh", [](Graph& graph, NodeId a, NodeId) { return areaFunction(graph, a, 1.0); }},
        {"acosh", [](Graph& graph, NodeId a, NodeId) { return areaFunction(graph, a, -1.0); }},
        {"atanh",
         [](Graph& graph, NodeId a, NodeId) {
             const NodeId ratio = graph.apply(Op::Divide, graph.affine(a, 1.0, 1.0), graph.affine(a, -1.0, 1.0));
             return graph.affine(graph.apply(Op::Log, ratio), 0.5, 0.0);
         }},
        {"hypot", [](Graph& graph, NodeId a, NodeId b) {
             return graph.apply(Op::Sqrt, graph.apply(Op::Add, graph.apply(Op::Square, a), graph.apply(Op::Square, b)));
         }}};
    const auto entry = table.find(replaceAll(lowerCase(name), "arc", "a"));
    return entry == table.end() ? nullptr : entry->second;
}

/// The 2 of log2.
std::optional<double> logarithmBase(std::string_view name) {
    const std::string_view digits = name.substr(std::min<std::size_t>(name.size(), 3));
    const std::optional<double> base = parseNumber(digits);
    const bool isLogarithm = lowerCase(name).starts_with("log") && std::ranges::all_of(digits, isDigit<char>);
    return isLogarithm && base > 1.0 ? base : std::nullopt;
}

} // namespace

std::optional<std::size_t> derivedArity(std::string_view name) {
    if (formulaOf(name) == nullptr && !logarithmBase(name)) {
        return std::nullopt;
    }
    return lowerCase(name) == "hypot" ? 2 : 1;
}

Term callDerived(Graph& graph, std::string_view name, std::span<const Term> arguments) {
    const NodeId first = arguments.front().node;
    const std::string shown =
        "\\left(" + arguments.front().tex + (arguments.size() > 1 ? ", " + arguments.back().tex : "") + "\\right)";
    if (const std::optional<double> base = logarithmBase(name)) {
        return {graph.apply(Op::Divide, graph.apply(Op::Log, first), graph.constant(std::log(*base))),
                "\\text{log}_{" + formatExact(*base) + "}" + shown};
    }
    return {formulaOf(name)(graph, first, arguments.back().node), "\\text{" + lowerCase(name) + "}" + shown};
}

} // namespace innerpath
