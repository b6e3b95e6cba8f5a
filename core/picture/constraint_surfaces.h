#pragma once

#include "core/picture/sliced_problem.h"
#include "core/picture/space_model.h"

namespace innerpath {

struct SurfaceStyle {
    std::vector<Rgba> faces;   ///< by constraint, taken in turn. The opacity is that of an equality.
    float solidOpacity = 0.5F; ///< of the inequalities' faces, where they alone bound the feasible set
    Rgba edge{};
    Rgba meeting{}; ///< the feasible part of the curves where equalities meet
    Rgba conflicting{};
    Rgba level{};            ///< of the objective
    IndexList conflict = {}; ///< if any, only these constraints are drawn, and whole: they leave no region

    bool operator==(const SurfaceStyle&) const = default;
};

struct ConstraintSurfaces {
    SpaceModel model;
    std::optional<SpaceModel> coarseModel; ///< for a picture that moves, where `model` is large
    struct Anchor {
        SpacePoint position;
        SpacePoint gradient;
    };
    /// Per surface: its constraint, its colour, and points on it where a label could stand.
    struct Legend {
        Index constraint;
        Rgba colour;
        std::vector<Anchor> anchors = {};
        bool boundsSolid = false;
    };
    std::vector<Legend> legends;
};

/// Meshes each equality, the boundary of the region that the inequalities leave, and the curves where they meet, for
/// a problem sliced along three axes. Incomplete if cancelled.
[[nodiscard]] ConstraintSurfaces meshConstraints(const Problem& problem, SlicedProblem& sliced, const SpaceBox& box,
                                                 const SurfaceStyle& style, const CancelToken& cancel = {});

/// The level surface of the objective through a point, as far as it lies near that point. It has one legend.
[[nodiscard]] ConstraintSurfaces meshLevelSurface(SlicedProblem& sliced, const SpaceBox& box, const SpacePoint& through,
                                                  const SurfaceStyle& style);

} // namespace innerpath
