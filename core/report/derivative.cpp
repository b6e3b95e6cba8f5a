#include "core/report/derivative.h"

#include "core/text/numbers.h"

#include <algorithm>
#include <map>
#include <numbers>

namespace innerpath {
namespace {

/// coefficient · above / below.
struct Monomial {
    double coefficient = 1.0;
    std::vector<Writing> above = {};
    std::vector<Writing> below = {};
};

using Monomials = std::vector<Monomial>;

/// Thirteen digits keep what was typed, and hide the rounding of a product such as 0.1·3. A number that does not end
/// within them, such as 1/3, is cut to a few.
Writing roundedNumber(double value) {
    const std::string digits = formatNumber(value, 13);
    return writtenNumber(
        parseNumber(digits == formatNumber(value, 15) ? digits : formatCoordinate(value)).value_or(value));
}

Writing productOf(const std::vector<Writing>& factors, double coefficient) {
    std::optional<Writing> product;
    if (coefficient != 1.0 || factors.empty()) {
        product = roundedNumber(coefficient);
    }
    for (const Writing& factor : factors) {
        product = product ? writtenOperation(Op::Multiply, *product, factor) : factor;
    }
    return product.value_or(Writing());
}

Writing sumOf(const Monomials& terms) {
    std::optional<Writing> sum;
    for (const Monomial& term : terms) {
        Writing size = productOf(term.above, std::abs(term.coefficient));
        size = term.below.empty() ? size : writtenOperation(Op::Divide, size, productOf(term.below, 1.0));
        if (sum) {
            sum = writtenOperation(term.coefficient < 0.0 ? Op::Subtract : Op::Add, *sum, size);
        } else {
            sum = term.coefficient < 0.0 ? writtenNegation(size) : size;
        }
    }
    return sum.value_or(writtenNumber(0.0));
}

/// As in x·(1/x), from x·ln x.
void cancelFactors(Monomial& term) {
    std::erase_if(term.below, [&term](const Writing& factor) {
        const auto same = std::ranges::find(term.above, factor.tex, &Writing::tex);
        if (same == term.above.end()) {
            return false;
        }
        term.above.erase(same);
        return true;
    });
}

/// The outer derivative times the inner one. A sum stays in its brackets, unless a number multiplies it.
Monomials chained(const Monomial& outer, Monomials inner) {
    if (inner.size() > 1 && !(outer.above.empty() && outer.below.empty())) {
        inner = {{1.0, {sumOf(inner)}}};
    }
    for (Monomial& term : inner) {
        term.coefficient *= outer.coefficient;
        term.above.insert(term.above.end(), outer.above.begin(), outer.above.end());
        term.below.insert(term.below.end(), outer.below.begin(), outer.below.end());
        cancelFactors(term);
    }
    std::erase_if(inner, [](const Monomial& term) { return term.coefficient == 0.0; });
    return inner;
}

/// Terms that differ only in their coefficients are merged.
Monomials added(Monomials sum, const Monomials& more) {
    const auto areAlike = [](const std::vector<Writing>& left, const std::vector<Writing>& right) {
        return std::ranges::equal(left, right, {}, &Writing::tex, &Writing::tex);
    };
    for (const Monomial& term : more) {
        const auto like = std::ranges::find_if(sum, [&](const Monomial& other) {
            return areAlike(term.above, other.above) && areAlike(term.below, other.below);
        });
        if (like == sum.end()) {
            sum.push_back(term);
        } else {
            like->coefficient += term.coefficient;
        }
    }
    return chained({}, std::move(sum));
}

/// Carries each node as it is written, as a product, and with its derivative.
class Differentiator {
public:
    Differentiator(const Problem& problem, Index variable) : m_problem(problem), m_variable(variable) {}

    /// Operands first. False if the node has no derivative to write.
    bool visit(NodeId id) {
        const Node& node = m_problem.graph[id];
        if (hasKink(node.op) || node.op == Op::WherePositive || !std::isfinite(node.value)) {
            return false;
        }
        Entry entry{valueOf(node), {}};
        if (node.op == Op::Input && node.a == m_variable) {
            entry.slope = {Monomial()};
        } else if (!isLeaf(node.op)) {
            entry.slope = slopeOf(node, sumOf({entry.value}));
        }
        const bool isReadable = sumOf({entry.value}).text != tooLong && sumOf(entry.slope).text != tooLong;
        m_entries[id] = std::move(entry);
        return isReadable;
    }

    [[nodiscard]] Writing derivativeOf(NodeId id) const { return sumOf(m_entries.at(id).slope); }

private:
    struct Entry {
        Monomial value;
        Monomials slope;
    };

    [[nodiscard]] Writing written(NodeId id) const { return sumOf({m_entries.at(id).value}); }

    static Writing call(const std::string& function, const Writing& argument) {
        return writtenCall(function, {&argument, 1});
    }

