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

/// Nearly active constraints, one of them curved, whose gradients all but cancel or vanish under multipliers that
/// far outweigh the objective. If there are any, a Fritz John point without the objective is near.
[[nodiscard]] IndexList cancellingConstraints(Evaluator& evaluator, const Point& point, const Vector& multipliers,
                                              const Vector& sizes);

/// Whether some gradient jumps at the point: its change across it does not shrink with the distance.
[[nodiscard]] bool isAtKink(Evaluator& evaluator, const Point& point, const Vector& sizes);

} // namespace innerpath
