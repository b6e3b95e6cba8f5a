#include "core/language/meaning/lengths.h"

#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {

const std::set<int>* Lengths::entriesOfVector(const std::string& name) const {
    const auto found = m_vectors.find(name);
    return found == m_vectors.end() ? nullptr : &found->second;
}

void Lengths::see(const std::string& stem, int entry) {
    if (m_seen[stem].insert(entry).second && entry == 0 && m_vectors.erase(stem) > 0) {
        throw ResolveAgain(); // its entries were numbered from 1
    }
}

std::set<int> Lengths::runOver(const std::string& stem) {
    if (const std::set<int>* entries = entriesOfVector(stem)) {
        return *entries;
    }
    if (m_hints.contains(stem) && m_hints.at(stem) > 1) {
        decide(stem, m_hints.at(stem));
    }
    m_runOver.try_emplace(stem, m_seen[stem].size());
    return m_seen[stem];
}

void Lengths::hint(const std::string& name, Index length, const SourceSpan& where) {
    const std::set<int>* const entries = entriesOfVector(name);
    if (entries != nullptr && length > 1 && length <= limits::variables && std::ssize(*entries) != length) {
        throw InputError(where, "the shapes differ: " + inQuotes(name) + " has " + std::to_string(length) +
                                    " entries here, and " + std::to_string(entries->size()) + " where it is used");
    }
    m_hints[name] = length;
    if (length == 1) {
        m_numbers.insert(name);
    }
}

void Lengths::decide(const std::string& name, Index length) {
    const std::set<int>& seen = m_seen[name];
    const int first = seen.contains(0) || (countsFromZero && !seen.contains(static_cast<int>(length))) ? 0 : 1;
    for (int entry = 0; entry < std::min<Index>(length, limits::variables + 1); ++entry) {
        m_vectors[name].insert(first + entry);
    }
    throw ResolveAgain();
}

void Lengths::takeEntries(const std::string& name) {
    m_vectors[name] = m_seen[name];
    throw ResolveAgain();
}

bool Lengths::isSurelyVector(const std::string& name) {
    return m_expected.contains(name) || (m_hints.contains(name) && m_hints.at(name) != 1) || m_seen[name].contains(1);
}

void Lengths::meet(const Value& number, Index length, Evidence evidence, const SourceSpan& where) {
    std::vector<std::string> open = number.undecided;
    for (const std::string& name : open) {
        if (isSurelyVector(name)) {
            decide(name, length);
        }
    }
    std::erase_if(open, [&](const std::string& name) {
        return m_numbers.contains(name) &&
               (evidence != Evidence::Certain || number.undecided.size() > 1 || m_hints.contains(name));
    });
    if (!open.empty() && (evidence == Evidence::Certain || (evidence == Evidence::Likely && open.size() == 1))) {
        if (evidence == Evidence::Likely || open.size() > 1) {
            m_guessed.emplace(open.back(), where);
        }
        decide(open.back(), length);
    }
    if (open.size() == 1) {
        m_spread.try_emplace(open.front(), length, where);
    }
}

void Lengths::expectVector(const Value& number, const SourceSpan& where) {
    if (!number.undecided.empty()) {
        m_unmet.emplace_back(number.undecided, where);
    }
}

void Lengths::beginAttempt() {
    m_unmet.clear();
    m_runOver.clear();
    m_spread.clear();
}

void Lengths::settle(Index spare) {
    const std::size_t expected = m_expected.size();
    for (const auto& [names, where] : m_unmet) {
        m_expected.insert(names.begin(), names.begin() + (names.size() == 1 ? 1 : 0));
    }
    if (m_expected.size() > expected ||
        std::ranges::any_of(m_runOver, [this](const auto& run) { return m_seen[run.first].size() != run.second; })) {
        throw ResolveAgain();
    }
    for (const auto& [names, where] : m_unmet) {
        for (const std::string& name : names) {
            if (m_hints.contains(name) && m_hints.at(name) > 1) {
                decide(name, m_hints.at(name));
            }
            if (m_seen[name].size() > 1) {
                takeEntries(name);
            }
        }
    }
    if (!m_unmet.empty()) {
        const auto& [names, where] = m_unmet.front();
        if (spare > 1 && names.size() == 1) {
            decide(names.front(), spare);
        }
        throw InputError(where, "this needs a vector, but nothing shows the length of " + inQuotes(names.back()) +
                                    ": add a line such as " + shortened(names.back(), 30) + " in R^3");
    }
}

bool Lengths::retractGuesses() {
    const bool hasGuessed = !m_guessed.empty();
    for (const auto& [name, where] : m_guessed) {
        m_numbers.insert(name);
        m_vectors.clear(); // others may have followed from it
    }
    m_guessed.clear();
    return hasGuessed;
}

void Lengths::warn(std::vector<Diagnostic>& warnings) const {
    for (const auto& [name, where] : m_guessed) {
        if (name != "x" && !m_expected.contains(name) && m_vectors.contains(name)) {
            warnings.push_back({where,
                                inQuotes(name) + " is read as a vector of " +
                                    std::to_string(m_vectors.at(name).size()) + "; for one number, add the line " +
                                    shortened(name, 30) + " in R",
                                TextEdit{{}, name + " in R\n"}});
        }
    }
    for (const auto& [name, use] : m_vectors.empty() ? decltype(m_spread)() : m_spread) {
        if (const std::string line = name + " in R^" + std::to_string(use.first); !m_numbers.contains(name)) {
            warnings.push_back({use.second,
                                inQuotes(name) +
                                    " is read as one number, the same for every entry; for a vector, add the line " +
                                    shortened(line, 40),
                                TextEdit{{}, line + "\n"}});
        }
    }
}

} // namespace innerpath
