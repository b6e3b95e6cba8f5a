#pragma once

#include "core/picture/sliced_problem.h"
#include "core/run/phase.h"

namespace innerpath {

/// A labelled curve or region in the plane of a slice.
struct Curve {
    enum class Kind {
        Band,
        Region,
        Starts,
        EarlierContour,
        MovedContour,
        ObjectiveLevel,
        ShiftedBoundary,
        Level,
        Linearised,
        Inequality,
        Equality,
        FeasibleArc,
        Annotation,
        Label
    };

    Kind kind = Kind::Inequality;
    Index constraint = noIndex;
    std::string label;
    std::vector<Polyline> lines;      ///< closed outlines for a region; one point for a label
    std::vector<Polyline> edges = {}; ///< of an inequality or a wall: the parts where the others hold

    [[nodiscard]] bool isConstraint() const { return kind == Kind::Equality || kind == Kind::Inequality; }
    [[nodiscard]] bool isRegion() const { return kind == Kind::Band || kind == Kind::Region || kind == Kind::Starts; }
};

/// What a picture shows besides the problem's own constraints and annotations.
struct CurveExtras {
    std::vector<ConstraintLevel> levels = {};
    Vector linearisedAt = {};                            ///< empty for no linearised constraints
    std::optional<double> objectiveLevel = std::nullopt; ///< of the minimised f, whose contour is drawn
    bool showsStarts = false; ///< the plane is one of starts, so regions of starts belong in it
};

/// Traces on a grid of the given size. The walls are those of the merit function that are off their constraints.
/// The result is in drawing order.
[[nodiscard]] std::vector<Curve> traceCurves(const Problem& problem, SlicedProblem& sliced, const Slice& slice,
                                             const Window& window, int columns, int rows, const MeritModel& merit,
                                             const CurveExtras& extras, const CancelToken& cancel);

} // namespace innerpath
