#include "core/run/notation.h"

#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <algorithm>
#include <set>

namespace innerpath {
namespace {

constexpr char32_t combiningTilde = 0x303;
constexpr std::u32string_view transposed = U"^{T}";

constexpr std::array<Symbol, 17> sharedSymbols = {{
    {"x", "the point: all your variables, in their order"},
    {"x^0", "the first iterate"},
    {"f", "the function that is minimised: your objective, negated for maximize"},
    {"c", "the constraints, in the order of the text, each written as {c} = 0 or {c} ≥ 0"},
    {"λ", "the multipliers, one per constraint"},
    {"L", "the Lagrangian, {f} − ∑ λᵢ{c}ᵢ"},
    {"J", "the Jacobian of {c}: a row per constraint"},
    {"I", "the identity matrix"},
    {"μ", "the barrier parameter"},
    {"ρ", "the penalty parameter"},
    {"α", "the step length: the fraction of the direction that is taken"},
    {"Δ", "the change in"},
    {"λ_{\\min}", "the least eigenvalue of"},
    {"i", "the number of a constraint, or of a variable"},
    {"j", "the number of an entry"},
    {"^{T}", "transposed"},
    {"^{+}", "the pseudo-inverse"},
}};

bool isGreek(char32_t character) {
    return character >= U'Α' && character <= U'ϑ';
}

bool isSymbolLetter(char32_t character) {
    return isAsciiLetter(character) || isGreek(character);
}

/// "γ₁" as "γ_1".
std::u32string withTexScripts(std::string_view plain) {
    static const std::map<char32_t, std::u32string_view> scripts = {
        {U'₀', U"_0"}, {U'₁', U"_1"}, {U'₂', U"_2"}, {U'₃', U"_3"},      {U'₄', U"_4"}, {U'ₓ', U"_x"}, {U'ᵢ', U"_i"},
        {U'ⱼ', U"_j"}, {U'ₖ', U"_k"}, {U'⁰', U"^0"}, {U'ᵀ', transposed}, {U'ˣ', U"^x"}, {U'ˢ', U"^s"}, {U'′', U"'"}};
    std::u32string tex;
    for (const char32_t character : fromUtf8(plain)) {
        tex += scripts.contains(character) ? scripts.at(character) : std::u32string_view(&character, 1);
    }
    return tex;
}

/// The length of the command that the text begins with. \text and \value take their argument along.
std::size_t commandLength(std::u32string_view text) {
    std::size_t end = 1;
    while (end < text.size() && isAsciiLetter(text[end])) {
        ++end;
    }
    if (end == 1) {
        return std::min<std::size_t>(2, text.size());
    }
    const bool hasWords = text.starts_with(U"\\text{") || text.starts_with(U"\\value{");
    for (int depth = 0; hasWords && end < text.size();) {
        depth += text[end] == '{' ? 1 : (text[end] == '}' ? -1 : 0);
        ++end;
        if (depth == 0) {
            break;
        }
    }
    return end;
}

/// A Latin letter beside another is part of a word.
bool isLoneLetter(std::u32string_view text, std::size_t at) {
    const bool isInWord =
        (at > 0 && isAsciiLetter(text[at - 1])) || (at + 1 < text.size() && isAsciiLetter(text[at + 1]));
    return isGreek(text[at]) || (isAsciiLetter(text[at]) && !isInWord);
}

/// The letters that are names of the user's, alone or with a number.
std::set<char32_t> usersLetters(const Problem& problem) {
    std::set<char32_t> letters;
    const auto add = [&letters](const std::string& name) {
        const std::u32string text = fromUtf8(name);
        if (text.find_last_not_of(U"0123456789_") == 0) {
            letters.insert(text.front());
        }
    };
    std::ranges::for_each(problem.variables, add);
    std::ranges::for_each(problem.definitionNames, add);
    std::ranges::for_each(problem.parameters, add, &Parameter::name);
    return letters;
}

} // namespace

Notation::Notation(const Run& run, std::span<const Symbol> own) : m_run(&run) {
    const Method& method = run.method();
    const auto add = [this](std::span<const Symbol> symbols) {
        for (const Symbol& symbol : symbols) {
            m_entries.push_back({fromUtf8(symbol.tex), symbol});
        }
    };
    add(own);
    add(method.symbols);
    for (const OptionSpec& spec : method.options) {
        if (!spec.symbol.empty()) {
            m_entries.push_back({withTexScripts(spec.symbol), {spec.symbol, {}, spec.key}});
        }
    }
    add(sharedSymbols);
    avoidUsersNames();
}

/// It depends on the method and the problem alone, so that a letter is the same in every step.
void Notation::avoidUsersNames() {
    std::set<char32_t> taken = usersLetters(m_run->problem());
    taken.erase('x');
    if (taken.empty()) {
        return;
    }
    const Method& method = m_run->method();
    std::string all = "fcijx";
    for (const Symbol& symbol : method.symbols) {
        all += symbol.tex.substr(0, 1);
    }
    for (const OptionSpec& spec : method.options) {
        all += spec.symbol.substr(0, 1);
    }
    for (const StepSpec& step : method.steps) {
        for (const Symbol& symbol : step.symbols) {
            all += symbol.tex.substr(0, 1);
        }
    }
    std::string free = "wvnqbaulghzo";
    std::erase_if(free, [&](char letter) { return all.find(letter) != std::string::npos || taken.contains(letter); });
    for (const char32_t letter : std::u32string(taken.rbegin(), taken.rend())) { // y, the commonest, chooses early
        const bool givesWay = letter >= 'a' && letter <= 'z' &&
                              all.find(static_cast<char>(letter)) != std::string::npos &&
                              std::u32string_view(U"fcij").find(letter) == std::u32string_view::npos && !free.empty();
        m_renamed[letter] = givesWay ? fromUtf8(free.substr(0, 1)) : std::u32string{letter, combiningTilde};
        free.erase(0, givesWay ? 1 : 0);
    }
}

const Notation::Entry* Notation::entryAt(std::u32string_view text) const {
    const Entry* best = nullptr;
    for (const Entry& entry : m_entries) {
        if (text.starts_with(entry.tex) && (best == nullptr || entry.tex.size() > best->tex.size())) {
            best = &entry;
        }
    }
    return best;
}

std::u32string Notation::written(char32_t letter) const {
    const auto renamed = m_renamed.find(letter);
    return renamed == m_renamed.end() ? std::u32string(1, letter) : renamed->second;
}

std::u32string Notation::inTex(std::u32string_view symbol) const {
    std::u32string tex;
    for (std::size_t at = 0; at < symbol.size();) {
        const std::size_t length = symbol[at] == '\\' ? commandLength(symbol.substr(at)) : 1;
        tex += length > 1 ? std::u32string(symbol.substr(at, length))
                          : (symbol[at] == 'x' ? U"{\\bold{x}}" : written(symbol[at]));
        at += length;
    }
    return tex;
}

std::string Notation::meaningOf(const Entry& entry) const {
    const std::optional<std::size_t> option = m_run->request.configuration.find(entry.symbol.option);
    return option ? "the parameter " + std::string(entry.symbol.option) + ": " +
                        sentence(m_run->method().options[*option].help)
                  : sentence(entry.symbol.meaning);
}

Formula Notation::formula(std::string_view tex, std::vector<Symbol>* options) const {
    Formula result;
    const std::u32string whole = fromUtf8(tex);
    for (std::u32string_view rest = whole; !rest.empty();) {
        const Entry* const entry = entryAt(rest);
        if (entry == nullptr) {
            const std::size_t length = rest.front() == '\\' ? commandLength(rest) : 1;
            result.tex += toUtf8(rest.substr(0, length));
            rest.remove_prefix(length);
            continue;
        }
        // A sign such as that of transposition is a script, and never a name.
        const bool isScript = rest.front() == '^';
        const std::u32string shown = isScript ? entry->tex.substr(1) : inTex(entry->tex);
        result.tex += (isScript ? "^{" : "{") + ("\\symbol{" + std::to_string(result.meanings.size())) + "}{" +
                      toUtf8(shown) + "}}";
        result.meanings.push_back(meaningOf(*entry));
        if (options != nullptr && !entry->symbol.option.empty() &&
            std::ranges::find(*options, entry->symbol.option, &Symbol::option) == options->end()) {
            options->push_back({entry->symbol.tex, {}, entry->symbol.option});
        }
        rest.remove_prefix(entry->tex.size());
    }
    return result;
}

std::string Notation::label(std::string_view text) const {
    const std::u32string letters = fromUtf8(text);
    std::u32string result;
    for (std::size_t at = 0; at < letters.size(); ++at) {
        result += isLoneLetter(letters, at) ? written(letters[at]) : std::u32string(1, letters[at]);
    }
    return toUtf8(result);
}

std::string Notation::sentence(std::string_view text) const {
    std::u32string result;
    bool isInBraces = false;
    for (const char32_t character : fromUtf8(text)) {
        if (character == '{' || character == '}') {
            isInBraces = character == '{';
        } else {
            result += isGreek(character) || isInBraces ? written(character) : std::u32string(1, character);
        }
    }
    return toUtf8(result);
}

std::string Notation::meaningsOf(std::string_view text) const {
    const std::u32string tex = withTexScripts(text);
    std::vector<std::string> lines;
    for (std::size_t at = 0; at < tex.size(); ++at) {
        const bool isSymbol = isSymbolLetter(tex[at]) && isLoneLetter(tex, at);
        if (const Entry* const entry = isSymbol ? entryAt(std::u32string_view(tex).substr(at)) : nullptr) {
            const std::string line = label(toUtf8(entry->tex)) + ": " + meaningOf(*entry);
            if (std::ranges::find(lines, line) == lines.end()) {
                lines.push_back(line);
            }
            at += entry->tex.size() - 1;
        }
    }
    return join(lines, "\n");
}

std::string texOfSymbol(std::string_view plain) {
    return toUtf8(withTexScripts(plain));
}

} // namespace innerpath
