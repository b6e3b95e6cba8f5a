#include "core/language/spellings.h"

#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>
#include <array>
#include <map>
#include <span>

namespace innerpath {
namespace {

char32_t translate(char32_t character, std::u32string_view from, std::u32string_view to) {
    const std::size_t position = from.find(character);
    return position == std::u32string_view::npos ? 0 : to[position];
}

/// The block U+1D400 repeats the Latin alphabet 13 times, the Greek one 5 times and the digits 5 times.
char32_t fromMathAlphabet(char32_t character) {
    if (character < 0x1D6A4) {
        const char32_t letter = (character - 0x1D400) % 52;
        return letter < 26 ? U'A' + letter : U'a' + letter - 26;
    }
    if (character >= 0x1D6A8 && character < 0x1D7CA) {
        constexpr std::u32string_view greek = U"ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂εθκφρπ";
        return greek[(character - 0x1D6A8) % greek.size()];
    }
    return character >= 0x1D7CE ? U'0' + (character - 0x1D7CE) % 10 : character;
}

} // namespace

char32_t plainCharacter(char32_t character) {
    if (character < 0x80) {
        return character == '\t' || character == '\r' || character == '\f' || character == '\v' ? U' ' : character;
    }
    constexpr std::u32string_view spaces = U"\u00A0\u00AD\u202F\u205F\u2060\u2061\u2062\u3000\uFEFF";
    if ((character >= 0x2000 && character <= 0x200F) || spaces.find(character) != std::u32string_view::npos) {
        return ' ';
    }
    if (character >= 0xFF01 && character <= 0xFF5E) {
        return character - 0xFF01 + U'!';
    }
    if (character >= 0x1D400 && character <= 0x1D7FF) {
        return fromMathAlphabet(character);
    }
    const char32_t plain =
        translate(character, U"−–—‐‑‒∥⋅×∗∙÷∕⁄∣ˆ“”„⩽≦⩾≧µℎℯℝℤℕϵϕϑ∊", U"------‖·**·///|^\"\"\"≤≤≥≥μheRZNεφθ∈");
    return plain == 0 ? character : plain;
}

bool isNameLetter(char32_t character) {
    const bool isLatin = character >= 0xC0 && character <= 0x24F && character != 0xD7 && character != 0xF7;
    const bool isGreekOrCyrillic = character >= 0x386 && character <= 0x4FF && character != U'π';
    return isAsciiLetter(character) || isLatin || isGreekOrCyrillic;
}

char32_t fromSuperscript(char32_t character) {
    return translate(character, U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿˣʸᶻᵃᵇᵏᵖᵗ", U"0123456789+-()nxyzabkpt");
}

char32_t fromSubscript(char32_t character) {
    return translate(character, U"₀₁₂₃₄₅₆₇₈₉", U"0123456789");
}

char32_t fromIndexLetter(char32_t character) {
    return translate(character, U"ᵢⱼₖₙ", U"ijkn");
}

std::optional<std::string_view> latexReplacement(std::string_view command) {
    // Each replacement, then the commands that it stands for. The last are layout, which means nothing.
    constexpr std::string_view list =
        "<= le leq leqslant leqq preceq;>= ge geq geqslant geqq succeq;< lt;> gt;!= ne neq;· cdot;* times ast;.* circ "
        "odot;/ div;"
        ":= coloneqq;: colon;-> to rightarrow longrightarrow Rightarrow;| lvert rvert vert mid;‖ lVert rVert Vert;⟨ "
        "langle;⟩ rangle;ᵀ top intercal;{ lbrace;} "
        "rbrace;[ lbrack;"
        "] rbrack;in in;forall forall;… dots ldots cdots dotsc;sec sec;csc csc;cot cot;inf infty;and land wedge;pi pi;"
        "min min argmin minimize;max max argmax maximize;s.t. st;α alpha;β beta;γ gamma;δ delta;ε epsilon varepsilon;"
        "ζ zeta;η eta;θ theta vartheta;ι iota;κ kappa;λ lambda;μ mu;ν nu;ξ xi;ρ rho;σ sigma;τ tau;υ upsilon;φ phi "
        "varphi;"
        "χ chi;ψ psi;ω omega;Γ Gamma;Δ Delta;Θ Theta;Λ Lambda;Σ Sigma;Φ Phi;Ψ Psi;Ω Omega;R R;"
        " left right big Big bigl bigr Bigl Bigr bigg biggl biggr displaystyle textstyle limits nolimits nonumber "
        "notag arg rm bf";
    static const std::map<std::string_view, std::string_view> table = [list] {
        std::map<std::string_view, std::string_view> replacements;
        for (const std::string_view group : split(list, ';')) {
            const std::vector<std::string_view> words = split(group, ' ');
            for (const std::string_view word : std::span(words).subspan(1)) {
                replacements.emplace(word, words.front());
            }
        }
        return replacements;
    }();
    const auto entry = table.find(command);
    return entry == table.end() ? std::nullopt : std::optional(entry->second);
}

std::optional<Op> builtInFunction(std::string_view name) {
    static const std::map<std::string, Op> table = [] {
        std::map<std::string, Op> names = {
            {"ln", Op::Log},          {"log_e", Op::Log},   {"arcsin", Op::Asin}, {"arccos", Op::Acos},
            {"arctan", Op::Atan},     {"fabs", Op::Abs},    {"pow", Op::Power},   {"minimum", Op::Minimum},
            {"maximum", Op::Maximum}, {"power", Op::Power},
        };
        for (int code = 0; code <= static_cast<int>(Op::Abs); ++code) {
            names.emplace(functionName(static_cast<Op>(code)), static_cast<Op>(code));
        }
        names.erase("");
        return names;
    }();
    const auto entry = table.find(lowerCase(name));
    return entry == table.end() ? std::nullopt : std::optional(entry->second);
}

std::vector<std::string> builtInFunctionNames() {
    std::vector<std::string> names;
    for (int code = 0; code <= static_cast<int>(Op::Abs); ++code) {
        if (const std::string_view name = functionName(static_cast<Op>(code)); !name.empty()) {
            names.emplace_back(name);
        }
    }
    names.emplace_back("ln");
    return names;
}

std::optional<std::size_t> derivedArity(std::string_view name) {
    const Token word{Token::Kind::Name, replaceAll(lowerCase(name), "arc", "a"), {}};
    const std::string_view base = name.substr(std::min<std::size_t>(name.size(), 3));
    const bool isLogarithm =
        word.text.starts_with("log") && std::ranges::all_of(base, isDigit<char>) && parseNumber(base) > 1.0;
    if (isLogarithm || word.isWord("sec csc cot square log1p expm1 asinh acosh atanh")) {
        return 1;
    }
    return word.isWord("hypot") ? std::optional<std::size_t>(2) : std::nullopt;
}

bool isDoubleIndex(std::string_view subscript) {
    const auto runs = [](char letter) { return letter >= 'i' && letter <= 'k'; };
    return subscript.size() == 2 && (runs(subscript[0]) ? runs(subscript[1]) || isDigit(subscript[1])
                                                        : subscript[0] == '1' && runs(subscript[1]));
}

bool isGoal(const Token& token) {
    return token.isWord(keywords::minimize) || token.isWord(keywords::maximize);
}

bool endsWithArrowToGoal(Tokens tokens) {
    return tokens.size() > 2 && isGoal(tokens.back()) && tokens[tokens.size() - 2].is("->");
}

bool isKeyword(const Token& token) {
    return isGoal(token) || std::ranges::any_of(std::array{keywords::variables, keywords::let, keywords::parameter,
                                                           keywords::subjectTo, keywords::others},
                                                [&](std::string_view words) { return token.isWord(words); });
}

std::string withoutEndDigits(std::string_view name) {
    return std::string(name.substr(0, name.find_last_not_of("0123456789") + 1));
}

std::string identifierOf(std::string_view name) {
    constexpr std::size_t longest = 60;
    const std::u32string given = fromUtf8(trimmed(name.substr(0, 4 * longest))) + U' ';
    std::u32string letters;
    for (std::size_t i = 0; i + 1 < given.size(); ++i) {
        const char32_t character = given[i];
        const bool beginsPart = letters.empty() || letters.ends_with('_');
        const bool beginsExponent = i > 1 && (given[i - 1] == 'e' || given[i - 1] == 'E') && isDigit(given[i - 2]);
        if (isNameLetter(character) || isDigit(character)) {
            letters += character;
        } else if (character == '-' && (beginsPart || beginsExponent)) {
            letters += 'm';
        } else if (character == '.' && isDigit(given[i + 1]) && (beginsPart || isDigit(letters.back()))) {
            letters += 'p'; // else 2.0 would read as 20
        } else if (!beginsPart && !(character == '+' && beginsExponent)) {
            letters += '_';
        }
    }
    letters = letters.substr(0, longest);
    letters.erase(letters.find_last_not_of('_') + 1);
    return canonicalName((letters.empty() || isDigit(letters.front()) ? "v" : "") + toUtf8(letters));
}

std::string canonicalName(std::string_view name) {
    std::u32string letters = fromUtf8(name);
    for (char32_t& letter : letters) {
        letter = fromSubscript(letter) != 0 ? fromSubscript(letter) : plainCharacter(letter);
    }
    if (const std::size_t size = letters.size(); size > 4 && letters[size - 4] == '_' && isDigit(letters[size - 3]) &&
                                                 letters[size - 2] == '_' && isDigit(letters[size - 1])) {
        letters.erase(size - 2, 1);
    }
    const std::size_t last = letters.find_last_not_of(U"0123456789");
    if (last != std::u32string::npos && last > 0 && last + 1 < letters.size() && letters[last] == '_' &&
        !isDigit(letters[last - 1])) {
        letters.erase(last, 1);
    }
    return toUtf8(letters);
}

} // namespace innerpath
