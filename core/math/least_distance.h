#pragma once

#include "core/math/types.h"

namespace innerpath {

/// The shortest d with A·d ≥ b, or the reason why there is none.
struct LeastDistance {
    Vector step;    ///< empty if none was found
    Vector weights; ///< y ≥ 0 per row; without a step, Aᵀy ≈ 0 and bᵀy > 0, which the caller should verify
};

/// By non-negative least squares, after Lawson and Hanson, Solving Least Squares Problems (1974), chapter 23.
/// The largest entry of each row must be about 1, or 0.
[[nodiscard]] LeastDistance leastDistance(const Matrix& rows, const Vector& least);

} // namespace innerpath
