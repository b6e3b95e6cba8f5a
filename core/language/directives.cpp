#include "core/language/directives.h"

#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

Interval orderedInterval(double lower, double upper, const SourceSpan& place) {
    if (!(lower < upper) || !std::isfinite(upper - lower)) {
        throw InputError(place, "the lower end must be below the upper end, and the distance between them finite");
    }
    return {lower, upper};
}

std::size_t firstRelation(Tokens tokens) {
    return findOutsideBrackets(tokens, [](const Token& token) { return token.isRelation(); });
}

} // namespace

Interval readInterval(ExpressionReader& expressions, Tokens tokens, const SourceSpan& place) {
    const Tokens inside = isBracketed(tokens) ? tokens.subspan(1, tokens.size() - 2) : Tokens();
    const std::vector<Tokens> ends = splitAtCommas(inside);
    if (ends.size() != 2) {
        refuseDecimalCommas(inside);
        throw InputError(place, "an interval such as [0, 2] is expected here");
    }
    const double lower = expressions.readConstant(ends[0], place);
    return orderedInterval(lower, expressions.readConstant(ends[1], place), spanOf(tokens));
}

DirectiveReader::DirectiveReader(ExpressionReader& expressions, RelationReader& relations, Problem& problem,
                                 std::vector<int> inputOfVariable)
    : m_expressions(&expressions), m_relations(&relations), m_problem(&problem),
      m_inputOfVariable(std::move(inputOfVariable)) {
    problem.start = Vector::Constant(problem.variableCount(), notANumber);
    problem.view.resize(problem.variables.size());
}

void DirectiveReader::read(const Statement& statement) {
    switch (statement.kind) {
    case Statement::Kind::Start: readStart(statement); break;
    case Statement::Kind::Known: readKnown(statement); break;
    case Statement::Kind::Draw: readAnnotation(statement); break;
    case Statement::Kind::View:
        refuseDecimalCommas(statement.tokens);
        for (const Tokens& part : splitAtCommas(statement.tokens)) {
            readView(part);
        }
        break;
    default: break;
    }
}

Index DirectiveReader::variableIndex(const Token& name) {
    Scope& scope = m_expressions->scope();
    if (name.isName()) {
        static_cast<void>(scope.resolve(name)); // explains an unknown name
    }
    const auto position = std::ranges::find(m_inputOfVariable, scope.variableInput(name.text).value_or(-1));
    if (position == m_inputOfVariable.end()) {
        throw InputError(name.span, inQuotes(name.text) + " is not a variable");
    }
    return position - m_inputOfVariable.begin();
}

std::vector<Tokens> DirectiveReader::coordinates(Tokens tokens, const SourceSpan& place) const {
    if (isBracketed(tokens) && tokens[1].is("[") && isBracketed(tokens.subspan(1, tokens.size() - 2))) {
        tokens = tokens.subspan(1, tokens.size() - 2); // NumPy's array([1, 2])
    }
    const Tokens inside = isBracketed(tokens) ? tokens.subspan(1, tokens.size() - 2) : tokens;
    std::vector<Tokens> parts = splitAtCommas(inside);
    if (parts.size() == 1 && tokens.front().is("[") && m_problem->variableCount() > 1) { // MATLAB's [1 -2]
        parts.clear();
        for (std::size_t i = 0; i < inside.size(); i += parts.back().size()) {
            parts.push_back(inside.subspan(i, inside[i].isSign() && i + 1 < inside.size() ? 2 : 1));
        }
    }
    if (std::ssize(parts) != m_problem->variableCount()) {
        if (std::ssize(parts) > m_problem->variableCount() && std::ranges::any_of(inside, &Token::followsSpace)) {
            refuseDecimalCommas(inside);
        }
        throw InputError(tokens.empty() ? place : spanOf(tokens),
                         "this point has " + formatCount(std::ssize(parts), "value") + ", but the problem has " +
                             formatCount(m_problem->variableCount(), "variable") + ": " +
                             shortened(join(m_problem->variables, ", "), 80));
    }
    return parts;
}

Vector DirectiveReader::readPoint(Tokens tokens, const SourceSpan& place) {
    const std::vector<Tokens> parts = coordinates(tokens, place);
    Vector point(m_problem->variableCount());
    for (Index j = 0; j < point.size(); ++j) {
        point[j] = m_expressions->readConstant(parts[j], place);
    }
    return point;
}

void DirectiveReader::readStartValue(Tokens assignment) {
    if (definitionHeadLength(assignment) != 1) {
        throw InputError(spanOf(assignment), "a start is written 'start (1, 2)' or 'start x = 1, y = 2'");
    }
    m_problem->start[variableIndex(assignment[0])] =
        m_expressions->readConstant(assignment.subspan(2), assignment[1].span);
    m_problem->hasStatedStart = true;
}

