#include "core/language/meaning/suspects.h"

#include "core/language/spellings.h"
#include "core/language/syntax/vocabulary.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

/// In lower case, with Cyrillic look-alikes as Latin letters.
std::string lookOf(const std::string& name) {
    constexpr std::u32string_view cyrillic = U"хуасерХУАСЕР";
    std::u32string letters = fromUtf8(lowerCase(name));
    for (char32_t& letter : letters) {
        letter = cyrillic.find(letter) == std::u32string_view::npos ? letter : U"xyacep"[cyrillic.find(letter) % 6];
    }
    return toUtf8(letters);
}

class SuspectFinder {
public:
    SuspectFinder(const Model& model, const Resolver& resolver, std::vector<Diagnostic>& warnings)
        : m_model(model), m_variables(resolver.variables()), m_names(resolver.names()), m_warnings(warnings) {}

    void check(const Resolver::Variable& variable, bool isInObjective, bool isInConstraints,
               bool objectiveHasSmallLetters) {
        const Token& name = variable.name;
        if (const std::string meant = ungluedName(name.text, m_names); !meant.empty()) {
            throw gluedNameError(name, meant);
        }
        refuseLooseEntry(name);
        if (std::ranges::count(m_warnings, name.span, &Diagnostic::span) > 0) {
            return;
        }
        const std::size_t before = m_warnings.size();
        warnOfLostPower(name);
        warnOfProduct(name);
        if (name.text == "E") { // as SymPy and Mathematica write it
            m_warnings.push_back({name.span, "'E' is a variable here; Euler's number is e", TextEdit{name.span, "e"}});
        }
        if (!isInObjective) {
            warnOfShiftedRange(variable);
            warnOfLookAlike(name);
        }
        const bool isUnlisted = !m_model.listed.empty() && !m_model.listed.contains(name.text) &&
                                !m_model.listed.contains(withoutEndDigits(name.text)) &&
                                std::ranges::any_of(m_variables,
                                                    [this](const Resolver::Variable& other) {
                                                        return m_model.listed.contains(other.name.text);
                                                    }) &&
                                (m_model.listed.size() > 1 || !m_model.listed.contains("x") || !name.isWord("y z")) &&
                                !m_model.listed.contains("^");
        const bool isLoneCapital = name.text.size() == 1 && name.text[0] >= 'A' && name.text[0] <= 'Z' &&
                                   !(isInObjective && isInConstraints) && objectiveHasSmallLetters;
        if (m_warnings.size() == before && (isUnlisted || isLoneCapital) && !variable.isFromRange) {
            m_warnings.push_back(
                {name.span,
                 inQuotes(name.text) + " is read as a variable; if it is a constant, give it a value and a slider",
                 TextEdit{{}, "parameter " + name.text + " = 1\n"}});
        }
    }

private:
    [[nodiscard]] bool isVariable(const std::string& text) const {
        return std::ranges::any_of(m_variables,
                                   [&](const Resolver::Variable& other) { return other.name.text == text; });
    }

    /// Pasting from a PDF often turns x² into x2, and x₁² into x12 or x21. In a series x1, x2, … or a matrix with an
    /// x11, such names are its own.
    [[nodiscard]] std::vector<std::string> powersSpeltAs(const Token& name) const {
        const std::string stem = withoutEndDigits(name.text);
        const std::string digits = name.text.substr(stem.size());
        std::vector<std::string> powers;
        const auto consider = [&](const std::string& base, char exponent, const std::string& firstOfSeries) {
            if (exponent > '1' && isVariable(base) && !isVariable(firstOfSeries) &&
                std::ranges::count(powers, base + "^" + exponent) == 0) {
                powers.push_back(base + "^" + exponent);
            }
        };
        if (digits.size() == 2 && !isVariable(stem + "10")) {
            consider(stem + digits[0], digits[1], stem + "11");
            if (!name.hasTwoIndices && name.indexed == Token::Indexed::No) {
                consider(stem + digits[1], digits[0], stem + "11");
            }
        } else if (!digits.empty()) {
            const std::string base = name.text.substr(0, name.text.size() - 1);
            consider(base, digits.back(), digits.size() == 2 ? stem + "10" : base + "1");
        }
        return powers;
    }

    void warnOfLostPower(const Token& name) {
        const std::vector<std::string> powers = powersSpeltAs(name);
        if (name.indexed == Token::Indexed::InParentheses &&
            (!powers.empty() || m_names.contains(withoutEndDigits(name.text)))) {
            throw InputError(name.span,
                             "this is ambiguous: write * before it for a product, and leave out an equation number");
        }
        if (!powers.empty()) {
            m_warnings.push_back(
                {name.span,
                 inQuotes(name.text) + " is a variable of its own; for a power write " + listInWords(powers, "or"),
                 powers.size() == 1 ? std::optional(TextEdit{name.span, powers[0]}) : std::nullopt});
        }
    }

