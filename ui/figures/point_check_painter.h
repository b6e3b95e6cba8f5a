#pragma once

#include "core/scene/frame.h"
#include "ui/figures/canvas.h"
#include "ui/figures/legend.h"

// The geometry of the optimality conditions at a frame's checked point, if it has one.
namespace innerpath {

/// How a figure shows directions.
struct DirectionView {
    Canvas::Projector onScreen; ///< linear
    Vector reach;               ///< the half axes of the ellipsoid on which they end
};

/// Call it before labels are placed.
void drawPointCheck(Canvas& canvas, const Frame& frame, const DirectionView& view);
void addPointCheckToLegend(std::vector<LegendEntry>& entries, const Frame& frame, const Theme& theme);

} // namespace innerpath