void DirectiveReader::readStart(const Statement& statement) {
    Tokens tokens = statement.tokens;
    if (!tokens.empty() && (tokens[0].is("=") || tokens[0].isWord("at from"))) {
        tokens = tokens.subspan(1);
    }
    m_problem->startSpan = statement.span();
    if (!hasRelation(tokens)) {
        m_problem->start = readPoint(tokens, statement.keyword.span);
        m_problem->hasStatedStart = true;
        return;
    }
    refuseDecimalCommas(tokens);
    for (const Tokens& assignment : splitAtCommas(tokens)) {
        readStartValue(assignment);
    }
}

void DirectiveReader::readView(Tokens tokens) {
    if (tokens.size() > 2 && tokens[1].isWord("in")) {
        m_problem->view[variableIndex(tokens[0])] = readInterval(*m_expressions, tokens.subspan(2), tokens[1].span);
        return;
    }
    const std::size_t first = firstRelation(tokens);
    if (first + 3 >= tokens.size() || !tokens[first].text.starts_with('<') ||
        !tokens[first + 2].text.starts_with('<')) {
        throw InputError(spanOf(tokens), "a view is written 'view -3 <= x <= 3'");
    }
    const double lower = m_expressions->readConstant(tokens.first(first), tokens[first].span);
    const double upper = m_expressions->readConstant(tokens.subspan(first + 3), tokens[first].span);
    m_problem->view[variableIndex(tokens[first + 1])] = orderedInterval(lower, upper, spanOf(tokens));
}

void DirectiveReader::readKnown(const Statement& statement) {
    using Known = KnownResult::Kind;
    const Tokens tokens = statement.tokens;
    KnownResult& known = m_problem->known;
    if (tokens.size() == 1 && tokens[0].isWord("infeasible unbounded degenerate")) {
        known.kind = tokens[0].isWord("infeasible")
                         ? Known::Infeasible
                         : (tokens[0].isWord("unbounded") ? Known::Unbounded : Known::Degenerate);
        return;
    }
    if (definitionHeadLength(tokens) != 1) {
        throw InputError(statement.span(),
                         "write 'known f = 1 at (0, 1)', or 'known' and infeasible, unbounded or degenerate");
    }
    const Tokens rest = tokens.subspan(2);
    const std::size_t at = findOutsideBrackets(rest, [](const Token& token) { return token.isWord("at"); });
    known.kind = Known::Optimum;
    known.objective = m_expressions->readConstant(rest.first(at), tokens[1].span);
    if (at < rest.size()) {
        known.point = readPoint(rest.subspan(at + 1), rest[at].span);
    }
}

void DirectiveReader::readAnnotation(const Statement& statement) {
    using Shape = Annotation::Kind;
    constexpr std::size_t mostAnnotations = 50;
    const Tokens tokens = statement.tokens;
    const bool isLabel = tokens.size() > 3 && tokens[0].isWord("label") && tokens[2].isWord("at");
    const bool isShape = tokens.size() > 3 && tokens[0].isWord("curve region starts") && tokens[2].is(":");
    if (!(isLabel || isShape) || tokens[1].kind != Token::Kind::Quoted) {
        throw InputError(statement.span(), "write 'draw curve \"text\": y = x^2', the same with region or starts and "
                                           "inequalities, or 'draw label \"text\" at (1, 2)'");
    }
    if (m_problem->annotations.size() == mostAnnotations) {
        throw InputError(statement.keyword.span, "the problem has more than the limit of 50 'draw' lines");
    }
    Graph& graph = m_expressions->scope().graph();
    Annotation annotation{Shape::Label, tokens[1].text, graph.constant(1.0), graph.constant(infinity), {}};
    std::vector<Constraint> relations;
    if (isLabel) {
        for (const Tokens& part : coordinates(tokens.subspan(3), tokens[2].span)) {
            annotation.position.push_back(m_expressions->read(part, tokens[2].span).node);
        }
    } else {
        annotation.kind =
            tokens[0].isWord("curve") ? Shape::Curve : (tokens[0].isWord("region") ? Shape::Region : Shape::Starts);
        m_relations->read(tokens.subspan(3), relations);
        if (std::ranges::count_if(relations, &Constraint::isEquality) != (annotation.kind == Shape::Curve ? 1 : 0)) {
            throw InputError(spanOf(tokens.subspan(3)),
                             "a curve takes one equation, a region none; both take any inequalities");
        }
    }
    for (const Constraint& relation : relations) {
        if (relation.isEquality) {
            annotation.curve = relation.node;
        } else {
            annotation.condition = graph.apply(Op::Minimum, annotation.condition, relation.node);
        }
    }
    m_problem->annotations.push_back(std::move(annotation));
}

} // namespace innerpath
