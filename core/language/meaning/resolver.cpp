// Operators, lists and loops.

#include "core/language/meaning/resolver.h"

#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>
#include <utility>

namespace innerpath {
namespace {

using Kind = Syntax::Kind;
using Evidence = Lengths::Evidence;

bool isLetterT(const Syntax& exponent) {
    return exponent.kind == Kind::Group ? exponent.token->is("{") && isLetterT(exponent.parts[0])
                                        : exponent.isName() && exponent.token->text == "T";
}

InputError notEntrywise(const Token& sign, const Value& operand, const std::string& otherwise) {
    return {sign.span,
            "on " + operand.describe() + ", " + inQuotes(sign.text) + " is ambiguous: write ." + sign.text +
                " for each entry" + otherwise,
            otherwise.empty() ? std::optional(TextEdit{sign.span, "." + sign.text}) : std::nullopt};
}

} // namespace

Value Resolver::evaluate(const Syntax& syntax) {
    constexpr int deepest = 5 * limits::nesting + 20; // a bracket is a sum, a product, a sign, a power and a group
    if (++m_depth > deepest) {
        throw InputError(syntax.span(), "the nesting of brackets and definitions is deeper than the limit of 200");
    }
    m_algebra.spend(syntax.parts.empty() ? costOfCopying(syntax.token->text) : 0, syntax.span());
    Value value = dispatch(syntax);
    m_algebra.spend(value.size() - 1, syntax.span());
    --m_depth;
    return value;
}

Value Resolver::dispatch(const Syntax& syntax) {
    switch (syntax.kind) {
    case Kind::Name: return name(*syntax.token);
    case Kind::Group: return group(syntax);
    case Kind::Sum: return sum(syntax);
    case Kind::Product: return product(syntax);
    case Kind::Power: return power(syntax, false);
    case Kind::Negation: return m_algebra.negated(evaluate(syntax.parts[0]));
    case Kind::Transpose: return transpose(evaluate(syntax.parts[0]), syntax.span());
    case Kind::Call: return call(syntax);
    case Kind::Choice: return choice(syntax);
    case Kind::Index: return indexed(syntax);
    case Kind::Row:
    case Kind::Rows: return list(syntax);
    case Kind::Repeat: return repeated(syntax);
    case Kind::Block: return block(syntax);
    default: break;
    }
    const std::optional<double> number = parseNumber(syntax.token->text);
    if (!number) {
        throw InputError(syntax.span(), "the number " + inQuotes(syntax.token->text) + " is beyond double precision");
    }
    return scalarOf(m_algebra.number(*number));
}

Value Resolver::scalar(const Syntax& syntax) {
    Value value = evaluate(syntax);
    if (!value.isScalar()) {
        refuseDecimalList(value);
        throw InputError(syntax.span(), "one number is needed here, but this is " + value.describe() +
                                            "; sum(v), norm(v) and c'*x each give one");
    }
    return value;
}

double Resolver::constantOf(const Term& term, const SourceSpan& where) {
    const Node& node = m_algebra.graph()[term.node];
    if (node.op != Op::Constant || !std::isfinite(node.value)) {
        throw InputError(where, node.op == Op::Constant ? "this is not a finite number"
                                                        : "a number is expected here, but this depends on a variable");
    }
    return node.value;
}

int Resolver::whole(const Syntax& syntax) {
    constexpr double largestIndex = 1e9;
    const std::size_t known = m_variables.size();
    const std::optional<std::string> advice = std::exchange(m_closedAdvice, std::nullopt);
    const Value value = scalar(syntax);
    m_closedAdvice = advice;
    if (!m_algebra.isConstant(value)) {
        const std::string name = m_variables.size() > known ? m_variables[known].name.text : value.writing().text;
        throw InputError(m_variables.size() > known ? m_variables[known].name.span : syntax.span(),
                         inQuotes(name) + " needs a value to be used in an index: add a line such as " +
                             shortened(name, 30) + " = 3, or a range");
    }
    const double number = m_algebra.graph()[value.entries[0].node].value;
    if (!(number >= 0.0 && number <= largestIndex) || number != std::floor(number)) {
        throw InputError(syntax.span(),
                         "an index must be a whole number from 0 to 1,000,000,000, but this is " + formatExact(number));
    }
    return static_cast<int>(number);
}

Value Resolver::sum(const Syntax& syntax) {
    Value result = evaluate(syntax.parts[0]);
    Value numbers = result.isScalar() ? result : Value();
    bool hasUnknownVector = !result.isScalar() && !m_algebra.isConstant(result);
    for (const Syntax& part : std::span(syntax.parts).subspan(1)) {
        Value term = evaluate(part);
        hasUnknownVector = hasUnknownVector || (!term.isScalar() && !m_algebra.isConstant(term));
        for (const std::string& name : numbers.undecided.size() < 2 ? term.undecided : std::span<const std::string>()) {
            numbers.undecided.insert(numbers.undecided.end(), std::ranges::count(numbers.undecided, name) == 0 ? 1 : 0,
                                     name);
        }
        if (result.isScalar() != term.isScalar()) {
            m_lengths.meet(result.isScalar() ? result : term, std::max(result.size(), term.size()), Evidence::None,
                           syntax.span());
        }
        result = m_algebra.entrywise(part.joint->is("+") ? Op::Add : Op::Subtract, std::move(result), std::move(term),
                                     syntax.span());
    }
    if (result.isVector() && !hasUnknownVector) { // x − p, but not a + b·t − y
        m_lengths.meet(numbers, result.size(), Evidence::Likely, syntax.span());
    }
    return result;
}

Value Resolver::product(const Syntax& syntax) {
    Value result;
    for (const Syntax& part : syntax.parts) {
        const Syntax* const next = &part == &syntax.parts.back() ? nullptr : &part + 1;
        const Syntax& inner = part.kind == Kind::Negation ? part.parts[0] : part;
        const bool isFollowed = inner.kind == Kind::Power && next != nullptr && isLetterT(inner.parts[1]) &&
                                (next->joint == nullptr || (next->isName() && data(next->token->text) != nullptr) ||
                                 (next->tokens.size() == inner.parts[0].tokens.size() &&
                                  next->tokens[0].text == inner.parts[0].tokens[0].text));
        Value factor = isFollowed ? power(inner, true) : evaluate(part);
        factor = isFollowed && &inner != &part ? m_algebra.negated(std::move(factor)) : std::move(factor);
        const SourceSpan where = syntax.span().through(part.span());
        result = &part == syntax.parts.data() ? std::move(factor)
                                              : multiply(std::move(result), std::move(factor), part.joint, where);
    }
    return result;
}

void Resolver::inferFromProduct(const Value& left, const Value& right, const Token* sign, const SourceSpan& where) {
    const bool isMatrixSign = sign != nullptr && sign->is("@");
    if (left.isScalar() && right.isScalar() && (isMatrixSign || left.isTransposed)) {
        m_lengths.expectVector(right, where);
        m_lengths.expectVector(isMatrixSign ? left : Value(), where);
    } else if (left.isScalar() && !right.isScalar()) {
        m_lengths.meet(left, right.rows(), isMatrixSign || left.isTransposed ? Evidence::Certain : Evidence::None,
                       where);
    } else if (right.isScalar() && !left.isScalar()) {
        const bool isEntrywise = sign != nullptr && (sign->is(".*") || sign->is("/") || sign->is("./"));
        const bool isCertain = isMatrixSign || left.isMatrix() || left.shape == Value::Shape::Row ||
                               (left.isTransposed && left.shape == Value::Shape::List);
        const bool isLikely = left.isMatlabRow || (sign != nullptr && sign->is("·"));
        m_lengths.meet(right, left.isMatrix() ? left.columns : left.size(),
                       isEntrywise ? Evidence::None
                                   : (isCertain ? Evidence::Certain : (isLikely ? Evidence::Likely : Evidence::None)),
                       where);
    }
}

Value Resolver::multiply(Value left, Value right, const Token* sign, const SourceSpan& where) {
    inferFromProduct(left, right, sign, where);
    const auto is = [sign](std::string_view symbol) { return sign != nullptr && sign->is(symbol); };
    const bool divides = is("/") || is("./");
    if (left.isScalar() && left.isTransposed && left.writing().text == "1^T" && right.isVector()) { // 1ᵀx
        Value total = scalarOf(m_algebra.reduce(Op::Add, right.entries));
        total.form = writtenOperation(Op::Multiply, left.writing(), right.writing());
        return total;
    }
    const bool isEntrywise = (left.isNumpy || right.isNumpy || m_reductions > 0) && left.isVector() &&
                             right.isVector() && (is("*") || is("/") || sign == nullptr) &&
                             left.shape != Value::Shape::Row && !left.isTransposed && right.shape != Value::Shape::Row;
    if (left.isScalar() || right.isScalar() || is(".*") || is("./") || isEntrywise) {
        const bool wasTransposed = left.isScalar() && right.isScalar() && left.isTransposed != right.isTransposed &&
                                   !divides && !left.undecided.empty() && !right.undecided.empty();
        Value result =
            m_algebra.entrywise(divides ? Op::Divide : Op::Multiply, std::move(left), std::move(right), where);
        result.isTransposed = result.isTransposed && !wasTransposed;
        return result;
    }
    if (divides) {
        throw notEntrywise(*sign, right, "");
    }
    const bool takesRow = is("@") || is("·") || left.isMatrix() || left.shape == Value::Shape::Row ||
                          (left.shape == Value::Shape::List &&
                           (left.isTransposed || left.isMatlabRow || sign == nullptr || right.isMatrix()));
    if (is("*") && ((left.isMatrix() && left.isNumpy) || (right.isMatrix() && right.isNumpy))) {
        throw InputError(sign->span, "in NumPy, * works entry by entry: write @ for a matrix product",
                         TextEdit{sign->span, "@"});
    }
    if (!takesRow && right.shape != Value::Shape::Row) {
        throw InputError(sign != nullptr ? sign->span : where,
                         "the product of " + left.describe() + " and " + right.describe() +
                             " is ambiguous: write a'*b or a @ b for the matrix product, or a .* b for each entry");
    }
    return m_algebra.matrixProduct(left, right, where);
}

Value Resolver::transpose(Value value, const SourceSpan& where) {
    m_lengths.expectVector(value, where);
    return transposed(std::move(value));
}

/// In x^T·y the T is a transpose, and in (x + 1)^T alone a power, unless x is a vector.
Value Resolver::power(const Syntax& syntax, bool isFollowed) {
    Value base = evaluate(syntax.parts[0]);
    if (isLetterT(syntax.parts[1]) && (!base.isScalar() || (isFollowed && !isKnown("T") &&
                                                            (!base.undecided.empty() || base.writing().text == "1")))) {
        return transpose(std::move(base), syntax.span());
    }
    Value exponent = evaluate(syntax.parts[1]);
    refuseDecimalList(base);
    refuseDecimalList(exponent);
    if (!base.isScalar() && syntax.token->is("^") && (base.isMatrix() || m_reductions == 0)) {
        throw notEntrywise(*syntax.token, base,
                           base.isMatrix() ? "; powers and inverses of a matrix are not read" : ", or norm(v)^2");
    }
    if (base.square && exponent.isScalar() &&
        m_algebra.isConstant(exponent)) { // ‖v‖² is smooth at 0, and its root is not
        const double half = 0.5 * m_algebra.graph()[exponent.entries[0].node].value;
        Value result =
            scalarOf(half == 1.0 ? *base.square : m_algebra.apply(Op::Power, *base.square, m_algebra.number(half)));
        result.form = writtenOperation(Op::Power, base.writing(), exponent.writing());
        return result;
    }
    return m_algebra.entrywise(Op::Power, std::move(base), std::move(exponent), syntax.span());
}

Value Resolver::list(const Syntax& syntax) {
    std::vector<Term> entries;
    std::vector<Value> parts;
    for (const Syntax& part : syntax.parts) {
        parts.push_back(part.kind == Kind::Row && part.parts.size() == 1 ? evaluate(part.parts[0]) : evaluate(part));
        entries.insert(entries.end(), parts.back().entries.begin(), parts.back().entries.end());
    }
    const auto isTall = [](const Value& part) { return part.isScalar() || part.shape == Value::Shape::Column; };
    if (std::ranges::all_of(parts, &Value::isScalar) ||
        (syntax.kind == Kind::Rows && std::ranges::all_of(parts, isTall))) {
        Value result =
            listOf(std::move(entries), syntax.kind == Kind::Rows
                                           ? Value::Shape::Column
                                           : (syntax.token->isMatrix ? Value::Shape::Row : Value::Shape::List));
        result.isMatlabRow = syntax.kind == Kind::Row && parts.size() > 1 && syntax.parts[1].joint == nullptr;
        result.decimalComma =
            syntax.token->is("(") && syntax.tokens.back().is(")") &&
                    std::ranges::any_of(syntax.parts,
                                        [&](const Syntax& part) {
                                            return part.joint != nullptr &&
                                                   decimalCommaAt(syntax.tokens, part.joint - syntax.tokens.data());
                                        })
                ? &syntax
                : nullptr;
        return result;
    }
    for (const Value& part : parts) { // rows, one under the other or as a list of lists
        const bool isNested =
            syntax.kind == Kind::Rows || (part.shape == Value::Shape::List && syntax.parts.back().joint != nullptr);
        if (isTall(part) || part.isMatrix() || !isNested || part.size() != parts[0].size()) {
            throw InputError(syntax.span(), "the rows of a matrix must be lists of one length, but here " +
                                                parts[0].describe() + " stands with " +
                                                (&part == parts.data() ? parts.back() : part).describe());
        }
    }
    return listOf(std::move(entries), Value::Shape::Matrix, parts[0].size());
}

Value Resolver::repeated(const Syntax& syntax) {
    const Syntax& body = syntax.parts.back();
    std::vector<Syntax> implied;
    if (syntax.parts.size() == 1) { // Σ xᵢ, with no index at the sign
        const Token* const index = freeIndexOf(body);
        if (index == nullptr) {
            throw InputError(syntax.token->span, "a sum or product needs an index and its range, as in sum{i in 1..3} "
                                                 "x[i]^2, or a vector, as in sum(x)");
        }
        implied.push_back({Kind::Entries, index, {index, 1}});
    }
    const bool isList = syntax.token->opens();
    const Op op = syntax.token->isWord("prod") ? Op::Multiply : Op::Add;
    std::optional<Value> total;
    std::vector<Term> entries;
    repeat(implied.empty() ? std::span(syntax.parts).first(syntax.parts.size() - 1) : std::span<const Syntax>(implied),
           std::array{&body}, true, [&] {
               if (isList) {
                   entries.push_back(std::move(scalar(body).entries[0]));
               } else {
                   Value term = evaluate(body);
                   total = total ? m_algebra.entrywise(op, std::move(*total), std::move(term), syntax.span())
                                 : std::move(term);
               }
           });
    if (!total && entries.empty() && (isList || !isInRange())) {
        throw InputError(syntax.parts[0].token->span, "this range is empty");
    }
    return isList ? listOf(std::move(entries), Value::Shape::List)
                  : std::move(total).value_or(scalarOf(m_algebra.number(op == Op::Add ? 0.0 : 1.0)));
}

void Resolver::repeat(std::span<const Syntax> ranges, std::span<const Syntax* const> bodies, bool needsUse,
                      const std::function<void()>& action) {
    if (ranges.empty()) {
        action();
        return;
    }
    const Token& index = *ranges[0].token;
    for (const int value : valuesOf(ranges[0], bodies)) {
        m_frame.running.push_back({index.text, static_cast<double>(value)});
        repeat(ranges.subspan(1), bodies, needsUse, action);
        if (needsUse && !m_frame.running.back().isUsed && ranges.size() == 1) {
            throw InputError(index.span, "the index " + inQuotes(index.text) +
                                             " is not used in its formula; write it as in x_i or x[i]");
        }
        m_frame.running.pop_back();
    }
}

std::vector<int> Resolver::valuesOf(const Syntax& range, std::span<const Syntax* const> bodies) {
    const Token& index = *range.token;
    std::vector<int> values;
    std::ranges::transform(range.parts, std::back_inserter(values), [this](const Syntax& part) { return whole(part); });
    if (range.kind == Kind::Entries) { // those that the vectors under this index have, if they agree
        std::vector<IndexUse> uses;
        const bool isPlain =
            std::ranges::all_of(bodies, [&](const Syntax* body) { return collectUses(*body, index.text, uses); });
        std::set<std::set<int>> choices;
        bool hasData = false;
        for (const IndexUse& use : uses) {
            const Value* const known = data(use.stem);
            std::set<int> entries = known == nullptr && use.count == 1 ? m_lengths.runOver(use.stem) : std::set<int>();
            for (int i = 0; known != nullptr && i < (use.position == 0 ? known->rows() : known->columns); ++i) {
                entries.insert(i + (m_lengths.countsFromZero ? 0 : 1));
            }
            hasData = hasData || known != nullptr;
            m_algebra.spend(entries.size(), index.span);
            choices.insert(std::move(entries));
        }
        const auto isWithinAnother = [&](const std::set<int>& some) {
            return std::ranges::any_of(
                choices, [&](const std::set<int>& all) { return all != some && std::ranges::includes(all, some); });
        };
        while (hasData && std::ranges::any_of(choices, isWithinAnother)) { // the variables follow the data
            choices.erase(std::ranges::find_if(choices, isWithinAnother));
        }
        if (!isPlain || choices.size() != 1 || choices.begin()->empty()) {
            throw InputError(index.span, "say which values " + index.text + " takes, as in " + index.text + " = 1..3");
        }
        return {choices.begin()->begin(), choices.begin()->end()};
    }
    if (range.kind == Kind::Listed) {
        return values;
    }
    const int first = values.size() == 1 ? 0 : values.front();
    const int last = values.back() - (range.kind == Kind::Below ? 1 : 0);
    const int step = values.size() > 2 ? values[1] - first : 1;
    for (std::size_t i = 0; i + 1 < values.size(); ++i) {
        if (step <= 0 || values[i] != first + static_cast<Index>(step) * static_cast<Index>(i)) {
            throw InputError(index.span, "the values before the dots must rise in equal steps");
        }
    }
    const int count = last < first ? 0 : (last - first) / step + 1;
    if (m_isDeclaring && count > limits::variables) {
        throw InputError(index.span, "the problem has more than the limit of 500 variables");
    }
    m_algebra.spend(count * costOfCopying(index.text), index.span);
    values.resize(count);
    std::ranges::generate(values, [next = first - step, step]() mutable { return next += step; });
    return values;
}

std::vector<double> Resolver::indicesUsedBy(const std::function<void()>& action) {
    std::vector<bool> before;
    before.reserve(m_frame.running.size());
    for (Running& index : m_frame.running) {
        before.push_back(std::exchange(index.isUsed, false));
    }
    action();
    std::vector<double> used;
    for (Running& index : m_frame.running) {
        used.push_back(index.isUsed ? index.value : -1.0);
        index.isUsed = index.isUsed || before[used.size() - 1];
    }
    return used;
}

} // namespace innerpath
