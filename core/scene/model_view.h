#pragma once

#include "core/run/run.h"

// What the view of a large model shows, in place of a slice.
namespace innerpath {

/// With more variables than this, the window opens on that view.
inline constexpr Index maxVariablesOfSlice = 10;

/// Variables that differ only in their last index, such as h[0], h[0.5] and h[1].
struct IndexedVariable {
    std::string name;
    IndexList members;             ///< in the order of their indices
    std::vector<double> positions; ///< those indices
};

/// Those with at least three members, the largest first. If there are none, one that has all variables by their
/// numbers, and no name.
[[nodiscard]] std::vector<IndexedVariable> indexedVariables(const Problem& problem);

/// A variable or a constraint at an iterate. NaN marks what does not apply.
struct ModelRow {
    std::string name;
    Index constraint = noIndex;
    double value = notANumber; ///< of a constraint: c
    double violation = notANumber;
    double multiplier = notANumber;
    double step = notANumber; ///< the change of the value since the iterate before
    double blocks = 0.0;      ///< how many steps so far it has cut short; for a variable, its bounds have
};

/// The variables, and then the constraints.
[[nodiscard]] std::vector<ModelRow> modelRows(const Run& run, Index iteration);

} // namespace innerpath
