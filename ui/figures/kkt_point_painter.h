#pragma once

#include "core/scene/frame.h"
#include "ui/figures/canvas.h"
#include "ui/figures/legend.h"

// All KKT points of a frame, if its view shows them.
namespace innerpath {

/// Also keeps labels off them. Call it before labels are placed, and before the paths' markers are drawn.
void drawKktPoints(Canvas& canvas, const Frame& frame);
/// The outline of the searched part of a plane, unless that holds the feasible set.
void drawSearchedRegion(Canvas& canvas, const Frame& frame);
void addKktPointsToLegend(std::vector<LegendEntry>& entries, const Frame& frame, const Theme& theme, bool hasRegion);

} // namespace innerpath
