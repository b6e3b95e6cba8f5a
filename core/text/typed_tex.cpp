#include "core/text/typed_tex.h"

#include "core/text/encoding.h"

#include <algorithm>
#include <map>
#include <set>

namespace innerpath {
namespace {

using Tex = std::u32string;

const std::map<Tex, Tex>& signsOfCommands() {
    // clang-format off
    static const std::map<Tex, Tex> signs = {
        {U"alpha", U"α"}, {U"beta", U"β"}, {U"gamma", U"γ"}, {U"delta", U"δ"}, {U"epsilon", U"ε"}, {U"varepsilon", U"ε"},
        {U"zeta", U"ζ"}, {U"eta", U"η"}, {U"theta", U"θ"}, {U"iota", U"ι"}, {U"kappa", U"κ"}, {U"lambda", U"λ"},
        {U"mu", U"μ"}, {U"nu", U"ν"}, {U"xi", U"ξ"}, {U"pi", U"π"}, {U"rho", U"ρ"}, {U"sigma", U"σ"}, {U"tau", U"τ"},
        {U"phi", U"φ"}, {U"varphi", U"φ"}, {U"chi", U"χ"}, {U"psi", U"ψ"}, {U"omega", U"ω"}, {U"Gamma", U"Γ"},
        {U"Delta", U"Δ"}, {U"Theta", U"Θ"}, {U"Lambda", U"Λ"}, {U"Pi", U"Π"}, {U"Sigma", U"Σ"}, {U"Phi", U"Φ"},
        {U"Psi", U"Ψ"}, {U"Omega", U"Ω"}, {U"ell", U"ℓ"}, {U"nabla", U"∇"}, {U"partial", U"∂"}, {U"infty", U"∞"},
        {U"sum", U"∑"}, {U"prod", U"∏"}, {U"le", U"≤"}, {U"leq", U"≤"}, {U"ge", U"≥"}, {U"geq", U"≥"}, {U"ne", U"≠"},
        {U"neq", U"≠"}, {U"approx", U"≈"}, {U"to", U"→"}, {U"rightarrow", U"→"}, {U"gets", U"←"}, {U"leftarrow", U"←"},
        {U"cup", U"∪"}, {U"cdot", U"·"}, {U"top", U"T"}, {U"ast", U"*"}, {U"star", U"*"}, {U"prime", U"′"},
        {U"dots", U"…"}, {U"ldots", U"…"}, {U"cdots", U"⋯"}, {U"emptyset", U"∅"}, {U"forall", U"∀"}, {U"exists", U"∃"},
        {U"times", U"{\\,×\\,}"}, {U"pm", U"{\\,±\\,}"}, {U"in", U"{\\,∈\\,}"}, {U"notin", U"{\\,∉\\,}"},
        {U"cap", U"{\\,∩\\,}"}, {U"subset", U"{\\,⊂\\,}"}, {U"succ", U"{\\,≻\\,}"}, {U"succeq", U"{\\,≽\\,}"},
        {U"perp", U"{\\,⊥\\,}"}, {U"Rightarrow", U"{\\,⇒\\,}"}, {U"mid", U"{\\,|\\,}"},
        {U"|", U"‖"}, {U"lVert", U"‖"}, {U"rVert", U"‖"}, {U"langle", U"⟨"}, {U"rangle", U"⟩"}, {U"{", U"\\{"},
        {U"}", U"\\}"}, {U"%", U"%"}, {U",", U"\\,"}, {U";", U"\\,"}, {U" ", U"\\,"}, {U"!", U"{}"},
        {U"quad", U"\\quad "}, {U"qquad", U"\\quad\\quad "}};
    // clang-format on
    return signs;
}

/// Each function gives nothing for what it cannot read.
class TexReader {
public:
    explicit TexReader(Tex tex) : m_tex(std::move(tex)) {}

    std::optional<Tex> read() {
        std::optional<Tex> result = row();
        return m_position == m_tex.size() ? result : std::nullopt;
    }

private:
    bool take(std::u32string_view word) {
        const bool isThere = std::u32string_view(m_tex).substr(m_position).starts_with(word);
        m_position += isThere ? word.size() : 0;
        return isThere;
    }

    /// Whether anything follows the spaces.
    bool skipSpaces() {
        m_position = std::min(m_tex.find_first_not_of(U' ', m_position), m_tex.size());
        return m_position < m_tex.size();
    }

