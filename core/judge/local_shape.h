#pragma once

#include "core/judge/nearness.h"

// Probes of the problem around a final point, which tell apart endings that the first-order numbers cannot. `sizes`
// holds a typical magnitude of each variable.
namespace innerpath {

/// The equalities, and the inequalities that are nearer to 0 than their multipliers are, or within rounding of it.
/// Both are measured relative to the variables' sizes and the gradient's.
[[nodiscard]] IndexList activeConstraints(const Problem& problem, const Point& point, const Vector& multipliers,
                                          const Vector& sizes);

/// At a KKT point: a nearby feasible point that is lower, along a direction whose curvature is negative or vanishes.
[[nodiscard]] std::optional<Vector> lowerNeighbour(Evaluator& evaluator, const Point& point, const Nearness& nearness,
                                                   const Vector& sizes);

/// At a KKT point: whether a nearby feasible point is higher, opposite the lower one or along an axis.
[[nodiscard]] bool hasHigherNeighbour(Evaluator& evaluator, const Nearness& nearness, const Vector& lower,
                                      const Vector& sizes);

/// At a KKT point: a feasible point a tenth of a length away along a flat direction, with the same f up to rounding.
[[nodiscard]] std::optional<Vector> levelNeighbour(Evaluator& evaluator, const Point& point, const Nearness& nearness,
                                                   const Vector& sizes);

/// At what seems a KKT point: a variable along which the floor of a valley slopes all the same, or noIndex. It tries
/// the flat directions, and the suspect variables.
[[nodiscard]] Index slopingVariable(Evaluator& evaluator, const Point& point, const Nearness& nearness,
                                    const Vector& sizes, const IndexList& suspects);

/// Whether some value jumps at the point: by its enclosures, its change from there does not shrink with the distance.
[[nodiscard]] bool isAtJump(const Problem& problem, const Vector& x, const Vector& sizes);
/// Whether some value or gradient does.
[[nodiscard]] bool isAtKink(const Problem& problem, const Vector& x, const Vector& sizes);

} // namespace innerpath
