#pragma once

#include "core/judge/thresholds.h"
#include "core/problem/evaluator.h"

// Feasibility without units. `sizes` holds a typical magnitude of each variable, which stands in for a coordinate
// near 0. All points are in typed units.
namespace innerpath {

/// Per constraint, Σⱼ|∂cᵢ/∂xⱼ|·lengthsⱼ.
[[nodiscard]] Vector termSizes(const Point& point, const Vector& lengths);

/// Per constraint, its violation as a fraction of its terms Σⱼ|xⱼ∂cᵢ/∂xⱼ|. Terms vanish with the violation, as in xy =
/// 0, so the better of two points counts: this one, and this one with its coordinates near 0 set to 0.
[[nodiscard]] Vector violationFractions(Evaluator& evaluator, const Point& point, const Vector& sizes);
/// The constraints whose fraction is above the given one.
[[nodiscard]] IndexList unmetConstraints(Evaluator& evaluator, const Point& point, const Vector& sizes,
                                         double fraction = thresholds::met);

/// The shortest step, relative to `lengths`, that meets the linearised constraints, with those in `held` as equations.
struct LinearisedStep {
    std::optional<Vector> step;
    IndexList conflicting; ///< without a step: constraints whose linearisations cannot hold together
};
[[nodiscard]] LinearisedStep linearisedStep(const Problem& problem, const Point& point, const Vector& lengths,
                                            const IndexList& held = {});

/// Newton's method on the constraints, from x until they are met to rounding. Only the objective may be undefined at
/// the result.
[[nodiscard]] std::optional<Point> restoreFeasibility(Evaluator& evaluator, const Vector& x, const Vector& sizes,
                                                      const IndexList& held = {});

/// Linear constraints that no point meets together, proved by a weighted sum of them that reads 0 ≥ a positive
/// number. Empty if no such proof is found. The search begins at x.
[[nodiscard]] IndexList contradictingConstraints(Evaluator& evaluator, const Vector& x, const Vector& sizes);

} // namespace innerpath
