#pragma once

#include "core/problem/problem.h"

namespace innerpath {

/// What the form of the expressions proves, within the simple bounds. False means not recognised, and no more.
struct Convexity {
    bool hasConvexObjective = false;   ///< as it is minimised
    bool hasConvexFeasibleSet = false; ///< linear equalities, and inequalities c ≥ 0 with concave c

    /// Then every KKT point is a global minimum.
    [[nodiscard]] bool isConvexProblem() const { return hasConvexObjective && hasConvexFeasibleSet; }
};

[[nodiscard]] Convexity recogniseConvexity(const Problem& problem);

} // namespace innerpath
