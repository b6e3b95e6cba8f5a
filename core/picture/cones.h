#pragma once

#include "core/analysis/point_check.h"

// The cones at a checked point of two or three variables, in flat pieces. In the plane these fill a cone. In space they
// are its faces.
namespace innerpath {

/// The sums of two directions with weights ≥ 0. A ray if the two are the same.
struct Fan {
    Vector from;
    Vector to;
};

/// All Σ λᵢ∇cᵢ over the active constraints, with λᵢ ≥ 0 on inequalities. In space, some fans may lie inside it.
[[nodiscard]] std::vector<Fan> gradientCone(const Problem& problem, const PointCheck& check);
/// The directions that keep the linearised active constraints. Empty if none is active.
[[nodiscard]] std::vector<Fan> linearisedCone(const Problem& problem, const PointCheck& check);
/// Those of them along which f is level, at a KKT point.
[[nodiscard]] std::vector<Fan> criticalCone(const Problem& problem, const PointCheck& check);

} // namespace innerpath
