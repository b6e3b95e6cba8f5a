#pragma once

#include "core/judge/thresholds.h"
#include "core/problem/evaluator.h"

namespace innerpath {

/// Newton's step from a point towards a KKT point, with μ = 0. It is worked out from the problem alone: no method's
/// multipliers or slacks enter it.
struct KktStep {
    Vector step;
    Vector multipliers;      ///< at the end of the step; 0 outside `binding`
    Vector firstMultipliers; ///< those that fit the gradient at its start
    IndexList binding;       ///< the equalities, and the inequalities that the step makes 0
    Vector gradientTerms; ///< per variable, the magnitudes that ∂L/∂xⱼ is the sum of, curvature times |x| included
    /// Whether L has no clear upward curvature in some direction along the binding constraints.
    bool isFlat = false;
    /// Whether a curved boundary cut the step short, and could never be made to bind: rounding cannot tell its gradient
    /// from those that do. The step is then no measure of distance, and the multipliers balance nothing.
    bool isBlocked = false;
    Index passes = 0; ///< of the active-set iteration
};

/// `sizes` holds a typical magnitude of each variable. A step that goes further than those is not worked out in full.
/// The `fixed` variable keeps its value. Nothing where the first derivatives are not finite.
[[nodiscard]] std::optional<KktStep> stepTowardsKktPoint(Evaluator& evaluator, const Point& point, const Vector& sizes,
                                                         Index fixed = noIndex);

} // namespace innerpath
