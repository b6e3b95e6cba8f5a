#include "core/language/meaning/value.h"

#include "core/language/spellings.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>
#include <map>

namespace innerpath {
namespace {

using Shape = Value::Shape;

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

/// The shape of the first that is no number, and the undecided variables of all.
Value emptyLike(std::initializer_list<const Value*> values) {
    constexpr std::size_t maxUndecided = 8;
    Value result;
    for (const Value* value : values) {
        if (result.isScalar() || (result.shape == Shape::List && value->isVector())) {
            result.shape = value->shape;
            result.columns = value->columns;
            result.isTransposed = result.isTransposed || value->isTransposed;
        }
        result.isMatlabRow = result.isMatlabRow || value->isMatlabRow;
        result.isNumpy = result.isNumpy || value->isNumpy;
        for (const std::string& name : value->undecided) {
            if (result.undecided.size() < maxUndecided && std::ranges::count(result.undecided, name) == 0) {
                result.undecided.push_back(name);
            }
        }
    }
    result.undecided.resize(result.isScalar() ? result.undecided.size() : 0);
    return result;
}

} // namespace

std::string Value::describe() const {
    if (isScalar() || isMatrix()) {
        return isScalar() ? "one number" : "a " + std::to_string(rows()) + "×" + std::to_string(columns) + " matrix";
    }
    return (shape == Shape::List ? "a vector of " : (shape == Shape::Row ? "a row of " : "a column of ")) +
           std::to_string(size());
}

Value scalarOf(Term term) {
    Value value;
    value.entries.push_back(std::move(term));
    return value;
}

Value listOf(std::vector<Term> entries, Shape shape, Index columns) {
    constexpr Index maxShown = 8;
    Value value{std::move(entries), shape, shape == Shape::Matrix ? columns : 1};
    if (value.size() == 1) {
        return scalarOf(std::move(value.entries.front()));
    }
    if (value.isMatrix() && (columns == 1 || value.rows() == 1)) {
        return listOf(std::move(value.entries), columns == 1 ? Shape::Column : Shape::Row);
    }
    const Index width = shape == Shape::Matrix ? columns : (shape == Shape::Column ? 1 : value.size());
    std::string tex;
    for (Index i = 0; i < value.size() && std::max(width, value.size() / width) <= maxShown; ++i) {
        tex += (i == 0 ? "" : (i % width == 0 ? " ; " : (shape == Shape::List ? ", " : " & "))) +
               value.entries[i].writing.tex;
    }
    tex = tex.empty() ? "\\text{" + value.describe() + "}"
                      : (shape == Shape::List ? "\\left(" + tex + "\\right)" : "\\matrix{" + tex + "}");
    value.form = Writing{tex, std::string(tooLong)};
    return value;
}

Value transposed(Value value) {
    if (value.isMatrix()) {
        const Value old = value;
        value.columns = old.rows();
        for (Index i = 0; i < old.size(); ++i) {
            value.entries[(i % old.columns) * value.columns + i / old.columns] = old.entries[i];
        }
    }
    value.shape = value.shape == Shape::Row ? Shape::Column : (value.shape == Shape::Column ? Shape::Row : value.shape);
    value.form = writtenOperation(Op::Power, value.writing(), {"T", "T"});
    value.isTransposed = !value.isTransposed;
    value.decimalComma = nullptr;
    value.square.reset();
    return value;
}

void refuseDecimalList(const Value& value) {
    if (value.decimalComma != nullptr) {
        refuseDecimalCommas(innerOf(value.decimalComma->tokens));
    }
}

void Algebra::spend(std::size_t operations, const SourceSpan& where) {
    m_spent += operations;
    if (m_spent > limits::operations) {
        throw InputError(where, "with its functions, lists and ranges written out, the problem has more than the limit "
                                "of 1,000,000 operations");
    }
}

bool Algebra::isConstant(const Value& value) const {
    return std::ranges::all_of(value.entries, [this](const Term& term) { return m_graph.isConstant(term.node); });
}

Term Algebra::apply(Op op, Term left, Term right) {
    const NodeId node = m_graph.apply(op, left.node, right.node);
    return {node, writtenOperation(op, std::move(left.writing), std::move(right.writing))};
}

Term Algebra::call(const std::string& function, std::span<const Term> arguments) {
    const std::optional<Op> op = builtInFunction(function);
    if (op == Op::Power) {
        return apply(Op::Power, arguments[0], arguments[1]);
    }
    NodeId node = arguments[0].node;
    if (op == Op::Minimum || op == Op::Maximum) {
        for (const Term& argument : arguments.subspan(1)) {
            node = m_graph.apply(*op, node, argument.node);
        }
    } else if (const Formula formula = op ? nullptr : formulaOf(function)) {
        node = formula(m_graph, node, arguments.back().node);
    } else { // without an operation, it is log2 or the like
        node = m_graph.apply(op.value_or(Op::Log), node);
        node = op ? node
                  : m_graph.apply(Op::Divide, node,
                                  m_graph.constant(std::log(parseNumber(function.substr(3)).value_or(0.0))));
    }
    std::vector<Writing> writings(arguments.size());
    std::ranges::transform(arguments, writings.begin(), &Term::writing);
    return {node, writtenCall(op ? std::string(functionName(*op)) : lowerCase(function), writings)};
}

Term Algebra::reduce(Op op, std::span<const Term> terms) {
    if (op == Op::Minimum || op == Op::Maximum) {
        return call(std::string(functionName(op)), terms);
    }
    Term result = terms.front();
    for (const Term& term : terms.subspan(1)) {
        const NodeId node = m_graph.apply(op, result.node, term.node);
        result = {node, op == Op::Add ? writtenSum(std::move(result.writing), term.writing)
                                      : writtenOperation(op, std::move(result.writing), term.writing)};
    }
    return result;
}

InputError differentShapes(const Value& left, const Value& right, const SourceSpan& where) {
    return {where, "the shapes differ: " + left.describe() + " on the left, and " + right.describe() + " on the right"};
}

void Algebra::requireAlike(const Value& left, const Value& right, const SourceSpan& where) {
    if (left.isScalar() || right.isScalar() || left.size() != right.size() || left.columns != right.columns) {
        refuseDecimalList(left.isScalar() || right.isScalar() || left.size() == 2 ? left : Value());
        refuseDecimalList(left.isScalar() || right.isScalar() || right.size() == 2 ? right : Value());
        if (!left.isScalar() && !right.isScalar()) {
            throw differentShapes(left, right, where);
        }
    }
}

Value Algebra::entrywise(Op op, Value left, Value right, const SourceSpan& where) {
    requireAlike(left, right, where);
    Value result = emptyLike({&left, &right});
    if (left.form || right.form) {
        result.form = writtenOperation(op, left.writing(), right.writing());
    }
    if (result.isScalar()) {
        result.entries.push_back(apply(op, std::move(left.entries[0]), std::move(right.entries[0])));
        return result;
    }
    if (op == Op::Multiply && !left.isScalar() && !right.isScalar()) {
        const auto factor = [](const Writing& part) {
            return part.binding == Writing::Binding::Sum ? "\\left(" + part.tex + "\\right)" : part.tex;
        };
        result.form = Writing{shortened(factor(left.writing()) + " ∘ " + factor(right.writing()), 4000),
                              std::string(tooLong), Writing::Binding::Sum};
    }
    const Index size = std::max(left.size(), right.size());
    spend(size, where);
    for (Index i = 0; i < size; ++i) {
        result.entries.push_back(apply(op, left.at(i), right.at(i)));
    }
    return result;
}

Value Algebra::entrywise(const std::string& function, std::span<const Value> arguments, const SourceSpan& where) {
    Value result;
    Index size = 1;
    std::vector<Writing> forms;
    for (const Value& argument : arguments) {
        refuseDecimalList(argument);
        requireAlike(*std::ranges::max_element(arguments.first(size > 1 ? forms.size() : 1), {}, &Value::size),
                     argument, where);
        spend(size > 1 ? forms.size() : 0, where);
        result = emptyLike({&result, &argument});
        size = std::max(size, argument.size());
        forms.push_back(argument.writing());
    }
    if (std::ranges::any_of(arguments, [](const Value& argument) { return argument.form.has_value(); })) {
        const std::optional<Op> op = builtInFunction(function);
        result.form = op == Op::Power ? writtenOperation(Op::Power, forms[0], forms[1])
                                      : writtenCall(op ? std::string(functionName(*op)) : lowerCase(function), forms);
    }
    spend((size - 1) * arguments.size(), where);
    std::vector<Term> terms(arguments.size());
    for (Index i = 0; i < size; ++i) {
        std::ranges::transform(arguments, terms.begin(), [i](const Value& argument) { return argument.at(i); });
        result.entries.push_back(call(function, terms));
    }
    return result;
}

Value Algebra::negated(Value value) {
    for (Term& term : value.entries) {
        term = {m_graph.apply(Op::Negate, term.node), writtenNegation(std::move(term.writing))};
    }
    value.form = value.form ? std::optional(writtenNegation(*value.form)) : std::nullopt;
    value.square.reset();
    return value;
}

std::optional<Term> Algebra::termOfProduct(const Term& a, const Term& b) {
    const auto equals = [this](const Term& term, double value) {
        return m_graph.isConstant(term.node) && m_graph[term.node].value == value;
    };
    // 0·x stays where x may be undefined.
    if ((equals(a, 0.0) && m_graph[b.node].op == Op::Input) || (equals(b, 0.0) && m_graph[a.node].op == Op::Input)) {
        return std::nullopt;
    }
    if (equals(a, 1.0) || equals(b, 1.0)) {
        return equals(a, 1.0) ? b : a;
    }
    const Term& coefficient = m_graph.isConstant(b.node) ? b : a;
    const Term& other = m_graph.isConstant(b.node) ? a : b;
    Term product = apply(Op::Multiply, coefficient, other);
    product.writing = coefficient.writing.text == "-1" ? writtenNegation(other.writing) : product.writing;
    return product;
}

Value Algebra::matrixProduct(const Value& left, const Value& right, const SourceSpan& where) {
    const bool isOuter = left.shape == Shape::Column && right.shape == Shape::Row;
    const Index rows = left.isMatrix() || isOuter ? left.rows() : 1;
    const Index inner = left.size() / rows;
    const Index columns = isOuter ? right.size() : right.columns;
    if (inner != right.size() / columns || (right.shape == Shape::Row && !isOuter)) {
        throw InputError(where, "the shapes do not fit: " + left.describe() + " cannot multiply " + right.describe());
    }
    spend(rows * inner * columns, where);
    std::vector<Term> entries;
    for (Index entry = 0; entry < rows * columns; ++entry) {
        std::vector<Term> terms;
        for (Index k = 0; k < inner; ++k) {
            if (std::optional<Term> term = termOfProduct(left.entries[entry / columns * inner + k],
                                                         right.entries[k * columns + entry % columns])) {
                terms.push_back(std::move(*term));
            }
        }
        entries.push_back(terms.empty() ? number(0.0) : reduce(Op::Add, terms));
    }
    Value result = listOf(std::move(entries), Shape::Matrix, columns);
    const bool needsMark = left.isVector() && left.shape != Shape::Row && !left.isTransposed && !isOuter;
    result.form =
        writtenOperation(Op::Multiply, needsMark ? transposed(left).writing() : left.writing(), right.writing());
    result.isNumpy = !result.isScalar() && (left.isNumpy || right.isNumpy);
    result.shape = result.isNumpy && result.isVector() ? Shape::List : result.shape;
    result.isTransposed = result.shape == Shape::List && left.isVector();
    return result;
}

Value Algebra::norm(const Value& value, double order) {
    std::vector<Term> terms;
    for (const Term& entry : value.entries) {
        const Term size = order == 2.0 ? entry : call("abs", {&entry, 1});
        terms.push_back(order == 1.0 || std::isinf(order) ? size : apply(Op::Power, size, number(order)));
    }
    const Term whole = reduce(std::isinf(order) ? Op::Maximum : Op::Add, terms);
    Value result = scalarOf(
        order == 2.0 ? call("sqrt", {&whole, 1})
                     : (order == 1.0 || std::isinf(order) ? whole : apply(Op::Power, whole, number(1.0 / order))));
    result.square = order == 2.0 ? std::optional(whole) : std::nullopt;
    result.form = writtenCall("norm", {&value.writing(), 1});
    result.form->tex += order == 2.0 ? "" : "_{" + (std::isinf(order) ? "∞" : formatExact(order)) + "}";
    return result;
}

} // namespace innerpath
