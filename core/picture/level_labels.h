#pragma once

#include "core/picture/geometry.h"

#include <span>
#include <string>

namespace innerpath {

/// The value of a contour, and places on it where it cannot be taken for that of a neighbour.
struct LevelLabel {
    std::string text;
    std::vector<PlanePoint> places;
};

/// `room` is the size of a label, as a fraction of the window's width and height. Levels without a place are left out.
[[nodiscard]] std::vector<LevelLabel> labelLevels(const Grid& grid, std::span<const double> levels,
                                                  const PlanePoint& room);

} // namespace innerpath