    /// Up to a closing brace, or the end.
    std::optional<Tex> row() {
        Tex result;
        while (skipSpaces() && m_tex[m_position] != '}') {
            const Tex script = take(U"^") ? U"^" : (take(U"_") ? U"_" : U"");
            const std::optional<Tex> part = script.empty() ? item() : argument();
            if (!part) {
                return std::nullopt;
            }
            result += (result.empty() && !script.empty() ? U"{}" : U"") + script + *part;
        }
        return result;
    }

    /// In braces.
    std::optional<Tex> argument() {
        const std::optional<Tex> part = item();
        return part ? std::optional(U"{" + *part + U"}") : std::nullopt;
    }

    std::optional<Tex> item() {
        constexpr int maxDepth = 20;
        if (!skipSpaces() || m_depth == maxDepth) {
            return std::nullopt;
        }
        ++m_depth;
        std::optional<Tex> result;
        if (take(U"{")) {
            const std::optional<Tex> inside = row();
            result = inside && take(U"}") ? std::optional(U"{" + *inside + U"}") : std::nullopt;
        } else if (take(U"\\")) {
            result = command();
        } else if (const char32_t character = m_tex[m_position++];
                   character <= 0xFFFF && std::u32string_view(U"}^_&#").find(character) == Tex::npos) {
            result = character == '~' ? U"\\," : Tex(1, character);
        }
        --m_depth;
        return result;
    }

    /// Letters, or else one sign.
    Tex name() {
        const std::size_t end =
            m_tex.find_first_not_of(U"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ", m_position);
        Tex letters = m_tex.substr(m_position, std::max<std::size_t>(1, end - m_position));
        m_position += letters.size();
        return letters;
    }

    std::optional<Tex> command() {
        static const std::set<Tex> functions = {U"min", U"max", U"inf", U"sup", U"lim", U"arg", U"ln",
                                                U"log", U"exp", U"sin", U"cos", U"tan", U"det"};
        static const std::map<Tex, char32_t> accents = {{U"hat", 0x302}, {U"tilde", 0x303}, {U"bar", 0x304}};
        const Tex word = name();
        if (const auto sign = signsOfCommands().find(word); sign != signsOfCommands().end()) {
            return sign->second;
        }
        if (functions.contains(word)) {
            return U"\\" + word + U" ";
        }
        if (word == U"left" || word == U"right") { // brackets keep the size of the text
            return take(U".") ? U"{}" : item();
        }
        if (word == U"text" || word == U"mathrm" || word == U"operatorname") {
            return words();
        }
        const std::optional<Tex> first = argument();
        if (first && (word == U"frac" || word == U"tfrac" || word == U"dfrac")) {
            const std::optional<Tex> second = argument();
            return second ? std::optional(U"\\frac" + *first + *second) : std::nullopt;
        }
        if (first && ((word == U"sqrt" && *first != U"{[}") || word == U"mathbf" || word == U"boldsymbol")) {
            return (word == U"sqrt" ? U"\\sqrt" : U"\\bold") + *first;
        }
        Tex letter = first.value_or(U"");
        std::erase_if(letter, [](char32_t character) { return character == '{' || character == '}'; });
        if (letter.size() == 1 && accents.contains(word)) {
            return letter + accents.at(word);
        }
        if (letter.size() == 1 && word == U"mathcal") { // the font has no such letters
            return letter;
        }
        return word == U"mathbb" && letter == U"R" ? std::optional<Tex>(U"\\text{ℝ}") : std::nullopt;
    }

    std::optional<Tex> words() {
        const std::size_t end = skipSpaces() && take(U"{") ? m_tex.find_first_of(U"{}\\^_", m_position) : Tex::npos;
        if (end == Tex::npos || m_tex[end] != '}') {
            return std::nullopt;
        }
        const Tex text = m_tex.substr(m_position, end - m_position);
        m_position = end + 1;
        return U"\\text{" + text + U"}";
    }

    Tex m_tex;
    std::size_t m_position = 0;
    int m_depth = 0;
};

} // namespace

std::optional<std::string> readTypedTex(std::string_view tex) {
    constexpr std::size_t maxBytes = 1500;
    const std::optional<Tex> result = tex.size() <= maxBytes ? TexReader(fromUtf8(tex)).read() : std::nullopt;
    return result && !result->empty() ? std::optional(toUtf8(*result)) : std::nullopt;
}

} // namespace innerpath
