#pragma once

#include "core/picture/geometry.h"

#include <span>

namespace innerpath {

/// The curves on which a grid equals a level, by marching squares. They end where it is undefined, and where `keep`,
/// if given, is negative or undefined. A change of sign across a pole is no curve.
[[nodiscard]] std::vector<Polyline> traceLevel(const Grid& grid, double level, const Grid* keep = nullptr);

/// The parts of lines on which none of the grids is negative. The grids share their lattice.
[[nodiscard]] std::vector<Polyline> partsWithin(std::span<const Polyline> lines, std::span<const Grid* const> grids);

/// Closed outlines of the part of the window where the grid lies in the interval, to be filled by the even-odd rule.
[[nodiscard]] std::vector<Polyline> traceRegion(const Grid& grid, const Interval& values);

/// Contour levels from quantiles of the finite samples, denser near the minimum: even spacing shows nothing in a
/// narrow valley or near a barrier. They vary continuously with the samples, so they do not flicker.
inline constexpr std::size_t levelCount = 15;
[[nodiscard]] std::vector<double> quantileLevels(std::vector<double> samples);
/// Each level moved to the roundest number within a third of the way to its neighbours. `least` is the lowest sample.
[[nodiscard]] std::vector<double> roundLevels(std::span<const double> levels, double least);

} // namespace innerpath
