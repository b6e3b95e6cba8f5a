#pragma once

#include "core/picture/geometry.h"

namespace innerpath {

/// The curves on which a grid equals a level, by marching squares. They end where it is undefined, and where `keep`,
/// if given, is negative or undefined. A change of sign across a pole is no curve.
[[nodiscard]] std::vector<Polyline> traceLevel(const Grid& grid, double level, const Grid* keep = nullptr);

/// Closed outlines of the part of the window where the grid lies in the interval, to be filled by the even-odd rule.
[[nodiscard]] std::vector<Polyline> traceRegion(const Grid& grid, const Interval& values);

/// Contour levels from quantiles of the finite samples, denser near the minimum: even spacing shows nothing in a
/// narrow valley or near a barrier. They vary continuously with the samples, so they do not flicker.
inline constexpr std::size_t levelCount = 15;
[[nodiscard]] std::vector<double> quantileLevels(std::vector<double> samples);

} // namespace innerpath
