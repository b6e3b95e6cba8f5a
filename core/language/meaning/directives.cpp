#include "core/language/meaning/directives.h"

#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

class DirectiveReader {
public:
    DirectiveReader(Resolver& resolver, ConstraintWriter& writer, const std::vector<int>& inputs, Problem& problem)
        : m_resolver(resolver), m_graph(resolver.algebra().graph()), m_writer(writer), m_inputs(inputs),
          m_problem(problem) {}

    void setStart(const Syntax& target, const Syntax& start) {
        const Value variables = m_resolver.evaluate(target);
        const Value values = m_resolver.evaluate(start);
        if (!values.isScalar() && values.size() != variables.size()) {
            throw differentShapes(variables, values, start.span());
        }
        for (Index i = 0; i < variables.size(); ++i) {
            m_problem.start[positionOf(variables.entries[i], target.tokens[0])] =
                m_resolver.constantOf(values.at(i), start.span());
        }
        m_problem.hasStatedStart = true;
    }

    void read(const Directive& directive) {
        switch (directive.kind) {
        case Directive::Kind::StartPoint:
            m_problem.start = pointOf(directive.parts[0]);
            m_problem.hasStatedStart = true;
            break;
        case Directive::Kind::StartValue: setStart(Syntax::ofName(*directive.word), directive.parts[0]); break;
        case Directive::Kind::View:
            for (const Term& variable : m_resolver.evaluate(Syntax::ofName(*directive.word)).entries) {
                m_problem.view[positionOf(variable, *directive.word)] = intervalOf(m_resolver, directive.parts[0]);
            }
            break;
        case Directive::Kind::Known: readKnown(directive); break;
        case Directive::Kind::Draw: readAnnotation(directive); break;
        }
    }

private:
    [[nodiscard]] Index positionOf(const Term& term, const Token& name) const {
        const auto position =
            std::ranges::find(m_inputs, m_graph[term.node].op == Op::Input ? m_graph[term.node].a : -1);
        if (position == m_inputs.end()) {
            throw InputError(name.span, inQuotes(name.text) + " is not a variable");
        }
        return position - m_inputs.begin();
    }

    [[nodiscard]] std::vector<Term> coordinates(const Syntax& syntax) const {
        Value point = m_resolver.evaluate(syntax);
        if (point.size() != m_problem.variableCount() || point.isMatrix()) {
            if (point.size() > m_problem.variableCount() &&
                std::ranges::any_of(syntax.tokens.subspan(1), &Token::followsSpace)) {
                refuseDecimalCommas(isBracketed(syntax.tokens) ? innerOf(syntax.tokens) : syntax.tokens);
            }
            throw InputError(syntax.span(), "this point has " + formatCount(point.size(), "value") +
                                                ", but the problem has " +
                                                formatCount(m_problem.variableCount(), "variable") + ": " +
                                                shortened(join(m_problem.variables, ", "), 80));
        }
        return std::move(point.entries);
    }

    [[nodiscard]] Vector pointOf(const Syntax& syntax) const {
        const std::vector<Term> terms = coordinates(syntax);
        Vector point(std::ssize(terms));
        std::ranges::transform(terms, point.begin(),
                               [&](const Term& term) { return m_resolver.constantOf(term, syntax.span()); });
        return point;
    }

    void readKnown(const Directive& directive) {
        using Known = KnownResult::Kind;
        KnownResult& known = m_problem.known;
        if (directive.parts.empty()) {
            known.kind = directive.word->isWord("infeasible")
                             ? Known::Infeasible
                             : (directive.word->isWord("unbounded") ? Known::Unbounded : Known::Degenerate);
            return;
        }
        known.kind = Known::Optimum;
        known.objective = m_resolver.constant(directive.parts[0]);
        known.point = directive.parts.size() > 1 ? pointOf(directive.parts[1]) : known.point;
    }

    void readAnnotation(const Directive& directive) {
        using Shape = Annotation::Kind;
        constexpr std::size_t maxAnnotations = 50;
        const Token& word = *directive.word;
        if (m_problem.annotations.size() == maxAnnotations) {
            throw InputError(word.span, "the problem has more than the limit of 50 'draw' lines");
        }
        const Shape shape =
            word.isWord("curve")
                ? Shape::Curve
                : (word.isWord("region") ? Shape::Region : (word.isWord("label") ? Shape::Label : Shape::Starts));
        Annotation annotation{shape, directive.text->text, m_graph.constant(1.0), m_graph.constant(infinity), {}};
        for (const Term& coordinate : directive.parts.empty() ? std::vector<Term>() : coordinates(directive.parts[0])) {
            annotation.position.push_back(coordinate.node);
        }
        std::vector<Constraint> relations;
        std::ranges::for_each(directive.relations, [&](const Family& family) { m_writer.write(family, relations); });
        if (std::ranges::count_if(relations, &Constraint::isEquality) != (shape == Shape::Curve ? 1 : 0)) {
            throw InputError(word.span.through(directive.text->span),
                             "a curve takes one equation, a region none; both take any inequalities");
        }
        for (const Constraint& relation : relations) {
            annotation.curve = relation.isEquality ? relation.node : annotation.curve;
            annotation.condition = relation.isEquality
                                       ? annotation.condition
                                       : m_graph.apply(Op::Minimum, annotation.condition, relation.node);
        }
        m_problem.annotations.push_back(std::move(annotation));
    }

    Resolver& m_resolver;
    Graph& m_graph;
    ConstraintWriter& m_writer;
    const std::vector<int>& m_inputs;
    Problem& m_problem;
};

} // namespace

Interval intervalOf(Resolver& resolver, const Syntax& ends) {
    const Interval interval{resolver.constant(ends.parts[0]), resolver.constant(ends.parts[1])};
    if (!(interval.lower < interval.upper) || !std::isfinite(interval.width())) {
        throw InputError(ends.span(),
                         "the lower end must be below the upper end, and the distance between them finite");
    }
    return interval;
}

void applyDirectives(const Model& model, Resolver& resolver, ConstraintWriter& writer, const std::vector<int>& inputs,
                     Problem& problem) {
    problem.start = Vector::Constant(problem.variableCount(), notANumber);
    problem.view.resize(problem.variables.size());
    problem.startSpan = model.startSpan;
    DirectiveReader reader(resolver, writer, inputs, problem);
    for (const Declaration& declaration : model.declarations) {
        if (const std::optional<Syntax>& start = declaration.start) {
            resolver.repeat(declaration.ranges, {}, false, [&] { reader.setStart(declaration.variable, *start); });
        }
    }
    for (const bool isAssignment : {true, false}) { // a `start` line overrules AMPL's :=
        for (const Directive& directive : model.directives) {
            if (isAssignment ==
                (directive.kind == Directive::Kind::StartValue && std::next(directive.word)->is(":="))) {
                reader.read(directive);
            }
        }
    }
}

} // namespace innerpath
