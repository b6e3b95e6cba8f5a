#include "core/language/meaning/constraints.h"

#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <algorithm>
#include <utility>

namespace innerpath {
namespace {

std::string differenceTex(const Writing& larger, const Writing& smaller) {
    if (smaller.text == "0") {
        return larger.tex;
    }
    return (larger.text == "0" ? writtenNegation(smaller) : writtenOperation(Op::Subtract, larger, smaller)).tex;
}

} // namespace

void ConstraintWriter::noteDomains(const Family& family) {
    for (const Relation& relation : family.relations) {
        const Syntax& member = relation.members[0];
        if (relation.in == nullptr || relation.members.size() > 1 || !member.isName() || !family.ranges.empty()) {
            continue;
        }
        const bool isOpen =
            relation.dimension && relation.dimension->isName() && !m_resolver.isKnown(relation.dimension->token->text);
        const Index length =
            relation.dimension ? (isOpen ? 0 : m_resolver.whole(*relation.dimension)) : std::ssize(relation.sides);
        if (relation.dimension || length > 1 || (length == 0 && relation.in->isWord("in") && !relation.isNonNegative)) {
            m_resolver.lengths().hint(member.token->text, relation.dimension ? length : std::max<Index>(length, 1),
                                      member.span());
        }
    }
}

ConstraintWriter::Side ConstraintWriter::sideOf(const Syntax& syntax) {
    const SourceSpan span = syntax.span();
    const std::u32string_view typed = m_text.substr(span.offset, span.length);
    const bool isRepeated = m_resolver.isInRange() || std::ranges::any_of(syntax.tokens, [](const Token& token) {
                                return token.isWord("for") || token.is("_") || token.is("{");
                            });
    const bool isReadable = !isRepeated && typed.find_first_of(U"\\\n{}&$\t\u00A0") == std::u32string_view::npos &&
                            std::ranges::count(typed, U'(') == std::ranges::count(typed, U')');
    return {m_resolver.evaluate(syntax), span, isReadable ? toUtf8(typed) : ""};
}

void ConstraintWriter::write(const Family& family, std::vector<Constraint>& constraints) {
    m_constraints = &constraints;
    std::vector<const Syntax*> bodies;
    for (const Relation& relation : family.relations) {
        const std::size_t first = bodies.size();
        for (const std::vector<Syntax>* parts : {&relation.members, &relation.sides}) {
            std::ranges::transform(*parts, std::back_inserter(bodies), [](const Syntax& part) { return &part; });
        }
        if (!family.ranges.empty()) {
            continue;
        }
        const Token* index = nullptr; // x_i >= 0 holds for every entry
        for (const Syntax* body : std::span(bodies).subspan(first)) {
            index = index != nullptr ? index : m_resolver.freeIndexOf(*body);
        }
        const std::vector<Syntax> implied(index != nullptr ? 1 : 0,
                                          {Syntax::Kind::Entries, index, {index, index != nullptr ? 1U : 0U}});
        m_resolver.repeat(implied, std::span(bodies).subspan(first), false,
                          [&] { writeRelation(relation, relation.members); });
    }
    if (family.ranges.empty()) {
        return;
    }
    // Each constraint is written once, also if it does not use every index.
    std::set<std::pair<const Syntax*, std::vector<double>>> written;
    m_resolver.repeat(family.ranges, bodies, !family.isDeclared, [&] {
        for (const Relation& relation : family.relations) {
            for (const Syntax& member : relation.members) {
                const std::size_t before = constraints.size();
                const bool isNew =
                    written.emplace(&member, m_resolver.indicesUsedBy([&] {
                               writeRelation(relation, {&member, 1});
                           }))
                        .second;
                constraints.resize(isNew ? constraints.size() : before);
            }
        }
    });
    if (written.empty() && !family.isDeclared && !family.relations.empty()) {
        throw InputError(family.ranges[0].token->span, "this range is empty");
    }
}

void ConstraintWriter::writeRelation(const Relation& relation, std::span<const Syntax> members) {
    m_label = relation.label;
    if (relation.in != nullptr && relation.sides.empty() && !relation.isNonNegative) {
        return;
    }
    std::vector<Side> lefts;
    std::ranges::transform(members, std::back_inserter(lefts), [this](const Syntax& member) { return sideOf(member); });
    if (relation.in != nullptr) {
        writeBox(relation, lefts);
        return;
    }
    std::vector<Side> sides;
    std::ranges::transform(relation.sides, std::back_inserter(sides),
                           [this](const Syntax& side) { return sideOf(side); });
    writeChain(std::move(lefts), sides, relation.sides);
}

void ConstraintWriter::writeChain(std::vector<Side> members, const std::vector<Side>& sides,
                                  std::span<const Syntax> joints) {
    const auto meet = [this](const Side& left, const Side& right) {
        const SourceSpan where = left.span.through(right.span);
        if (left.value.isScalar() != right.value.isScalar() && !left.value.isMatrix() && !right.value.isMatrix()) {
            const Value& vector = left.value.isScalar() ? right.value : left.value;
            const bool isListOfNames = vector.form && vector.form->text == tooLong &&
                                       vector.form->binding == Writing::Binding::Atom && !m_algebra.isConstant(vector);
            m_resolver.lengths().meet(
                isListOfNames ? Value() : (left.value.isScalar() ? left.value : right.value), vector.size(),
                m_algebra.isConstant(vector) ? Lengths::Evidence::Likely : Lengths::Evidence::None, where);
        }
        Algebra::requireAlike(left.value, right.value, where);
    };
    Index size = 1;
    const Side* longest = members.data();
    for (std::size_t i = 0; i < sides.size(); ++i) {
        for (const Side& left : i == 0 ? std::span<const Side>(members) : std::span(sides).subspan(i - 1, 1)) {
            meet(left, sides[i]);
        }
        if (!sides[i].value.isScalar() && !longest->value.isScalar()) {
            Algebra::requireAlike(longest->value, sides[i].value, sides[i].span);
        }
        longest = sides[i].value.size() > size ? &sides[i] : longest;
        size = std::max(size, sides[i].value.size());
    }
    // With a vector further on, each entry has a chain of its own: 0 <= x1 <= 1, then 0 <= x2 <= 1.
    for (Index entry = 0; entry < size; ++entry) {
        for (const Side& member : members) {
            for (Index own = 0; own < (size == 1 ? member.value.size() : 1); ++own) {
                add(member, *joints[0].joint, sides[0], std::max(entry, own));
            }
        }
        for (std::size_t i = 1; i < sides.size(); ++i) {
            add(sides[i - 1], *joints[i].joint, sides[i], entry);
        }
    }
}

void ConstraintWriter::writeBox(const Relation& relation, const std::vector<Side>& members) {
    const Token& in = *relation.in;
    Index count = 0;
    for (const Side& member : members) {
        count += member.value.size();
    }
    const bool hasLength =
        relation.dimension && !(relation.dimension->isName() && !m_resolver.isKnown(relation.dimension->token->text));
    const Index length = hasLength ? m_resolver.whole(*relation.dimension)
                                   : (relation.sides.size() > 1 ? std::ssize(relation.sides) : count);
    if (length != count && members.size() == 1 && members[0].value.isScalar() && length > 1) {
        m_resolver.lengths().meet(members[0].value, length, Lengths::Evidence::Certain, members[0].span);
    }
    const bool isEachWhole = relation.sides.size() < 2 && std::ranges::all_of(members, [&](const Side& member) {
                                 return member.value.size() == length;
                             });
    if ((length != count && !isEachWhole) || (relation.sides.size() > 1 && relation.dimension)) {
        throw InputError(in.span, "the shapes differ: " + std::to_string(count) +
                                      " entries on the left, and a set of dimension " + std::to_string(length) +
                                      " on the right");
    }
    std::size_t next = 0;
    for (Side member : members) {
        for (Index entry = 0; entry < member.value.size(); ++entry) {
            if (relation.sides.empty()) {
                add(member, in.asSymbol(">="), {scalarOf(m_algebra.number(0.0)), in.span}, entry);
                continue;
            }
            const Syntax& interval = relation.sides[relation.sides.size() > 1 ? next++ : 0];
            member.span = member.span.through(relation.sides.back().span());
            Side lower = sideOf(interval.parts[0]);
            const Side upper = sideOf(interval.parts[1]);
            lower.span = member.span;
            Algebra::requireAlike(lower.value.isScalar() ? upper.value : lower.value,
                                  upper.value.isScalar() ? lower.value : upper.value, interval.span());
            if (const Value& end = lower.value.isScalar() ? upper.value : lower.value;
                !end.isScalar() && end.size() != member.value.size()) {
                m_resolver.lengths().meet(member.value, end.size(), Lengths::Evidence::Certain, member.span);
                throw InputError(member.span, "the shapes differ: " + member.value.describe() +
                                                  " between ends that are " + end.describe());
            }
            add(lower, in.asSymbol(interval.tokens.front().is("(") ? "<" : "<="), member, entry);
            add(member, in.asSymbol(interval.tokens.back().is(")") ? "<" : "<="), upper, entry);
        }
    }
}

void ConstraintWriter::writeBounds(const Syntax& pairs, const Value& variables, std::vector<Constraint>& constraints) {
    m_constraints = &constraints;
    m_label.clear();
    if (std::ssize(pairs.parts) != variables.size()) {
        throw InputError(pairs.span(), "the shapes differ: " + std::to_string(pairs.parts.size()) +
                                           " pairs of bounds, and " + std::to_string(variables.size()) + " variables");
    }
    for (Index j = 0; j < variables.size(); ++j) {
        const Syntax& pair = pairs.parts[j];
        const Side variable{scalarOf(variables.entries[j]), pair.span()};
        for (const Syntax& end : pair.parts) {
            if (!(end.isName() && end.token->text == "None")) {
                add(variable, pair.token->asSymbol(&end == pair.parts.data() ? ">=" : "<="),
                    {m_resolver.scalar(end), pair.span()}, 0);
            }
        }
    }
}

void ConstraintWriter::add(const Side& left, const Token& sign, const Side& right, Index entry) {
    Graph& graph = m_algebra.graph();
    const bool isLess = sign.text.starts_with('<');
    const SourceSpan span = left.span.through(right.span);
    const NodeId larger = (isLess ? right : left).value.at(entry).node;
    const NodeId smaller = (isLess ? left : right).value.at(entry).node;
    const auto equals = [&graph](NodeId node, double value) {
        return graph.isConstant(node) && graph[node].value == value;
    };
    if (!sign.is("=") && (equals(larger, infinity) || equals(smaller, -infinity))) {
        return; // x <= inf asks for nothing
    }
    if (sign.is("=") && left.value.isScalar() != right.value.isScalar() &&
        m_algebra.isConstant((left.value.isScalar() ? right : left).value)) {
        throw differentShapes(left.value, right.value, span);
    }
    if ((sign.is("<") || sign.is(">")) && !std::exchange(m_hasWarnedOfStrictness, true)) {
        m_warnings.push_back({sign.span,
                              "the strict inequality " + inQuotes(sign.text) + " is read as '" + sign.text +
                                  "=': a solution may lie on the boundary",
                              {}});
    }
    if (std::ssize(*m_constraints) > limits::constraints) { // one more may yet be dropped as a repeat
        throw InputError(span, "the problem has more than the limit of 20,000 constraints");
    }
    const auto textOf = [entry](const Side& side) {
        const std::string& written = side.value.at(entry).writing.text;
        if (side.typed.empty() || (!side.value.isScalar() && written != tooLong)) {
            return written;
        }
        return side.value.isScalar() ? side.typed : "entry " + std::to_string(entry + 1) + " of " + side.typed;
    };
    const std::string relation = sign.is("=") ? " = " : (isLess ? " ≤ " : " ≥ ");
    Constraint constraint{.node = graph.apply(Op::Subtract, larger, smaller),
                          .isEquality = sign.is("="),
                          .text = textOf(left) + " " + sign.text + " " + textOf(right),
                          .label = m_label,
                          .tex = left.value.at(entry).writing.tex + relation + right.value.at(entry).writing.tex,
                          .span = span,
                          .left = {left.value.at(entry).node, textOf(left)},
                          .right = {right.value.at(entry).node, textOf(right)},
                          .isLess = isLess,
                          .functionTex = differenceTex((isLess ? right : left).value.at(entry).writing,
                                                       (isLess ? left : right).value.at(entry).writing)};
    if (left.value.form || right.value.form) {
        constraint.vectorTex = left.value.writing().tex + relation + right.value.writing().tex;
    }
    m_algebra.spend(costOfCopying(constraint.text) + costOfCopying(m_label), span);
    m_constraints->push_back(std::move(constraint));
}

} // namespace innerpath
