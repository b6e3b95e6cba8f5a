#pragma once

#include "core/math/types.h"

// Small convex quadratic programs, by one active-set method: Lawson and Hanson, Solving Least Squares Problems (1974),
// chapter 23.
namespace innerpath {

/// The v that minimises ‖columns·v − target‖ with vᵢ ≥ 0 wherever isSigned[i] is set. If the unconstrained solution of
/// least norm has those signs, it is the result.
[[nodiscard]] Vector signedLeastSquares(const Matrix& columns, const Vector& target, const std::vector<bool>& isSigned);

/// The shortest d with A·d ≥ b, or the reason why there is none.
struct LeastDistance {
    Vector step;    ///< empty if none was found
    Vector weights; ///< y ≥ 0 per row; without a step, Aᵀy ≈ 0 and bᵀy > 0, which the caller should verify
};

/// The largest entry of each row must be about 1, or 0. The rows of `equations`, which is sorted, must hold with
/// equality, and their weights have either sign.
[[nodiscard]] LeastDistance leastDistance(const Matrix& rows, const Vector& least, const IndexList& equations = {});

} // namespace innerpath
