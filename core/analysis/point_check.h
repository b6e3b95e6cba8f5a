#pragma once

#include "core/math/cone_curvature.h"
#include "core/problem/evaluator.h"

#include <optional>

namespace innerpath {

/// The optimality conditions at a point that the user chose, with no run: Nocedal and Wright, Numerical Optimization
/// (2006), chapter 12. What was not tested is empty.
struct PointCheck {
    enum class SecondOrder : std::uint8_t { Undecided, Sufficient, Necessary, Violated };

    Point point;
    Point settled; ///< the same, with 0 for each entry of a gradient that the tests took as 0
    Vector radii;  ///< how far each coordinate may be from the one that is meant
    IndexList active;
    IndexList violated; ///< or undefined
    bool isFeasible = false;
    bool hasLinearActiveSet = false; ///< which is a constraint qualification too

    // These need a feasible point, at which f and the active constraints are shown to be smooth.
    std::optional<bool> isKkt;
    std::optional<bool> holdsLicq;
    std::optional<bool> holdsMfcq;
    Vector descent; ///< without KKT: of length 1, it lowers f and keeps the linearised active constraints

    // These need a KKT point.
    Vector multipliers;
    ConeCurvature curvature; ///< of the Lagrangian on the critical cone
    SecondOrder secondOrder = SecondOrder::Undecided;

    [[nodiscard]] bool isRounded() const { return (radii.array() > machineEpsilon * point.x.array().abs()).any(); }
};

/// A number with a fraction and six significant digits or more is taken as rounded at its last digit, or at 1e-8 of its
/// size if that is more. Any other is exact, up to the rounding of a double.
[[nodiscard]] double radiusOfTyped(double value);

[[nodiscard]] PointCheck checkPoint(const Problem& problem, const Vector& x);

} // namespace innerpath
