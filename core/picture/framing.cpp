#include "core/picture/framing.h"

#include "core/picture/feasible_extent.h"

#include <algorithm>
#include <numbers>

namespace innerpath {
namespace {

constexpr double largestCoordinate = 1e100;

Interval around(double centre, double width) {
    centre = std::clamp(std::isnan(centre) ? 0.0 : centre, -largestCoordinate, largestCoordinate);
    const double half =
        0.5 * std::clamp(std::isnan(width) ? 1.0 : width, std::max(2e-12 * std::abs(centre), 1e-30), largestCoordinate);
    return {centre - half, centre + half};
}

void include(Interval& range, double value) {
    if (std::isfinite(value)) {
        range = {std::min(range.lower, value), std::max(range.upper, value)};
    }
}

Interval zoomedBetween(const Interval& from, const Interval& to, double fraction) {
    const double width = from.width() * std::pow(to.width() / from.width(), fraction);
    const bool zooms = std::abs(to.width() / from.width() - 1.0) > 1e-3;
    return around(
        std::lerp(from.centre(), to.centre(), zooms ? (width - from.width()) / (to.width() - from.width()) : fraction),
        width);
}

/// At an infeasible ending: per violated constraint, a point well past its boundary, by its linearisation.
std::vector<Vector> pastViolatedBoundaries(const Run& run) {
    std::vector<Vector> points;
    if (run.verdict.status == Status::Infeasible) {
        const Point end = Evaluator(run.problem()).at(run.verdict.x);
        for (const Index i : run.verdict.ruling.unmet) {
            points.emplace_back(end.x -
                                3.0 * end.c[i] / end.jacobian.row(i).squaredNorm() * end.jacobian.row(i).transpose());
        }
    }
    return points;
}

Interval rangeAroundPath(const Run& run, Index variable, std::span<const Vector> landmarks) {
    const Problem& problem = run.problem();
    Interval range{infinity, -infinity};
    include(range, run.request.start[variable]);
    include(range, run.iterates.front().x()[variable]);
    if (run.verdict.ruling.claim != Status::Unbounded) {
        include(range, run.verdict.x[variable]);
    }
    // A wild iterate or a distant bound must not shrink the part that matters to a dot.
    const double unit = run.iterates.front().units ? run.verdict.ruling.sizes[variable] : 1.0;
    const double size = std::max({range.width(), 2.0 * unit, 0.1 * std::abs(range.centre())});
    const Interval vicinity = around(range.centre(), 4.0 * size);
    for (const Iterate& iterate : run.iterates) {
        include(range, vicinity.contains(iterate.x()[variable]) ? iterate.x()[variable] : notANumber);
    }
    for (const Vector& landmark : landmarks) {
        include(range, vicinity.contains(landmark[variable]) ? landmark[variable] : notANumber);
    }
    for (const double edge : {problem.bounds[variable].lower, problem.bounds[variable].upper}) {
        include(range, vicinity.contains(edge) ? edge : notANumber);
    }
    // Room for the constraints that the path bends around, which are often centred on the origin.
    include(range, vicinity.contains(0.0) && problem.bounds[variable].contains(-0.5 * size) ? -0.3 * size : notANumber);
    return around(range.centre(), 1.4 * std::max(range.width(), std::min(size, problem.bounds[variable].width() > 0.0
                                                                                   ? problem.bounds[variable].width()
                                                                                   : size)));
}

/// From the low side of the objective. From the high side, a graph would be seen edge on.
Camera cameraFacingSlope(const Problem& problem, std::span<const Interval> ranges) {
    Evaluator evaluator(problem);
    const auto heightAt = [&](double across, double along) {
        return evaluator.at(Eigen::Vector2d(ranges[0].at(across), ranges[1].at(along))).f;
    };
    const Eigen::Vector2d slope((heightAt(0.75, 0.5) - heightAt(0.25, 0.5)) / ranges[0].width(),
                                (heightAt(0.5, 0.75) - heightAt(0.5, 0.25)) / ranges[1].width());
    const double usual = Camera().yaw;
    for (const double yaw : {usual, -usual, -std::numbers::pi - usual, std::numbers::pi + usual}) {
        if (slope.dot(Eigen::Vector2d(std::sin(yaw), std::cos(yaw))) >= 0.0) {
            return {yaw, 0.8};
        }
    }
    return {usual, 0.8};
}

} // namespace

std::vector<Interval> viewRanges(const Run& run) {
    const Problem& problem = run.problem();
    std::vector<Interval> ranges(problem.variables.size());
    Vector reach(problem.variableCount());
    const std::vector<Vector> landmarks = pastViolatedBoundaries(run);
    for (Index j = 0; j < reach.size(); ++j) {
        ranges[j] = rangeAroundPath(run, j, landmarks);
        reach[j] = 4.0 * ranges[j].width();
    }
    const bool isStated =
        std::ranges::all_of(problem.view, [](const std::optional<Interval>& range) { return range.has_value(); });
    const bool endsInside = run.verdict.status == Status::Optimal || run.verdict.status == Status::Degenerate;
    std::vector<Interval> extent =
        endsInside && !isStated ? feasibleExtent(problem, run.verdict.x, reach) : std::vector<Interval>();
    for (Index j = 0; j < reach.size(); ++j) {
        if (const std::optional<Interval>& stated = problem.view[j]) {
            ranges[j] = isDrawable(*stated) ? *stated : around(stated->centre(), stated->width());
        } else if (!extent.empty()) {
            const Interval nearby = around(extent[j].centre(), 3.0 * extent[j].width());
            include(extent[j], run.request.start[j]);
            for (const Iterate& iterate : run.iterates) {
                include(extent[j], nearby.contains(iterate.x()[j]) ? iterate.x()[j] : notANumber);
            }
            ranges[j] = around(extent[j].centre(), 1.16 * extent[j].width());
        }
    }
    return ranges;
}

Camera revealingCamera(const Run& run, std::span<const Interval> ranges) {
    Camera best;
    if (ranges.size() < 3) {
        return ranges.size() == 2 ? cameraFacingSlope(run.problem(), ranges) : best;
    }
    const Problem& problem = run.problem();
    const Point end = Evaluator(problem).at(run.verdict.x);
    const SpaceBox box = SpaceBox::around({ranges[0], ranges[1], ranges[2]}, false);
    const bool isOnSolid = problem.equalities.empty() && run.verdict.status == Status::Optimal &&
                           (run.verdict.multipliers.array() > 1e-6).any();
    const std::vector<double> yaws =
        isOnSolid ? std::vector{best.yaw, -best.yaw, -1.0, 1.0, -1.25, 1.25, -1.9, 1.9, -2.5, 2.5}
                  : std::vector{best.yaw, -best.yaw, 0.35, -0.35, 1.0, -1.0};
    double bestFacing = 0.0;
    for (const double yaw : yaws) {
        const Camera camera{yaw};
        const Projection projection(box, camera, 1.0, 1.0);
        double facing = 0.4; // enough to be seen as a surface; ties go to the earlier yaw
        for (const Index i : problem.equalities) {
            facing = std::fmin(facing, std::abs(projection.normalOnScreen(end.jacobian.row(i).head<3>()).z()));
        }
        if (isOnSolid) { // from the side, so that the level surface is seen to touch
            facing = std::fmin(0.85, 1.0 - std::abs(projection.normalOnScreen(end.gradient.head<3>()).z() - 0.45));
        }
        if (facing > bestFacing) {
            bestFacing = facing;
            best = camera;
        }
    }
    return best;
}

Window windowAround(std::span<const PlanePoint> points, double enlargement) {
    Window window{{infinity, -infinity}, {infinity, -infinity}};
    for (const PlanePoint& point : points) {
        include(window.x, point.x);
        include(window.y, point.y);
    }
    return {around(window.x.centre(), enlargement * window.x.width()),
            around(window.y.centre(), enlargement * window.y.width())};
}

Window withEqualScales(const Window& window, double widthOverHeight) {
    const double ratio = window.x.width() / window.y.width();
    return ratio > 5.0 || ratio < 0.2 ? window : withShapeOf(window, {{0.0, widthOverHeight}, {0.0, 1.0}});
}

Window withShapeOf(const Window& window, const Window& model) {
    const double scale = std::max(window.x.width() / model.x.width(), window.y.width() / model.y.width());
    return {around(window.x.centre(), scale * model.x.width()), around(window.y.centre(), scale * model.y.width())};
}

Window widenedToHold(const Window& window, std::vector<PlanePoint> points) {
    if (std::ranges::all_of(points, [&window](const PlanePoint& point) { return window.contains(point); })) {
        return window;
    }
    points.insert(points.end(), {{window.x.at(0.1), window.y.at(0.1)}, {window.x.at(0.9), window.y.at(0.9)}});
    return withShapeOf(windowAround(points, 1.2), window);
}

Window zoomedBetween(const Window& from, const Window& to, double fraction) {
    return fraction >= 1.0 ? to : Window{zoomedBetween(from.x, to.x, fraction), zoomedBetween(from.y, to.y, fraction)};
}

bool isDrawable(const Interval& range) {
    const double reach = std::max(std::abs(range.lower), std::abs(range.upper));
    return reach <= 2.0 * largestCoordinate && range.width() >= std::max(1e-12 * reach, 1e-30);
}

} // namespace innerpath
