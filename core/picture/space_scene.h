#pragma once

#include "core/picture/constraint_surfaces.h"
#include "core/picture/field_sheet.h"

namespace innerpath {

/// A line through points of the problem's space; a point that is not finite breaks it.
struct SpaceLine {
    std::vector<Vector> points;
    Rgba colour;
    float width;
};

struct SpaceRequest {
    ProblemPtr problem;
    Slice slice;
    Index third = noIndex; ///< the variable that points up; noIndex for the graph of a function of two
    std::array<Interval, 3> ranges;
    Vector start;
    MeritModel model;
    bool showsSlice = true;
    bool showsAnnotations = true;
    bool isCoarse = false;
    SurfaceStyle surfaceStyle;
    SheetStyle sheetStyle;
    Rgba annotation{};
    Vector linearisedAt; ///< if set, the line on which the linearised equalities hold is drawn
    std::vector<SpaceLine> lines;
    Vector touchedAt = {}; ///< if set, the level surface of the objective through it is drawn
};

/// All that a 3-D picture shows, whatever the camera.
struct SpaceScene {
    SpaceRequest request;
    SpaceBox box;
    std::shared_ptr<const ConstraintSurfaces> surfaces;
    std::shared_ptr<const SpaceModel> sheet;
    SpaceModel lines;
    std::vector<std::pair<std::string, std::vector<SpacePoint>>> labelledLines;

    /// Where a point of the problem's space is drawn. It must be one of the request's lines' points, or it is drawn
    /// at the height of the nearest of them.
    [[nodiscard]] SpacePoint place(const Vector& x) const;

    std::vector<SpacePoint> liftedPoints; ///< for place()
    ConstraintSurfaces levelSurface = {};
    bool showsViolation = false; ///< as a stand-in for the request's model
};

/// The meshes of an earlier scene are reused where they still hold. Incomplete if cancelled.
[[nodiscard]] SpaceScene buildSpaceScene(const SpaceRequest& request, const SpaceScene* earlier,
                                         const CancelToken& cancel = {});

} // namespace innerpath
