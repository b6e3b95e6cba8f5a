#include "core/language/term.h"

#include "core/language/spellings.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"

namespace innerpath {
namespace {

using Binding = Writing::Binding;

Writing bracketed(Writing writing, Binding least) {
    if (writing.binding < least) {
        writing.tex.insert(0, "\\left(").append("\\right)");
        writing.text.insert(0, "(").append(")");
    }
    return writing;
}

/// A right operand that starts with a minus sign always gets brackets.
Writing rightOperand(Writing writing, Binding least) {
    const bool isNegative = writing.tex.starts_with('-');
    return bracketed(std::move(writing), isNegative ? Binding::Atom : least);
}

/// Nobody reads more than a screenful, and copying longer strings would make deep expressions quadratic.
Writing keptShort(Writing writing, bool isCut = false) {
    constexpr std::size_t longestTex = 4000;
    constexpr std::size_t longestText = 200;
    if (writing.tex.size() > longestTex) {
        writing.tex = tooLong;
    }
    if (writing.text.size() > longestText || isCut) {
        writing.text = tooLong;
    }
    return writing;
}

} // namespace

std::string nameAsTex(std::string_view name) {
    const std::size_t underscore = name.find('_');
    const std::size_t split = underscore != std::string_view::npos ? underscore : withoutEndDigits(name).size();
    const auto word = [](std::string_view letters) {
        return fromUtf8(letters).size() == 1 ? std::string(letters) : "\\text{" + std::string(letters) + "}";
    };
    const std::string_view index = name.substr(split + (underscore != std::string_view::npos ? 1 : 0));
    return word(name.substr(0, split)) + (index.empty() ? "" : "_{" + word(index) + "}");
}

Writing writtenName(const std::string& name) {
    return keptShort({nameAsTex(name), name});
}

Writing writtenNumber(double value) {
    const std::string text = formatExact(value);
    const std::string tex = withPowersOfTen(text);
    return {tex, text, tex.ends_with('}') || value < 0.0 ? Binding::Product : Binding::Atom};
}

Writing writtenOperation(Op op, Writing left, Writing right) {
    const bool isCut = left.text == tooLong || right.text == tooLong;
    if (op == Op::Divide) {
        const std::string tex = "\\frac{" + left.tex + "}{" + right.tex + "}";
        return keptShort(
            {tex,
             bracketed(std::move(left), Binding::Product).text + "/" + bracketed(std::move(right), Binding::Power).text,
             Binding::Product},
            isCut);
    }
    if (op == Op::Power) {
        left = bracketed(std::move(left), Binding::Atom);
        const std::string tex = "{" + left.tex + "}^{" + right.tex + "}";
        return keptShort({tex, left.text + "^" + bracketed(std::move(right), Binding::Atom).text, Binding::Power},
                         isCut);
    }
    const bool isCoefficient = isDigit(left.tex.back()) && isDigit(left.tex.front());
    right = rightOperand(std::move(right), Binding::Product);
    const bool needsDot =
        !(isCoefficient || left.tex.ends_with("^{T}")) || isDigit(right.tex.front()) || right.tex.starts_with("\\frac");
    const std::string sign = op == Op::Add ? " + " : " - ";
    Writing result = bracketed(std::move(left), op == Op::Multiply ? Binding::Product : Binding::Sum);
    result.tex += (op != Op::Multiply ? sign : (needsDot ? "·" : "")) + right.tex;
    result.text += (op != Op::Multiply ? sign : "*") + right.text;
    result.binding = op == Op::Multiply ? Binding::Product : Binding::Sum;
    return keptShort(std::move(result), isCut);
}

Writing writtenSum(Writing left, Writing right) {
    const bool isNegative =
        right.binding == Binding::Product && right.tex.starts_with('-') && right.text.starts_with('-');
    if (isNegative) {
        right.tex.erase(0, 1);
        right.text.erase(0, 1);
    }
    return writtenOperation(isNegative ? Op::Subtract : Op::Add, std::move(left), std::move(right));
}

Writing writtenNegation(Writing operand) {
    const bool isCut = operand.text == tooLong;
    operand = rightOperand(std::move(operand), Binding::Product);
    return keptShort({"-" + operand.tex, "-" + operand.text, Binding::Product}, isCut);
}

Writing writtenCondition(Writing left, const Writing& joint, const Writing& right) {
    const bool isCut = left.text == tooLong || joint.text == tooLong || right.text == tooLong;
    left.tex += joint.tex + right.tex;
    left.text += joint.text + right.text;
    return keptShort(std::move(left), isCut);
}

Writing writtenCall(const std::string& function, std::span<const Writing> arguments) {
    Writing all;
    bool isCut = false;
    for (const Writing& argument : arguments) {
        all.tex += (all.tex.empty() ? "" : ", ") + argument.tex;
        all.text += (all.text.empty() ? "" : ", ") + argument.text;
        isCut = isCut || argument.text == tooLong;
    }
    const std::string text = function + "(" + all.text + ")";
    if (function == "sqrt" || function == "abs" || function == "norm") {
        const std::string bar = function == "abs" ? "|" : "‖";
        return keptShort(function == "sqrt" ? Writing{"\\sqrt{" + all.tex + "}", text, Binding::Power}
                                            : Writing{"\\left" + bar + all.tex + "\\right" + bar, text},
                         isCut);
    }
    const std::string name =
        function == "log"
            ? "\\text{ln}"
            : (function == "log1p" || function == "expm1" ? "\\text{" + function + "}" : nameAsTex(function));
    return keptShort({name + "\\left(" + all.tex + "\\right)", text}, isCut);
}

} // namespace innerpath
