#pragma once

#include "core/picture/space_model.h"
#include "ui/figures/canvas.h"

namespace innerpath {

using ToWidget = std::function<SpacePoint(const SpacePoint&)>;

/// The three far walls of the box with their grids, and ticks and names along its outline.
void drawSpaceAxes(Canvas& canvas, const SpaceBox& box, const ToWidget& toWidget, const std::array<QString, 3>& names);

} // namespace innerpath
