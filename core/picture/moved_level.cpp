#include "core/picture/moved_level.h"

#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

constexpr int surveySide = 96;

/// How far a level's contour moves, in cells: the area between its two places over their mean length.
/// 0 if either is out of view.
double distanceMoved(const Grid& before, const Grid& after, double level) {
    double area = 0.0;
    std::array<double, 2> lengths = {0.0, 0.0};
    const auto crosses = [level](double here, double there) {
        return (here < level && there >= level) || (here >= level && there < level);
    };
    for (int row = 1; row < before.rows; ++row) {
        for (int column = 1; column < before.columns; ++column) {
            area += crosses(before.at(column, row), after.at(column, row)) ? 1.0 : 0.0;
            for (std::size_t i = 0; i < lengths.size(); ++i) {
                const Grid& grid = i == 0 ? before : after;
                const double here = grid.at(column, row);
                lengths.at(i) +=
                    crosses(here, grid.at(column - 1, row)) || crosses(here, grid.at(column, row - 1)) ? 1.0 : 0.0;
            }
        }
    }
    constexpr double shortestSeen = 12.0;
    return std::min(lengths[0], lengths[1]) < shortestSeen ? 0.0 : 2.0 * area / (lengths[0] + lengths[1]);
}

/// With set fractions of the view below them. Higher contours are mostly cut off by its edge.
std::vector<double> roundLevelsOf(std::vector<double> values) {
    std::erase_if(values, [](double value) { return !std::isfinite(value); });
    if (values.empty()) {
        return {};
    }
    std::vector<double> levels = {0.003, 0.01, 0.03, 0.08, 0.2, 0.35};
    const double least = std::ranges::min(values);
    for (double& level : levels) {
        const auto quantile = values.begin() + static_cast<std::ptrdiff_t>(level * static_cast<double>(values.size()));
        std::ranges::nth_element(values, quantile);
        level = parseNumber(formatNumber(*quantile, digitsToTellApart(*quantile, least, 1) + 1)).value_or(*quantile);
    }
    return levels;
}

} // namespace

std::vector<Curve> traceMovedLevel(SlicedProblem& sliced, const MeritChange& change, const MeritModel& shown,
                                   const Window& window, int columns, int rows, const CancelToken& cancel) {
    const std::array ends = {sliced.merit(change.before).value, sliced.merit(change.after).value};
    const std::vector<Grid> survey = sliced.sample(ends, window, surveySide, surveySide, cancel);
    double level = notANumber;
    double furthest = 0.3;
    for (const Grid& grid : survey) {
        for (const double candidate : roundLevelsOf(grid.values)) {
            if (const double distance = distanceMoved(survey[0], survey[1], candidate); distance > furthest) {
                furthest = distance;
                level = candidate;
            }
        }
    }
    if (std::isnan(level)) {
        return {};
    }
    const std::vector<Grid> grids =
        sliced.sample(std::array{ends[0], sliced.merit(shown).value}, window, columns, rows, cancel);
    const std::string name = "level " + replaceAll(formatNumber(level, 15), "-", "−");
    return {{Curve::Kind::EarlierContour, noIndex, name + " " + change.when, traceLevel(grids[0], level)},
            {Curve::Kind::MovedContour, noIndex, name + " now", traceLevel(grids[1], level)}};
}

} // namespace innerpath