    /// xyz, also where x, y and z never stand alone.
    void warnOfProduct(const Token& name) {
        const std::set<char> letters(name.text.begin(), name.text.end());
        for (const std::string_view family : {"wxyz", "abc", "uvw", "hlw"}) {
            if (letters.size() > 1 && letters.size() == name.text.size() && std::ranges::includes(family, letters)) {
                std::string product;
                std::ranges::for_each(name.text, [&product](char letter) {
                    product += (product.empty() ? "" : "*") + std::string(1, letter);
                });
                m_warnings.push_back({name.span,
                                      inQuotes(name.text) + " is read as one variable; for a product write " + product,
                                      TextEdit{name.span, product}});
                return;
            }
        }
    }

    /// range(3) beside x1, x2 and x3 makes an x0, and 1..3 beside x[0], x[1] and x[2] makes an x3.
    void warnOfShiftedRange(const Resolver::Variable& variable) {
        const Token& name = variable.name;
        const std::string stem = withoutEndDigits(name.text);
        const auto isAlsoNew = [&](const Resolver::Variable& other) {
            return other.isFromRange && other.name.text != name.text && other.name.text.starts_with(stem);
        };
        if (variable.isFromRange && stem != name.text && isVariable(stem + "0") && isVariable(stem + "1") &&
            std::ranges::none_of(m_variables, isAlsoNew)) {
            m_warnings.push_back({name.span,
                                  "this range adds the variable " + inQuotes(name.text) +
                                      ", which the objective lacks: check whether you count from 0 or from 1",
                                  {}});
        }
    }

    void warnOfLookAlike(const Token& name) {
        for (const auto& [other, isFromRange] : m_variables) {
            if (other.span.offset < name.span.offset && lookOf(other.text) == lookOf(name.text)) {
                m_warnings.push_back({name.span,
                                      inQuotes(name.text) + " is another variable than " + inQuotes(other.text),
                                      TextEdit{name.span, other.text}});
            }
        }
    }

    /// "x_i" in the objective or "xn >= 0" beside x1 and x2, and "x" or "x_{ij}" beside x11 and x12.
    void refuseLooseEntry(const Token& name) const {
        std::string stem = name.text;
        for (const std::string_view index : {"_ij", "ij", "_i", "_j", "_k", "_n", "i", "j", "k", "n"}) {
            stem = stem == name.text && stem.size() > index.size() && stem.ends_with(index)
                       ? stem.substr(0, stem.size() - index.size())
                       : stem;
        }
        stem = isVariable(name.text + "1") ? name.text : stem;
        const Index entries = std::ranges::count_if(m_variables, [&](const Resolver::Variable& other) {
            return other.name.text != stem && withoutEndDigits(other.name.text) == stem;
        });
        if ((isVariable(stem + "1") || isVariable(stem + "11")) && entries > 1) {
            throw InputError(name.span, inQuotes(name.text) + " would be a variable of its own beside the entries of " +
                                            shortened(stem, 30) +
                                            ": give its index a range, or list it in a 'variables' line");
        }
    }

    const Model& m_model;
    const std::vector<Resolver::Variable>& m_variables;
    std::set<std::string> m_names;
    std::vector<Diagnostic>& m_warnings;
};

} // namespace

void checkUndeclared(const Model& model, const Resolver& resolver, const VariableUses& uses,
                     std::vector<Diagnostic>& warnings) {
    const std::vector<Resolver::Variable>& variables = resolver.variables();
    const bool hasSmallLetters = std::ranges::any_of(uses.inObjective, [&](int input) {
        return lowerCase(variables[input].name.text) == variables[input].name.text;
    });
    SuspectFinder finder(model, resolver, warnings);
    for (const int input : uses.all) {
        finder.check(variables[input], std::ranges::count(uses.inObjective, input) > 0,
                     std::ranges::count(uses.inConstraints, input) > 0, hasSmallLetters);
    }
    // Whatever the spelling was, these show in the problem that came out. Another warning may know the cause.
    const auto isMeant = [&](int input) { // the x3 of "x_i >= 0, i = 1..3" beside x1 + x2
        const std::string stem = withoutEndDigits(variables[input].name.text);
        return variables[input].isFromRange && std::ranges::any_of(uses.inObjective, [&](int other) {
                   return withoutEndDigits(variables[other].name.text) == stem;
               });
    };
    if (const auto input = std::ranges::find_if_not(uses.absorbing, isMeant);
        warnings.empty() && input != uses.absorbing.end()) {
        const Token& name = variables[*input].name;
        warnings.push_back({name.span,
                            inQuotes(name.text) +
                                " occurs only here, so it is a free variable, and this constraint restricts nothing. "
                                "Leave it out, give it a value, or list it in a 'variables' line",
                            {}});
    }
    if (warnings.empty() && !uses.inObjective.empty() && !uses.inConstraints.empty() &&
        std::ranges::find_first_of(uses.inObjective, uses.inConstraints) == uses.inObjective.end()) {
        const Token& name = variables[uses.inObjective.front()].name;
        warnings.push_back({name.span,
                            "no constraint has " + inQuotes(name.text) +
                                " or any other variable of the objective; check that the names have the same spelling",
                            {}});
    }
}

} // namespace innerpath
