#include "core/language/term.h"

#include "core/text/encoding.h"
#include "core/text/numbers.h"

namespace innerpath {
namespace {

using Binding = Term::Binding;

std::string bracketed(Term term, Binding least) {
    std::string tex = std::move(term.tex);
    if (term.binding < least) {
        tex.insert(0, "\\left(").append("\\right)");
    }
    return tex;
}

/// A right operand that starts with a minus sign always gets brackets.
std::string rightOperand(Term term, Binding least) {
    const bool isNegative = term.tex.starts_with('-');
    return bracketed(std::move(term), isNegative ? Binding::Atom : least);
}

} // namespace

std::string nameAsTex(std::string_view name) {
    const std::size_t underscore = name.find('_');
    const std::size_t split =
        underscore != std::string_view::npos ? underscore : name.find_last_not_of("0123456789") + 1;
    const auto word = [](std::string_view letters) {
        return fromUtf8(letters).size() == 1 ? std::string(letters) : "\\text{" + std::string(letters) + "}";
    };
    const std::string_view index = name.substr(split + (underscore != std::string_view::npos ? 1 : 0));
    return word(name.substr(0, split)) + (index.empty() ? "" : "_{" + word(index) + "}");
}

Term numberAsTerm(Graph& graph, double value) {
    const std::string tex = withPowersOfTen(formatExact(value));
    return {graph.constant(value), tex, tex.ends_with('}') ? Binding::Product : Binding::Atom};
}

Term combine(Graph& graph, Op op, Term left, Term right) {
    Term result{graph.apply(op, left.node, right.node), "", Binding::Product};
    if (op == Op::Add || op == Op::Subtract) {
        result.tex = std::move(left.tex);
        result.tex += (op == Op::Add ? " + " : " - ") + rightOperand(std::move(right), Binding::Product);
        result.binding = Binding::Sum;
    } else if (op == Op::Multiply) {
        const bool isCoefficient = isDigit(left.tex.back()) && isDigit(left.tex.front());
        const std::string factor = rightOperand(std::move(right), Binding::Product);
        const bool needsDot = !isCoefficient || isDigit(factor.front()) || factor.starts_with("\\frac");
        result.tex = bracketed(std::move(left), Binding::Product);
        result.tex += (needsDot ? "·" : "") + factor;
    } else if (op == Op::Divide) {
        result.tex = "\\frac{" + left.tex + "}{" + right.tex + "}";
    } else {
        result.tex = "{" + bracketed(std::move(left), Binding::Atom) + "}^{" + right.tex + "}";
        result.binding = Binding::Power;
    }
    // Nobody reads more than a screenful, and copying longer strings would make deep expressions quadratic.
    constexpr std::size_t longestShown = 4000;
    if (result.tex.size() > longestShown) {
        result.tex = "…";
    }
    return result;
}

Term negated(Graph& graph, Term operand) {
    const NodeId node = graph.apply(Op::Negate, operand.node);
    return {node, "-" + rightOperand(std::move(operand), Binding::Product), Binding::Product};
}

Term called(Graph& graph, Op function, std::span<Term> arguments) {
    const bool takesSeveral = function == Op::Minimum || function == Op::Maximum;
    Term result{takesSeveral ? arguments[0].node : graph.apply(function, arguments[0].node), arguments[0].tex};
    for (const Term& argument : arguments.subspan(1)) {
        result.node = graph.apply(function, result.node, argument.node);
        result.tex += ", " + argument.tex;
    }
    if (function == Op::Sqrt) {
        result.tex = "\\sqrt{" + result.tex + "}";
        result.binding = Binding::Power;
    } else if (function == Op::Abs) {
        result.tex = "\\left|" + result.tex + "\\right|";
    } else {
        const std::string name(function == Op::Log ? "ln" : functionName(function));
        result.tex = "\\text{" + name + "}\\left(" + result.tex + "\\right)";
    }
    return result;
}

} // namespace innerpath
