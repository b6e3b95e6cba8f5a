#pragma once

#include "core/picture/space_model.h"
#include "ui/figures/canvas.h"

namespace innerpath {

using ToWidget = std::function<SpacePoint(const SpacePoint&)>;

/// The three far panes of the box, with their grids.
void drawSpacePanes(Canvas& canvas, const SpaceBox& box, const ToWidget& toWidget);
/// Ticks and names along its outline. Returns the boxes of the ticks' numbers.
std::vector<QRectF> drawSpaceScales(Canvas& canvas, const SpaceBox& box, const ToWidget& toWidget,
                                    const std::array<QString, 3>& names);

} // namespace innerpath
