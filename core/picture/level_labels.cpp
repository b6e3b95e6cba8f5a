#include "core/picture/level_labels.h"

#include "core/text/numbers.h"

#include <algorithm>
#include <optional>

namespace innerpath {
namespace {

constexpr std::size_t maxPlaces = 24;
/// Over a cell, the slope may change by this fraction, so that interpolation finds the contour to within a pixel.
constexpr double maxBend = 0.35;

/// Where the level crosses the edge from this sample upwards, if the ground there is smooth and gentle.
std::optional<PlanePoint> placeAbove(const Grid& grid, int column, int row, double level, double gap,
                                     const PlanePoint& room) {
    const double here = grid.at(column, row);
    const double rise = grid.at(column, row + 1) - here;
    const double across = 0.5 * (grid.at(column + 1, row) - grid.at(column - 1, row));
    const double bend = std::abs(here - grid.at(column, row - 1) - rise) +
                        std::abs(grid.at(column, row + 2) - grid.at(column, row + 1) - rise);
    const double underLabel = 0.5 * (std::abs(across) * room.x * grid.columns + std::abs(rise) * room.y * grid.rows);
    return bend < 2.0 * maxBend * std::abs(rise) && underLabel < gap
               ? std::optional(grid.position(column, row + (level - here) / rise))
               : std::nullopt;
}

/// How far the nearer of its neighbours is from a level.
double gapAround(std::span<const double> levels, std::size_t i) {
    return std::min(i > 0 ? levels[i] - levels[i - 1] : infinity,
                    i + 1 < levels.size() ? levels[i + 1] - levels[i] : infinity);
}

/// Per level. Going up each column, it keeps count of the levels that lie below the sample.
std::vector<std::vector<PlanePoint>> placesOn(const Grid& grid, std::span<const double> levels,
                                              const PlanePoint& room) {
    std::vector<std::vector<PlanePoint>> places(levels.size());
    for (int column = 1; column + 1 < grid.columns && grid.rows > 3; ++column) {
        std::size_t below = std::ranges::upper_bound(levels, grid.at(column, 1)) - levels.begin();
        for (int row = 1; row + 2 < grid.rows; ++row) {
            const auto cross = [&](std::size_t i) {
                if (const std::optional<PlanePoint> place =
                        placeAbove(grid, column, row, levels[i], gapAround(levels, i), room)) {
                    places[i].push_back(*place);
                }
            };
            const double next = grid.at(column, row + 1);
            while (below < levels.size() && !(next < levels[below])) {
                cross(below++);
            }
            while (below > 0 && next < levels[below - 1]) {
                cross(--below);
            }
        }
    }
    return places;
}

/// 2500 and 0.25, but 2.5e9.
std::string shortestTextOf(double level) {
    int digits = 5;
    while (digits < 15 && parseNumber(formatNumber(level, digits)) != parseNumber(formatNumber(level, 15))) {
        ++digits;
    }
    return formatNumber(level, digits);
}

Grid mirrored(const Grid& grid) {
    Grid mirror{{grid.window.y, grid.window.x}, grid.rows, grid.columns, {}};
    mirror.values.reserve(grid.values.size());
    for (int column = 0; column < grid.columns; ++column) {
        for (int row = 0; row < grid.rows; ++row) {
            mirror.values.push_back(grid.at(column, row));
        }
    }
    return mirror;
}

} // namespace

std::vector<LevelLabel> labelLevels(const Grid& grid, std::span<const double> levels, const PlanePoint& room) {
    std::vector<std::vector<PlanePoint>> onUprightEdges = placesOn(grid, levels, room);
    const std::vector<std::vector<PlanePoint>> onLevelEdges = placesOn(mirrored(grid), levels, {room.y, room.x});
    std::vector<LevelLabel> labels;
    for (std::size_t i = 0; i < levels.size(); ++i) {
        std::vector<PlanePoint>& places = onUprightEdges[i];
        if (places.size() < maxPlaces) { // an upright contour crosses only level edges
            for (const PlanePoint& place : onLevelEdges[i]) {
                places.push_back({place.y, place.x});
            }
        }
        if (places.empty()) {
            continue;
        }
        LevelLabel& label = labels.emplace_back();
        label.text = shortestTextOf(levels[i]);
        const std::size_t count = std::min(places.size(), maxPlaces);
        for (std::size_t place = 0; place < count; ++place) { // from the middle, where they line up
            label.places.push_back(places[(places.size() / 2 + place * places.size() / count) % places.size()]);
        }
    }
    return labels;
}

} // namespace innerpath
