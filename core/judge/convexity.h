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

/// How a sum of quadratic terms is shown to be convex.
enum class QuadraticTest : std::uint8_t {
    Eigenvalues, ///< in floating point, so that a singular one passes
    Intervals    ///< which proves it, but only if it is definite in the variables that it has
};

[[nodiscard]] Convexity recogniseConvexity(const Problem& problem, QuadraticTest test = QuadraticTest::Eigenvalues);

} // namespace innerpath
