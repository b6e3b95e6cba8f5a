#pragma once

#include "core/picture/geometry.h"
#include "core/picture/space_model.h"
#include "core/run/run.h"

// Chooses what part of the space a picture shows.
namespace innerpath {

/// Per variable the text's `view`. Else a range around the path and the feasible set, if that is bounded and near, or
/// around the path and nearby bounds.
[[nodiscard]] std::vector<Interval> viewRanges(const Run& run);
/// Looks down into the graph of a function of two variables, at no equality in space edge on, and at the side
/// of a solid on which the solution lies.
[[nodiscard]] Camera revealingCamera(const Run& run, std::span<const Interval> ranges);
/// The smallest window that holds the points, enlarged by a factor, and never narrower than rounding allows.
[[nodiscard]] Window windowAround(std::span<const PlanePoint> points, double enlargement);

/// Widens one side so that both axes have the same scale in a frame of this shape. Ranges of very different size are
/// left alone, since they hardly share a unit.
[[nodiscard]] Window withEqualScales(const Window& window, double widthOverHeight);

/// Widens one side until the window has the proportions of another.
[[nodiscard]] Window withShapeOf(const Window& window, const Window& model);

/// The window itself if it holds the points. Else one of its shape that holds them too, with a margin.
[[nodiscard]] Window widenedToHold(const Window& window, std::vector<PlanePoint> points);

/// Part of the way from one window to another, zooming at a steady rate about the point that both share.
[[nodiscard]] Window zoomedBetween(const Window& from, const Window& to, double fraction);

/// Whether a range is finite and wide enough to tell its pixels apart.
[[nodiscard]] bool isDrawable(const Interval& range);

} // namespace innerpath
