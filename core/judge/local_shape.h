#pragma once

#include "core/problem/evaluator.h"

// Probes of the problem around a final point, which tell apart endings that the first-order numbers cannot.
namespace innerpath {

/// The equalities, and the inequalities that are nearer to 0 than their multipliers are, or within rounding of it.
[[nodiscard]] IndexList activeConstraints(const Problem& problem, const Point& point, const Vector& multipliers);

/// At a KKT point: a unit direction that keeps the active constraints to first order and along which the Lagrangian
/// curves downwards. If there is one, the second-order necessary condition fails.
[[nodiscard]] std::optional<Vector> negativeCurvature(Evaluator& evaluator, const Point& point,
                                                      const Vector& multipliers);

/// At a KKT point where the curvature vanishes too: a unit direction along which feasible points are measurably lower.
[[nodiscard]] std::optional<Vector> higherOrderDescent(Evaluator& evaluator, const Point& point);

/// At a stationary point of the violation: a nearby point whose violation is lower, in both the 1-norm and the 2-norm.
[[nodiscard]] std::optional<Vector> lessInfeasibleNeighbour(Evaluator& evaluator, const Point& point);

/// Whether the point is next to a feasible singularity towards which f keeps falling by undiminished amounts.
[[nodiscard]] bool fallsWithoutLimit(Evaluator& evaluator, const Point& point);

/// Whether some gradient jumps at the point: its change across it does not shrink with the distance.
[[nodiscard]] bool isAtKink(Evaluator& evaluator, const Point& point);

} // namespace innerpath
