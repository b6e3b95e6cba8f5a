#include "core/nl/nl_formulas.h"

#include "core/expression/conditions.h"
#include "core/io/file_error.h"
#include "core/language/diagnostic.h"
#include "core/language/spellings.h"
#include "core/nl/nl_operators.h"
#include "core/text/numbers.h"

#include <algorithm>
#include <ranges>

namespace innerpath {
namespace {

using Written = NlFormulaWriter::Written;

/// A sign after an operator always gets brackets.
Written inBracketsBelow(Written value, Written::Binding least, bool followsOperator) {
    if (value.binding < least || (followsOperator && value.text.starts_with('-'))) {
        return {"(" + value.text + ")", value.node, Written::Binding::Atom, value.depth + 1};
    }
    return value;
}

bool isUnwieldy(const Written& value) {
    constexpr std::size_t longest = 3000;
    constexpr int deepest = 40;
    return value.text.size() > longest || value.depth > deepest;
}

} // namespace

NlFormulaWriter::NlFormulaWriter(const std::vector<std::string>& variables, std::string stem)
    : m_stem(std::move(stem)) {
    for (int j = 0; j < std::ssize(variables); ++j) {
        m_variables[j] = {variables[j], m_graph.input(j)};
    }
}

Written NlFormulaWriter::number(double value) {
    return {formatExact(value), m_graph.constant(value),
            value < 0.0 ? Written::Binding::Product : Written::Binding::Atom};
}

Written NlFormulaWriter::named(const Written& value) {
    const std::string name = m_stem + std::to_string(++m_definitionCount);
    m_definitions += "let " + name + " = " + value.text + "\n";
    if (m_definitions.size() > limits::textBytes) {
        throw FileError("the model cannot be solved here: as text it is longer than the limit of 4 MB");
    }
    return {name, value.node};
}

/// For an operand that is written more than once.
Written NlFormulaWriter::asAtom(const Written& value) {
    return value.binding == Written::Binding::Atom && value.depth == 0 ? value : named(value);
}

Written NlFormulaWriter::tidied(Written value) {
    return isUnwieldy(value) ? named(value) : std::move(value);
}

Written NlFormulaWriter::joined(Op op, Written left, Written right) {
    using Binding = Written::Binding;
    const NodeId node = m_graph.apply(op, left.node, right.node);
    if ((op == Op::Add && left.text == "0") || (op == Op::Multiply && left.text == "1")) {
        return right;
    }
    if ((op == Op::Add && right.text == "0") || (op == Op::Multiply && left.text == "-1")) {
        return op == Op::Add ? left : negated(right);
    }
    const bool isSum = op == Op::Add || op == Op::Subtract;
    if (op == Op::Add && right.binding == Binding::Product && right.text.starts_with('-')) { // a + −2x as a − 2x
        right.text.erase(0, 1);
        op = Op::Subtract;
    }
    const Binding own = isSum ? Binding::Sum : (op == Op::Power ? Binding::Power : Binding::Product);
    left = inBracketsBelow(std::move(left), op == Op::Power ? Binding::Atom : own, false);
    right = inBracketsBelow(std::move(right),
                            op == Op::Power ? Binding::Atom : (isSum ? Binding::Product : Binding::Power), true);
    left.text += isSum ? (op == Op::Add ? " + " : " - ") : (op == Op::Power ? "^" : (op == Op::Multiply ? "*" : "/"));
    left.text += right.text;
    return tidied({std::move(left.text), node, own, std::max(left.depth, right.depth)});
}

Written NlFormulaWriter::negated(const Written& operand) {
    const Written inner = inBracketsBelow(operand, Written::Binding::Product, true);
    return tidied({"-" + inner.text, m_graph.apply(Op::Negate, operand.node), Written::Binding::Product, inner.depth});
}

Written NlFormulaWriter::call(std::string_view function, const Written& operand) {
    const NodeId x = operand.node;
    NodeId node = 0;
    if (const std::optional<Op> op = builtInFunction(function)) {
        node = m_graph.apply(*op, x);
    } else if (function == "atanh") { // ½ ln((1 + x)/(1 − x))
        node = m_graph.affine(
            m_graph.apply(Op::Log, m_graph.apply(Op::Divide, m_graph.affine(x, 1, 1), m_graph.affine(x, -1, 1))), 0.5,
            0.0);
    } else { // ln(x + √(x² ± 1))
        const NodeId root = m_graph.apply(
            Op::Sqrt, m_graph.affine(m_graph.apply(Op::Square, x), 1.0, function == "asinh" ? 1.0 : -1.0));
        node = m_graph.apply(Op::Log, m_graph.apply(Op::Add, x, root));
    }
    return tidied({std::string(function) + "(" + operand.text + ")", node, Written::Binding::Atom, operand.depth + 1});
}

Written NlFormulaWriter::extreme(Op op, const Written& left, const Written& right) {
    return tidied({std::string(functionName(op)) + "(" + left.text + ", " + right.text + ")",
                   m_graph.apply(op, left.node, right.node), Written::Binding::Atom,
                   std::max(left.depth, right.depth) + 1});
}

/// s₀x + Σ (sᵢ − sᵢ₋₁)(max(x − bᵢ, 0) − max(−bᵢ, 0)), which is 0 at x = 0 as AMPL's is.
Written NlFormulaWriter::piecewiseLinear(std::span<const Written> operands) {
    const Written x = asAtom(operands.back());
    Written sum = joined(Op::Multiply, operands[0], x);
    for (std::size_t i = 1; i + 1 < operands.size(); i += 2) {
        const Written beyond = extreme(Op::Maximum, joined(Op::Subtract, x, operands[i]), number(0.0));
        const Written atZero = extreme(Op::Maximum, negated(operands[i]), number(0.0));
        const Written term = joined(Op::Multiply, joined(Op::Subtract, operands[i + 1], operands[i - 1]),
                                    joined(Op::Subtract, beyond, atZero));
        sum = joined(Op::Add, std::move(sum), term);
    }
    return sum;
}

Written NlFormulaWriter::compared(const Written& left, std::string_view relation, const Written& right) {
    return {left.text + " " + std::string(relation) + " " + right.text,
            conditionNode(m_graph, left.node, relation, right.node), Written::Binding::Condition,
            std::max(left.depth, right.depth)};
}

Written NlFormulaWriter::chosen(const Written& condition, const Written& ifTrue, const Written& ifFalse) {
    return tidied({"if(" + condition.text + ", " + ifTrue.text + ", " + ifFalse.text + ")",
                   choiceNode(m_graph, condition.node, ifTrue.node, ifFalse.node), Written::Binding::Atom,
                   std::max({condition.depth, ifTrue.depth, ifFalse.depth}) + 1});
}

Written NlFormulaWriter::asNumber(Written value) {
    return value.binding == Written::Binding::Condition ? chosen(value, number(1.0), number(0.0)) : std::move(value);
}

Written NlFormulaWriter::asCondition(Written value) {
    return value.binding == Written::Binding::Condition && !isUnwieldy(value)
               ? std::move(value)
               : compared(asNumber(std::move(value)), "!=", number(0.0));
}

Written NlFormulaWriter::connected(int code, std::vector<Written> operands) {
    const Written first = asCondition(std::move(operands[0]));
    if (code == NlIf) {
        const Written ifTrue = asNumber(std::move(operands[1]));
        return chosen(first, ifTrue, asNumber(std::move(operands[2])));
    }
    if (code == NlNot) {
        return {"not (" + first.text + ")", m_graph.apply(Op::Negate, first.node), first.binding, first.depth + 1};
    }
    const Written second = asCondition(std::move(operands[1]));
    return {"(" + first.text + (code == NlAnd ? ") and (" : ") or (") + second.text + ")",
            (code == NlAnd ? bothNode : eitherNode)(m_graph, first.node, second.node), first.binding,
            std::max(first.depth, second.depth) + 1};
}

Written NlFormulaWriter::applied(int code, std::vector<Written> operands) {
    if (code == NlIf || code == NlNot || code == NlAnd || code == NlOr) {
        return connected(code, std::move(operands));
    }
    for (Written& operand : operands) {
        operand = asNumber(std::move(operand));
    }
    const auto ofBoth = [&](Op op) { return joined(op, std::move(operands[0]), std::move(operands[1])); };
    switch (code) {
    case NlPlus: return ofBoth(Op::Add);
    case NlMinus: return ofBoth(Op::Subtract);
    case NlTimes: return ofBoth(Op::Multiply);
    case NlDivide: return ofBoth(Op::Divide);
    case NlPower:
    case NlPowerOfConstant:
    case NlConstantToPower: return ofBoth(Op::Power);
    case NlSquare: return joined(Op::Power, operands[0], number(2.0));
    case NlLess: return extreme(Op::Maximum, ofBoth(Op::Subtract), number(0.0));
    case NlNegate: return negated(operands[0]);
    case NlPiecewise: return piecewiseLinear(operands);
    case NlLogistic:
        return joined(Op::Divide, number(1.0), joined(Op::Add, number(1.0), call("exp", negated(operands[0]))));
    case NlSignedPower: { // sign(x)·|x|^p = x·|x|^(p − 1)
        const Written x = asAtom(operands[0]);
        const Written& p = operands[1];
        const Written lower =
            m_graph.isConstant(p.node) ? number(m_graph[p.node].value - 1.0) : joined(Op::Subtract, p, number(1.0));
        return joined(Op::Multiply, x, joined(Op::Power, call("abs", x), lower));
    }
    case NlAtan2: { // by the half angle, which is undefined only on the cut
        const Written y = named(operands[0]);
        const Written x = named(operands[1]);
        const Written radius =
            call("sqrt", joined(Op::Add, joined(Op::Power, x, number(2.0)), joined(Op::Power, y, number(2.0))));
        return joined(Op::Multiply, number(2.0), call("atan", joined(Op::Divide, y, joined(Op::Add, radius, x))));
    }
    default: break;
    }
    const NlOperator& known = *findNlOperator(code);
    if (!known.relation.empty()) {
        return compared(operands[0], known.relation, operands[1]);
    }
    if (known.operands == 1) {
        return call(known.function, operands[0]);
    }
    Written result = operands.empty() ? number(0.0) : std::move(operands[0]);
    for (std::size_t i = 1; i < operands.size(); ++i) {
        result = code == NlSum ? joined(Op::Add, std::move(result), std::move(operands[i]))
                               : extreme(known.function == "min" ? Op::Minimum : Op::Maximum, result, operands[i]);
    }
    return result;
}

Written NlFormulaWriter::write(const NlBody& body) {
    std::vector<Written> stack;
    for (const NlItem& item : std::views::reverse(body.tree)) {
        if (item.kind != NlItem::Kind::Operator) {
            stack.push_back(item.kind == NlItem::Kind::Number ? number(item.value) : m_variables.at(item.index));
            continue;
        }
        std::vector<Written> operands(std::make_move_iterator(stack.rbegin()),
                                      std::make_move_iterator(stack.rbegin() + item.index));
        stack.resize(stack.size() - operands.size());
        stack.push_back(applied(item.code, std::move(operands)));
    }
    Written sum = stack.empty() ? number(0.0) : asNumber(std::move(stack.back()));
    for (const auto& [variable, coefficient] : body.linear) {
        if (coefficient != 0.0) { // a 0 only marks a variable of the tree
            sum = joined(Op::Add, std::move(sum), joined(Op::Multiply, number(coefficient), m_variables.at(variable)));
        }
    }
    return sum;
}

void NlFormulaWriter::define(Index index, const NlBody& body) {
    m_variables[index] = named(write(body));
}

} // namespace innerpath
