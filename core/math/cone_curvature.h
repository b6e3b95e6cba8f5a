#pragma once

#include "core/math/types.h"

namespace innerpath {

/// The directions d with equations·d = 0 and inequalities·d ≥ 0. The largest entry of each row is about 1, or 0.
struct Cone {
    Matrix equations;
    Matrix inequalities;
};

/// What dᵀHd does on a cone.
struct ConeCurvature {
    enum class Sign : std::uint8_t {
        Unknown,     ///< H is not finite or too badly scaled, or the cone has too many faces to search
        NoDirection, ///< the cone is {0}
        Positive,    ///< for every d ≠ 0
        Zero,        ///< its least value cannot be told from 0
        Negative     ///< for some d
    };

    Sign sign = Sign::Unknown;
    Vector direction = {};     ///< of length 1, where it is least; empty if that was not found
    double least = notANumber; ///< dᵀHd there
};

/// The cone, H and the bounds on the errors of H's entries are in variables divided by `lengths`, so the sign does not
/// depend on units. The direction and its curvature are in the variables themselves.
[[nodiscard]] ConeCurvature curvatureOnCone(const Cone& cone, const Matrix& hessian, const Matrix& errors,
                                            const Vector& lengths);

} // namespace innerpath
