// if(condition, a, b).

#include "core/expression/conditions.h"
#include "core/language/meaning/resolver.h"
#include "core/text/strings.h"

#include <utility>

namespace innerpath {

Value Resolver::choice(const Syntax& syntax) {
    const Term test = condition(syntax.parts[0]);
    const Term first = scalar(syntax.parts[1]).entries[0];
    const Term second = scalar(syntax.parts[2]).entries[0];
    return scalarOf({choiceNode(m_algebra.graph(), test.node, first.node, second.node),
                     writtenCall("if", std::array{test.writing, first.writing, second.writing})});
}

Term Resolver::comparison(const Syntax& syntax) {
    Graph& graph = m_algebra.graph();
    Term result = scalar(syntax.parts[0]).entries[0];
    NodeId left = result.node;
    for (std::size_t i = 1; i < syntax.parts.size(); ++i) {
        const std::string& relation = syntax.parts[i].joint->text;
        const Term right = scalar(syntax.parts[i]).entries[0];
        const NodeId holds = conditionNode(graph, std::exchange(left, right.node), relation, right.node);
        const std::string sign = replaceAll(replaceAll(replaceAll(relation, "<=", "≤"), ">=", "≥"), "!=", "≠");
        result = {i == 1 ? holds : bothNode(graph, result.node, holds),
                  writtenCondition(std::move(result.writing), {" " + sign + " ", " " + relation + " "}, right.writing)};
    }
    return result;
}

Term Resolver::condition(const Syntax& syntax) {
    if (syntax.kind == Syntax::Kind::Comparison) {
        return comparison(syntax);
    }
    const auto member = [this](const Syntax& part) {
        Term term = condition(part);
        if (part.kind == Syntax::Kind::Logic) {
            term.writing = writtenCondition({"\\left(", "("}, term.writing, {"\\right)", ")"});
        }
        return term;
    };
    Graph& graph = m_algebra.graph();
    Term result = member(syntax.parts[0]);
    if (syntax.token->is("¬")) {
        return {graph.apply(Op::Negate, result.node), writtenCondition({}, {"\\text{not }", "not "}, result.writing)};
    }
    const std::string word = syntax.token->is("∧") ? " and " : " or ";
    for (const Syntax& part : std::span(syntax.parts).subspan(1)) {
        const Term next = member(part);
        result = {(syntax.token->is("∧") ? bothNode : eitherNode)(graph, result.node, next.node),
                  writtenCondition(std::move(result.writing), {"\\text{" + word + "}", word}, next.writing)};
    }
    return result;
}

} // namespace innerpath
