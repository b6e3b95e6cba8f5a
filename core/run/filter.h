#pragma once

#include "core/math/types.h"

#include <optional>

// The filter of Wächter and Biegler (2006). The method decides by these values, and the chart draws the same ones.
namespace innerpath {

struct FilterPair {
    double violation = notANumber; ///< θ
    double objective = notANumber; ///< φ, the barrier objective
};

struct FilterEntry {
    FilterPair pair;   ///< of an iterate
    FilterPair corner; ///< that pair, less its margins

    /// Whether the other pair is worse than the corner in both.
    [[nodiscard]] bool forbids(const FilterPair& other) const {
        return other.violation > corner.violation && other.objective > corner.objective;
    }
};

struct Filter {
    double maxViolation = infinity; ///< θ_max: all beyond it is forbidden, (21)
    double smallViolation = 0.0;    ///< θ_min: up to it, the switching condition applies
    std::vector<FilterEntry> entries = {};

    /// An entry that forbids the pair, or null.
    [[nodiscard]] const FilterEntry* forbidding(const FilterPair& pair) const;
    /// (22). Entries that forbid no more than the new one are dropped.
    void add(const FilterEntry& entry);
};

/// A filter with the iterate that it stands against.
struct FilterChart {
    Filter filter;
    FilterEntry iterate; ///< the corner is what (18) asks a trial to improve on
};

struct FilterCharts {
    FilterChart regular;
    std::optional<FilterChart> restoration = std::nullopt; ///< that phase has a θ, a φ and a filter of its own
    double returnViolation = notANumber;                   ///< the regular θ at which it may end
};

} // namespace innerpath
