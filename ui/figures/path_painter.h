#pragma once

#include "core/scene/frame.h"
#include "ui/figures/canvas.h"

// The runs of a frame on a canvas, whether that is a plane or a view of space.
namespace innerpath {

/// The points of a run's path. A what-if that moved x shows as a gap, marked by a NaN point.
[[nodiscard]] QPolygonF pathOf(const Canvas& canvas, const Run& run, Index first, Index last);

/// Keeps labels off the paths and their ends, and labels the ends. Call it before other labels are placed.
void reservePaths(Canvas& canvas, const Frame& frame);
/// The way so far is solid, and the rest faint.
void drawPathLines(Canvas& canvas, const Frame& frame, double opacity = 1.0);
void drawPathMarkers(Canvas& canvas, const Frame& frame);
void drawCentralPath(Canvas& canvas, const Frame& frame);

} // namespace innerpath
