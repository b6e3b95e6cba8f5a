#pragma once

#include "core/picture/sliced_problem.h"
#include "core/picture/space_model.h"

namespace innerpath {

struct SurfaceStyle {
    std::vector<Rgba> equalities; ///< taken in turn
    Rgba boundary{};
    Rgba edge{};
    Rgba meeting{}; ///< the feasible part of the curves where equalities meet
    Rgba conflicting{};
    IndexList conflict = {}; ///< if any, only these constraints are drawn, and whole: they leave no region

    bool operator==(const SurfaceStyle&) const = default;
};

struct ConstraintSurfaces {
    SpaceModel model;
    std::optional<SpaceModel> coarseModel; ///< for a picture that moves, where `model` is large
    /// Per surface: its constraint, its colour, and points on it where a label could stand.
    struct Legend {
        Index constraint;
        Rgba colour;
        std::vector<SpacePoint> anchors;
    };
    std::vector<Legend> legends;
};

/// Meshes each equality, the boundary of the region that the inequalities leave, and the curves where they meet, for
/// a problem sliced along three axes. Incomplete if cancelled.
[[nodiscard]] ConstraintSurfaces meshConstraints(const Problem& problem, SlicedProblem& sliced, const SpaceBox& box,
                                                 const SurfaceStyle& style, const CancelToken& cancel = {});

} // namespace innerpath
