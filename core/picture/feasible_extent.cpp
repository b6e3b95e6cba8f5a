#include "core/picture/feasible_extent.h"

#include "core/problem/evaluator.h"

#include <algorithm>
#include <numbers>

namespace innerpath {
namespace {

/// Evenly spread, the axes among them: round a circle, or by Fibonacci's spiral over a sphere.
std::vector<Vector> raysIn(Index dimension) {
    std::vector<Vector> rays;
    for (Index axis = 0; axis < dimension; ++axis) {
        rays.insert(rays.end(), {Vector::Unit(dimension, axis), -Vector::Unit(dimension, axis)});
    }
    const int count = dimension == 2 ? 48 : (dimension == 3 ? 160 : 0);
    for (int i = 0; i < count; ++i) {
        const double turn = 2.0 * std::numbers::pi * (dimension == 2 ? (i + 0.5) / count : i * std::numbers::phi);
        const double height = dimension == 2 ? 0.0 : 1.0 - 2.0 * (i + 0.5) / count;
        const double radius = std::sqrt(1.0 - height * height);
        rays.emplace_back(Eigen::Vector3d(radius * std::cos(turn), radius * std::sin(turn), height).head(dimension));
    }
    return rays;
}

/// Rays pass by a sharp corner. This walks on from a point inside, as far as it can go in a direction.
Vector furthestAlong(const Vector& direction, Vector point, const std::function<bool(const Vector&)>& isInside,
                     const std::vector<Vector>& rays, const Vector& sides) {
    int movesLeft = 40;
    for (const double stride : {0.2, 0.1, 0.05, 0.02, 0.01}) {
        for (std::size_t i = 0; i < rays.size() && movesLeft > 0; ++i) {
            const Vector move = stride * rays[i].cwiseProduct(sides);
            while (rays[i].dot(direction) > 0.3 && isInside(point + move) && --movesLeft > 0) {
                point += move;
            }
        }
    }
    return point;
}

/// The box of the outermost points that pass the test. Empty if one at the full reach does.
std::vector<Interval> boxWhere(const std::function<bool(const Vector&)>& isInside, const Vector& centre,
                               const Vector& reach) {
    constexpr double shrinking = 0.7;
    constexpr double nearest = 1e-4;
    const std::vector<Vector> rays = raysIn(centre.size());
    if (std::ranges::any_of(rays, [&](const Vector& ray) { return isInside(centre + ray.cwiseProduct(reach)); })) {
        return {};
    }
    Vector lower = centre;
    Vector upper = centre;
    Vector sum = Vector::Zero(centre.size()); // of points inside
    double count = 0.0;
    for (const Vector& ray : rays) {
        const auto at = [&](double fraction) { return Vector(centre + fraction * ray.cwiseProduct(reach)); };
        Interval fractions{shrinking, 1.0};
        while (fractions.lower > nearest && !isInside(at(fractions.lower))) {
            fractions = {shrinking * fractions.lower, fractions.lower};
        }
        if (fractions.lower <= nearest) {
            continue;
        }
        for (int halving = 0; halving < 6; ++halving) {
            const double middle = fractions.centre();
            (isInside(at(middle)) ? fractions.lower : fractions.upper) = middle;
        }
        lower = lower.cwiseMin(at(fractions.upper));
        upper = upper.cwiseMax(at(fractions.upper));
        sum += at(0.5 * fractions.lower);
        ++count;
    }
    const Vector sides = upper - lower;
    for (Index i = 0; i < 2 * centre.size() && count > 0.0 && isInside(sum / count); ++i) { // the rays along the axes
        const Vector corner = furthestAlong(rays[i], sum / count, isInside, rays, sides);
        lower = lower.cwiseMin(corner);
        upper = upper.cwiseMax(corner);
    }
    std::vector<Interval> box;
    for (Index j = 0; j < centre.size() && ((upper - lower).array() > 10.0 * nearest * reach.array()).all(); ++j) {
        box.push_back({lower[j], upper[j]});
    }
    return box;
}

} // namespace

std::vector<Interval> feasibleExtent(const Problem& problem, const Vector& inside, const Vector& reach) {
    constexpr NodeId maxNodes = 1000; // some thousand evaluations must fit in a frame
    if (problem.variableCount() > 3 || problem.graph.size() > maxNodes) {
        return {};
    }
    TapeMachine machine(problem.tape);
    std::vector<Interval> box = boxWhere(
        [&](const Vector& x) {
            machine.moveTo(x);
            return std::ranges::all_of(problem.inequalities, [&](Index i) { return machine.value(1 + i) >= 0.0; });
        },
        inside, reach);
    for (const Index i : problem.equalities) {
        for (const double side : {-1.0, 1.0}) {
            const auto isEnclosed = [&](const Vector& x) {
                machine.moveTo(x);
                return !(side * machine.value(1 + i) < 0.0);
            };
            box = box.empty() ? boxWhere(isEnclosed, inside, reach) : box;
        }
    }
    return box;
}

} // namespace innerpath
