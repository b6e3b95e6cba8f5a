#pragma once

#include "core/language/meaning/value.h"

#include <map>

namespace innerpath {

/// Thrown once something is learnt of a name that has already been taken otherwise. The tree is then resolved again.
class ResolveAgain : public std::exception {};

/// Which variables are vectors, and which entries they have. A name is one number until its use shows otherwise.
/// It outlives each attempt to resolve the tree.
class Lengths {
public:
    bool countsFromZero = false; ///< the entries of data

    /// Null for a name that is not known to be a vector.
    [[nodiscard]] const std::set<int>* entriesOfVector(const std::string& name) const;
    /// Those that the text names or a range has made.
    [[nodiscard]] const std::set<int>& entriesSeen(const std::string& stem) { return m_seen[stem]; }
    void see(const std::string& stem, int entry);
    /// The same, for a range that runs over them: any that are seen later make it run again.
    [[nodiscard]] std::set<int> runOver(const std::string& stem);
    /// What "x in R^n" says: 1 for a number, and 0 for a vector of any length.
    void hint(const std::string& name, Index length, const SourceSpan& where);

    [[noreturn]] void decide(const std::string& name, Index length);
    [[noreturn]] void takeEntries(const std::string& name);
    /// How much the place of a number in a formula says about its variables.
    enum class Evidence {
        None,   ///< it may well be a number
        Likely, ///< a guess, which is taken back if the text then has an error
        Certain
    };
    /// The number stands where a vector of this length could. Returns if it stays a number.
    void meet(const Value& number, Index length, Evidence evidence, const SourceSpan& where);
    /// The number is transposed or summed, which only a vector is.
    void expectVector(const Value& number, const SourceSpan& where);
    void markNumbers(const std::vector<std::string>& names) { m_numbers.insert(names.begin(), names.end()); }

    void beginAttempt();
    /// After the objective and the constraints. `spare` is the length that a start would leave for one vector.
    void settle(Index spare);
    /// False if there is no guess to take back.
    bool retractGuesses();
    /// Of the names that could be read both ways.
    void warn(std::vector<Diagnostic>& warnings) const;

private:
    [[nodiscard]] bool isSurelyVector(const std::string& name);

    std::map<std::string, std::set<int>> m_vectors;
    std::map<std::string, std::set<int>> m_seen;
    std::map<std::string, Index> m_hints;
    std::set<std::string> m_expected;
    std::set<std::string> m_numbers;
    std::map<std::string, SourceSpan> m_guessed;
    // Of the present attempt.
    std::vector<std::pair<std::vector<std::string>, SourceSpan>> m_unmet;
    std::map<std::string, std::size_t> m_runOver;
    std::map<std::string, std::pair<Index, SourceSpan>> m_spread;
};

} // namespace innerpath
