#include "core/text/latex.h"

#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <array>
#include <cstdio>
#include <map>

namespace innerpath {
namespace {

/// What a character is in LaTeX's mathematics, or nothing.
std::string mathOf(char32_t character) {
    static const std::map<char32_t, std::string> commands = [] {
        std::map<char32_t, std::string> result;
        const auto add = [&result](std::u32string_view characters, std::string_view words, const std::string& before,
                                   const std::string& after) {
            const std::vector<std::string_view> names = split(words, ' ');
            for (std::size_t i = 0; i < characters.size(); ++i) {
                result[characters[i]] = std::string(before).append(names.at(i)).append(after);
            }
        };
        add(U"αβγδεζηθικλμνξπρςστυφχψωϑϕϵµ",
            "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma sigma tau "
            "upsilon varphi chi psi omega vartheta phi epsilon mu",
            "\\", " ");
        add(U"ΓΔΘΛΞΠΣΥΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega", "\\", " ");
        add(U"ΑΒΕΖΗΙΚΜΝΟΡΤΧοℝ", "A B E Z H I K M N O P T X o R", "\\mathrm{", "}");
        add(U"≤≥≠≈±×·⋅∘∞∇∂∑∏∅∪∩∈←→↑↓√‖⟨⟩…ℓ✓",
            "le ge ne approx pm times cdot cdot circ infty nabla partial sum prod emptyset cup cap in leftarrow "
            "rightarrow uparrow downarrow surd Vert langle rangle dots ell checkmark",
            "\\", " ");
        add(U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵀᵇˢˣ′°", "0 1 2 3 4 5 6 7 8 9 + - T b s x \\prime \\circ", "{}^{", "}");
        add(U"₀₁₂₃₄₅₆₇₈₉₊₋ₐᵢⱼₖₘₙₓ", "0 1 2 3 4 5 6 7 8 9 + - a i j k m n x", "{}_{", "}");
        add(U"−½", "- \\frac12", "", "");
        return result;
    }();
    const auto command = commands.find(character);
    return command == commands.end() ? "" : command->second;
}

/// The command for a combining mark, or nothing.
std::string_view accentOf(char32_t mark) {
    constexpr std::array<std::string_view, 3> accents = {"\\hat", "\\tilde", "\\bar"};
    return mark >= 0x302 && mark <= 0x304 ? accents.at(mark - 0x302) : "";
}

std::string characterAsText(char32_t character) {
    static const std::map<char32_t, std::string_view> words = {{'\\', "\\textbackslash{}"},
                                                               {'~', "\\textasciitilde{}"},
                                                               {'^', "\\textasciicircum{}"},
                                                               {'<', "\\textless{}"},
                                                               {'>', "\\textgreater{}"},
                                                               {'|', "\\textbar{}"},
                                                               {'"', "\\texttt{\\char34}"},
                                                               {'`', "\\texttt{\\char18}"},
                                                               {'[', "{[}"},
                                                               {']', "{]}"},
                                                               {U'–', "--"},
                                                               {U'—', "---"},
                                                               {U'‘', "`"},
                                                               {U'’', "'"},
                                                               {U'“', "``"},
                                                               {U'”', "''"}};
    // Those that LaTeX builds from its default fonts.
    constexpr std::u32string_view letters =
        U"§ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčĚěĞğıŁłŃńŐőŒœŘřŚśŞşŠšŰűŸŹźŻżŽž";
    if (words.contains(character)) {
        return std::string(words.at(character));
    }
    if (character <= ' ' || character == 0x7F || character == 0xA0) {
        return " ";
    }
    if (character < 0x80 || letters.find(character) != std::u32string_view::npos) {
        const bool isSpecial = std::u32string_view(U"&%$#_{}").find(character) != std::u32string_view::npos;
        return (isSpecial ? "\\" : "") + toUtf8({&character, 1});
    }
    if (const std::string math = mathOf(character); !math.empty()) {
        return "$" + std::string(trimmed(math)) + "$";
    }
    std::array<char, 16> code{};
    static_cast<void>(std::snprintf(code.data(), code.size(), "%04X", static_cast<unsigned int>(character)));
    return "\\texttt{[U+" + std::string(code.data()) + "]}";
}

/// Reads the subset of TeX, and writes each construct in one of two spellings.
class FormulaRespeller {
public:
    enum class Spelling { Latex, Plain };

    FormulaRespeller(std::string_view tex, Spelling spelling)
        : m_tex(fromUtf8(tex)), m_rest(m_tex), m_isLatex(spelling == Spelling::Latex) {}

    /// Up to a closing brace, a \right, the end of a matrix's entry or the end.
    std::string row(bool isEntry = false) {
        std::string result;
        while (!m_rest.empty() && !m_rest.starts_with('}') && !m_rest.starts_with(U"\\right") &&
               !(isEntry && (m_rest.starts_with('&') || m_rest.starts_with(';')))) {
            if (m_rest.starts_with('^') || m_rest.starts_with('_')) {
                result += script(next() == '^', result);
            } else {
                result += atom();
            }
        }
        return result;
    }

private:
    char32_t next() {
        const char32_t character = m_rest.empty() ? U' ' : m_rest.front();
        m_rest.remove_prefix(m_rest.empty() ? 0 : 1);
        return character;
    }

    bool take(std::u32string_view word) {
        const bool isThere = m_rest.starts_with(word);
        m_rest.remove_prefix(isThere ? word.size() : 0);
        return isThere;
    }

    std::string words() {
        const std::u32string_view text = m_rest.substr(0, m_rest.find('}'));
        m_rest.remove_prefix(std::min(m_rest.size(), text.size() + 1));
        return toUtf8(text);
    }

    std::string argument() {
        if (!take(U"{")) {
            return atom();
        }
        std::string inside = row();
        take(U"}");
        return inside;
    }

    static std::string bracketedIfLong(const std::string& text) {
        return text.find_first_of(" +-*/") == std::string::npos && text.find("·") == std::string::npos
                   ? text
                   : "(" + text + ")";
    }

    /// For a denominator or an exponent, where 1/2x and e^2x would be misread.
    static std::string bracketedIfProduct(const std::string& text) {
        const std::u32string signs = fromUtf8(text.starts_with("∂") ? text.substr(std::string_view("∂").size()) : text);
        const bool isNumber = signs.find_first_not_of(U"0123456789.") == std::u32string::npos;
        const bool isOneName =
            !isNumber && !isDigit(text.front()) && signs.find_first_not_of(U"0123456789^", 1) == std::u32string::npos;
        return isNumber || (isOneName && signs.front() != '-') ? text : "(" + text + ")";
    }

    std::string script(bool isRaised, const std::string& before) {
        const std::string inside = argument();
        if (m_isLatex) {
            const bool followsScript = before.ends_with('\'') && isRaised;
            return std::string(followsScript ? "{}" : "") + (isRaised ? "^{" : "_{") + inside + "}";
        }
        const bool isNumber = inside.find_first_not_of("0123456789") == std::string::npos;
        return isRaised ? "^" + bracketedIfProduct(inside) : (isNumber ? inside : "_" + bracketedIfLong(inside));
    }

    [[nodiscard]] std::string sign(char32_t character) const {
        if (!m_isLatex) {
            return toUtf8({&character, 1});
        }
        if (character == ',') {
            return ",\\allowbreak ";
        }
        if (character < 0x80 && std::u32string_view(U"&%$#~\\\"`").find(character) == std::u32string_view::npos) {
            return toUtf8({&character, 1});
        }
        const std::string math = mathOf(character);
        return math.empty() ? "\\text{" + characterAsText(character) + "}" : math;
    }

    std::string atom() {
        std::string result;
        if (m_rest.starts_with('{')) {
            result = m_isLatex ? "{" + argument() + "}" : argument();
        } else {
            result = take(U"\\") ? command() : sign(next());
        }
        while (m_isLatex && !m_rest.empty() && !accentOf(m_rest.front()).empty()) {
            result = "{" + std::string(accentOf(next())).append("{").append(result).append("}}");
        }
        return result;
    }

    std::string brackets() {
        const std::string open = sign(next());
        const std::string inside = row();
        const std::string close = take(U"\\right") ? sign(next()) : ".";
        // LaTeX never breaks a line between \left and \right.
        const bool isTall = inside.find("\\frac") != std::string::npos || inside.find("\\begin") != std::string::npos;
        const std::string size = m_isLatex && isTall ? "\\bigg" : "";
        return size.empty() ? open + inside + close : size + "l" + open + inside + size + "r" + close;
    }

    std::string matrix() {
        std::string entries = row(true);
        while (m_rest.starts_with('&') || m_rest.starts_with(';')) {
            const bool endsRow = next() == ';';
            entries += m_isLatex ? (endsRow ? "\\\\" : "&") : (endsRow ? ";" : ",");
            entries += row(true);
        }
        take(U"}");
        return m_isLatex ? "\\begin{pmatrix}" + entries + "\\end{pmatrix}" : "[" + entries + "]";
    }

    std::string command() {
        std::string name;
        while (!m_rest.empty() && isAsciiLetter(m_rest.front())) {
            name += static_cast<char>(next());
        }
        if (name == "left") {
            return brackets();
        }
        if (name == "matrix" && take(U"{")) {
            return matrix();
        }
        if (name == "symbol" && take(U"{")) {
            words();
        }
        if (name == "value" || name == "symbol") {
            return argument();
        }
        return m_isLatex ? inLatex(name) : inPlain(name);
    }

    std::string inLatex(const std::string& name) {
        if (name == "text" && take(U"{")) { // word by word, so that a long text can be broken
            return "\\text{" + replaceAll(textAsLatex(words()), " ", R"(}\ \allowbreak\text{)") + "}";
        }
        if (name == "frac") {
            const std::string top = argument();
            return "\\frac{" + top + "}{" + argument() + "}";
        }
        if (name == "sqrt" || name == "bold") {
            return (name == "sqrt" ? "\\sqrt{" : "\\boldsymbol{") + argument() + "}";
        }
        if (name.empty()) {
            const char32_t character = next();
            return character == ',' || character == '{' || character == '}' ? "\\" + toUtf8({&character, 1})
                                                                            : sign(character);
        }
        return name == "quad" ? "\\quad\\allowbreak " : "{\\operatorname{" + name + "}}";
    }

    std::string inPlain(const std::string& name) {
        if (name == "text" && take(U"{")) {
            return words();
        }
        if (name == "frac") {
            const std::string top = bracketedIfLong(argument());
            const std::string fraction = top + "/" + bracketedIfProduct(argument());
            const bool endsTerm = m_rest.empty() ||
                                  std::u32string_view(U" +-,;&)}").find(m_rest.front()) != std::u32string_view::npos ||
                                  m_rest.starts_with(U"\\right") || m_rest.starts_with(U"\\quad");
            return endsTerm ? fraction : "(" + fraction + ")";
        }
        if (name == "sqrt" || name == "bold") {
            return name == "sqrt" ? "sqrt(" + argument() + ")" : argument();
        }
        if (name.empty()) {
            return take(U",") ? " " : sign(next());
        }
        return name == "quad" ? " " : name;
    }

    std::u32string m_tex;
    std::u32string_view m_rest;
    bool m_isLatex;
};

} // namespace

std::string textAsLatex(std::string_view text) {
    const std::u32string characters = fromUtf8(text);
    std::string result;
    for (std::size_t i = 0, end = 1; i < characters.size(); i = end++) {
        const bool takesAccents = isAsciiLetter(characters[i]) || !mathOf(characters[i]).empty();
        while (takesAccents && end < characters.size() && !accentOf(characters[end]).empty()) {
            ++end;
        }
        result += end == i + 1 ? characterAsText(characters[i])
                               : "$" + formulaAsLatex(toUtf8(characters.substr(i, end - i))) + "$";
    }
    return result;
}

std::string formulaAsLatex(std::string_view tex) {
    return FormulaRespeller(tex, FormulaRespeller::Spelling::Latex).row();
}

std::string formulaAsText(std::string_view tex) {
    return FormulaRespeller(tex, FormulaRespeller::Spelling::Plain).row();
}

} // namespace innerpath