    static Writing power(const Writing& base, double exponent) {
        return exponent == 1.0 ? base : writtenOperation(Op::Power, base, roundedNumber(exponent));
    }

    static Monomial inverseOf(const Monomial& value) { return {1.0 / value.coefficient, value.below, value.above}; }

    static Monomial times(const Monomial& left, const Monomial& right) {
        const Monomials product = chained(right, {left});
        return product.empty() ? Monomial{0.0} : product.front();
    }

    [[nodiscard]] Monomial valueOf(const Node& node) const {
        switch (node.op) {
        case Op::Constant: return {node.value};
        case Op::Input: return {1.0, {writtenName(m_problem.variables[node.a])}};
        case Op::Negate: return times({-1.0}, m_entries.at(node.a).value);
        case Op::Multiply: return times(m_entries.at(node.a).value, m_entries.at(node.b).value);
        case Op::Add: return {1.0, {writtenSum(written(node.a), written(node.b))}};
        case Op::Subtract:
        case Op::Divide: return {1.0, {writtenOperation(node.op, written(node.a), written(node.b))}};
        case Op::Power:
        case Op::IntegerPower: return {1.0, {writtenOperation(Op::Power, written(node.a), written(node.b))}};
        case Op::Square: return {1.0, {power(written(node.a), 2.0)}};
        default: return {1.0, {call(std::string(functionName(node.op)), written(node.a))}};
        }
    }

    [[nodiscard]] Monomials slopeOf(const Node& node, const Writing& self) const {
        const Entry& a = m_entries.at(node.a);
        const Entry& b = m_entries.at(node.b);
        switch (node.op) {
        case Op::Add: return added(a.slope, b.slope);
        case Op::Subtract: return added(a.slope, chained({-1.0}, b.slope));
        case Op::Multiply: return added(chained(b.value, a.slope), chained(a.value, b.slope));
        case Op::Divide:
            return added(chained(inverseOf(b.value), a.slope),
                         chained(times(a.value, {-1.0, {}, {power(written(node.b), 2.0)}}), b.slope));
        case Op::Power:
        case Op::IntegerPower:
            if (const double exponent = m_problem.graph[node.b].value; m_problem.graph.isConstant(node.b)) {
                return chained({exponent, {power(written(node.a), exponent - 1.0)}}, a.slope);
            }
            return added(chained(times(b.value, {1.0, {self}, {written(node.a)}}), a.slope),
                         chained({1.0, {self, call("log", written(node.a))}}, b.slope));
        default: return chained(outerDerivative(node.op, written(node.a), self), a.slope);
        }
    }

    static Monomial outerDerivative(Op op, const Writing& inner, const Writing& self) {
        const auto oneAnd = [&inner](Op sign) { return writtenOperation(sign, writtenNumber(1.0), power(inner, 2.0)); };
        switch (op) {
        case Op::Negate: return {-1.0};
        case Op::Square: return {2.0, {inner}};
        case Op::Sqrt: return {1.0, {}, {writtenNumber(2.0), self}};
        case Op::Cbrt: return {1.0, {}, {writtenNumber(3.0), power(self, 2.0)}};
        case Op::Log: return {1.0, {}, {inner}};
        case Op::Log10: return {1.0, {}, {inner, call("log", writtenNumber(10.0))}};
        case Op::Sin: return {1.0, {call("cos", inner)}};
        case Op::Cos: return {-1.0, {call("sin", inner)}};
        case Op::Tan: return {1.0, {}, {power(call("cos", inner), 2.0)}};
        case Op::Asin:
        case Op::Acos: return {op == Op::Asin ? 1.0 : -1.0, {}, {call("sqrt", oneAnd(Op::Subtract))}};
        case Op::Atan: return {1.0, {}, {oneAnd(Op::Add)}};
        case Op::Sinh: return {1.0, {call("cosh", inner)}};
        case Op::Cosh: return {1.0, {call("sinh", inner)}};
        case Op::Tanh: return {1.0, {}, {power(call("cosh", inner), 2.0)}};
        case Op::Erf: return {2.0 * std::numbers::inv_sqrtpi, {call("exp", writtenNegation(power(inner, 2.0)))}};
        default: return {1.0, {self}}; // exp
        }
    }

    const Problem& m_problem;
    Index m_variable;
    std::map<NodeId, Entry> m_entries;
};

} // namespace

std::optional<Writing> writtenDerivative(const Problem& problem, NodeId node, Index variable) {
    constexpr std::size_t maxNodes = 120;
    const std::vector<NodeId> nodes = problem.graph.reachableFrom({&node, 1});
    Differentiator differentiator(problem, variable);
    if (nodes.size() > maxNodes || !std::ranges::all_of(nodes, [&](NodeId id) { return differentiator.visit(id); })) {
        return std::nullopt;
    }
    return differentiator.derivativeOf(node);
}

} // namespace innerpath
