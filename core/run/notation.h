#pragma once

#include "core/run/run.h"

namespace innerpath {

/// A line of TeX. \symbol{n}{…} marks a symbol whose meaning is entry n, and \value{…} a number from the run.
struct Formula {
    std::string tex;
    std::vector<std::string> meanings = {};

    bool operator==(const Formula&) const = default;
};

/// The symbols of a run's method: what each means, and how it is written so that it differs from the user's names.
/// A small Latin letter that the user has taken gives way to a free one, any other letter gets a tilde, and the
/// point x is bold.
class Notation {
public:
    /// The run must outlive it. The step's own symbols, if any, come before the method's.
    explicit Notation(const Run& run, std::span<const Symbol> own = {});

    /// Marks and renames the symbols in a line whose numbers are filled in. Adds the options that it names to a list.
    [[nodiscard]] Formula formula(std::string_view tex, std::vector<Symbol>* options = nullptr) const;
    /// For a heading such as "least ρ" or "‖r + A·p‖", in which each lone letter is a symbol.
    [[nodiscard]] std::string label(std::string_view text) const;
    /// For words, in which the symbols are the Greek letters and what stands in braces.
    [[nodiscard]] std::string sentence(std::string_view text) const;
    /// Of the symbols in a label, a line each.
    [[nodiscard]] std::string meaningsOf(std::string_view text) const;

    [[nodiscard]] std::string mu() const { return label("μ"); }
    [[nodiscard]] std::string rho() const { return label(m_run->method().penaltySymbol); }

private:
    struct Entry {
        std::u32string tex;
        Symbol symbol;
    };

    /// The longest that the text begins with, or null.
    [[nodiscard]] const Entry* entryAt(std::u32string_view text) const;
    [[nodiscard]] std::u32string written(char32_t letter) const;
    [[nodiscard]] std::u32string inTex(std::u32string_view symbol) const;
    [[nodiscard]] std::string meaningOf(const Entry& entry) const;
    void avoidUsersNames();

    const Run* m_run;
    std::vector<Entry> m_entries;
    std::map<char32_t, std::u32string> m_renamed;
};

/// "γ₁" as "γ_1".
[[nodiscard]] std::string texOfSymbol(std::string_view plain);

} // namespace innerpath
