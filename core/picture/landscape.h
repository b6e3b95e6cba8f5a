#pragma once

#include "core/picture/curves.h"
#include "core/picture/level_labels.h"
#include "core/picture/moved_level.h"
#include "core/picture/shading.h"

namespace innerpath {

/// The functions whose contours can be shown.
enum class Surface { Merit, Objective, Violation, Lagrangian, Barrier };

// Each in the form of a merit function. The objective is MeritModel{}.
[[nodiscard]] MeritModel violationModel(const Problem& problem);
[[nodiscard]] MeritModel lagrangianModel(const Vector& multipliers);
/// f − μ Σ ln cᵢ over the inequalities. Without a positive μ, it is f where they hold.
[[nodiscard]] MeritModel barrierModel(const Problem& problem, double mu);

/// For a graph, which would be empty: the violation, if the model's boundaries leave it almost no room in the window.
[[nodiscard]] std::optional<MeritModel> standInFor(const MeritModel& model, const Problem& problem,
                                                   SlicedProblem& sliced, const Window& window);

struct LandscapeRequest {
    ProblemPtr problem;
    Slice slice;
    Vector start; ///< which annotations may refer to
    Window window;
    int width = 1; ///< in device pixels
    int height = 1;
    MeritModel model;
    CurveExtras extras;
    GroundStyle style;
    bool wantsOutlines = false; ///< the ground as polygons, for vector formats, in place of the bitmap
    std::optional<MeritChange> change = std::nullopt;
    int minDraftStride = 1; ///< in device pixels: a dense screen needs no more than its logical ones while it moves
    double roundness = 1.0; ///< how far the levels go to round numbers. Those would jump while the function changes.

    [[nodiscard]] bool showsSameAs(const LandscapeRequest& other) const;
};

/// The ground as shapes.
struct GroundOutlines {
    std::vector<std::vector<Polyline>> bands; ///< the part below each level, from the whole domain inwards
    std::vector<Polyline> levelLines;
    std::vector<Polyline> backdropLines;
    std::vector<Polyline> infeasible;
};

struct Landscape {
    LandscapeRequest request;
    Bitmap ground;
    GroundOutlines outlines;
    std::vector<double> levels;
    std::vector<LevelLabel> levelLabels;
    Backdrop backdrop;
    std::vector<Curve> curves;
    std::vector<double> profile; ///< for one variable: the function from the left edge to the right
    bool isDraft = false;
    bool showsViolation = false; ///< for one variable, as a stand-in for the request's model
};

/// A draft is coarse enough to take about a frame's time, whatever the functions cost. Where they are cheap it is
/// the full picture, and says so.
enum class Quality { Draft, Full };

/// Incomplete if cancelled.
[[nodiscard]] Landscape computeLandscape(const LandscapeRequest& request, Quality quality,
                                         const CancelToken& cancel = {});

} // namespace innerpath
