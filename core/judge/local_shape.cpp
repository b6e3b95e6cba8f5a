#include "core/judge/local_shape.h"

#include "core/judge/feasibility.h"
#include "core/math/least_squares.h"

#include <algorithm>
#include <numeric>

namespace innerpath {
namespace {

/// Moves along the binding constraints, each as long as the variables' lengths: those of least curvature, if that is
/// negative or small, and their sum.
std::vector<Vector> doubtfulDirections(Evaluator& evaluator, const Point& point, const Nearness& nearness,
                                       const IndexList& held) {
    constexpr std::size_t mostDirections = 3;
    Matrix rows = point.jacobian(held, Eigen::indexing::all) * nearness.lengths.asDiagonal();
    for (Index row = 0; row < rows.rows(); ++row) {
        rows.row(row).stableNormalize(); // leaves a zero row alone
    }
    RowSpace space;
    space.factor(rows);
    std::vector<Vector> directions;
    Matrix hessian;
    if (space.nullBasis().cols() == 0 || !evaluator.hessian(point.x, nearness.multipliers, hessian)) {
        return directions;
    }
    const Matrix tangents = nearness.lengths.asDiagonal() * space.nullBasis();
    const SymmetricEigen eigen = symmetricEigen(tangents.transpose() * hessian * tangents);
    const double largest = std::max(maxNorm(eigen.values), nearness.variation);
    // Where all curvature is about to vanish, as for x³ + y³, none looks small beside the rest.
    const bool isSingular = maxNorm((nearness.limit - point.x - nearness.step).cwiseQuotient(nearness.lengths)) > 1e-6;
    for (Index i = 0; i < eigen.values.size() && directions.size() < mostDirections; ++i) {
        if (eigen.values[i] <= 0.01 * largest || isSingular) {
            directions.emplace_back(tangents * eigen.vectors.col(i));
        }
    }
    if (directions.size() > 1) {
        directions.push_back(std::accumulate(directions.begin() + 1, directions.end(), directions.front()));
    }
    for (Vector& direction : directions) {
        direction /= maxNorm(direction.cwiseQuotient(nearness.lengths));
    }
    return directions;
}

} // namespace

IndexList activeConstraints(const Problem& problem, const Point& point, const Vector& multipliers,
                            const Vector& sizes) {
    const Vector lengths = point.x.cwiseAbs() + 1e-3 * sizes;
    const Vector terms = termSizes(point, lengths);
    const double slope = point.gradient.cwiseAbs().dot(lengths);
    IndexList active;
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        const double pull = slope > 0.0 ? multipliers[i] * terms[i] / slope : 0.0;
        if (problem.constraints[i].isEquality || point.c[i] <= terms[i] * std::clamp(pull, 1e-8, 1e-3)) {
            active.push_back(i);
        }
    }
    return active;
}

std::optional<Vector> lowerNeighbour(Evaluator& evaluator, const Point& point, const Nearness& nearness,
                                     const Vector& sizes) {
    // Probes start from the limit, since beside a flat minimum the way to it is downhill too.
    const std::optional<Point> restored = restoreFeasibility(evaluator, nearness.limit, sizes);
    const Point& centre = restored && std::isfinite(restored->f) ? *restored : point;
    const double level =
        std::min(centre.f, point.f) - 2.0 * nearness.gap - 1e-13 * (std::abs(point.f) + nearness.variation);

    // An inequality without a multiplier may be left, so it must not narrow the directions.
    const Vector pulls = nearness.multipliers.cwiseProduct(termSizes(point, nearness.lengths));
    IndexList held = nearness.binding;
    std::erase_if(held, [&](Index i) {
        return !evaluator.problem().constraints[i].isEquality && pulls[i] <= 1e-7 * nearness.variation;
    });
    for (const Vector& direction : doubtfulDirections(evaluator, point, nearness, held)) {
        for (const double share : {0.05, -0.05, 1e-3, -1e-3}) {
            const auto lowerAt = [&](double distance) {
                std::optional<Point> probe =
                    restoreFeasibility(evaluator, centre.x + distance * direction, sizes, held);
                return probe && probe->f < level ? std::optional(probe->x) : std::nullopt;
            };
            // The short probes are for narrow saddles. A flat limit is known too roughly for them.
            const bool isResolved =
                std::abs(share) > 10.0 * maxNorm((centre.x - point.x).cwiseQuotient(nearness.lengths));
            if (std::optional<Vector> lower = isResolved || std::abs(share) > 0.01 ? lowerAt(share) : std::nullopt;
                lower && lowerAt(0.2 * share)) {
                return lower;
            }
        }
    }
    return std::nullopt;
}

IndexList cancellingConstraints(Evaluator& evaluator, const Point& point, const Vector& multipliers,
                                const Vector& sizes) {
    constexpr double leastRatio = 100.0;  // at a regular point, the multipliers only match the objective
    constexpr double mostLeftOver = 1e-3; // of the gradients' size a length away
    const Problem& problem = evaluator.problem();
    const Vector lengths = point.x.cwiseAbs().cwiseMax(sizes);
    IndexList cancelling;
    // The size of each constraint's gradient within a length: its own, and what its curvature adds.
    Vector reaches = termSizes(point, lengths);
    const Point aside = evaluator.at(point.x + 0.1 * lengths);
    const Vector nearby = termSizes(aside, lengths);
    const double slope = std::fmax(point.gradient.cwiseAbs().dot(lengths), aside.gradient.cwiseAbs().dot(lengths));
    reaches = nearby.array().isFinite().select(reaches.cwiseMax(nearby), reaches);
    const Vector pulls = multipliers.cwiseProduct(reaches).cwiseAbs();
    Vector weights = Vector::Zero(multipliers.size());
    for (Index i = 0; i < pulls.size(); ++i) {
        const bool pushes = problem.constraints[i].isEquality || multipliers[i] > 0.0;
        if (pulls[i] > mostLeftOver * maxNorm(pulls) && pushes && std::abs(point.c[i]) <= metShare * reaches[i]) {
            cancelling.push_back(i);
            weights[i] = multipliers[i];
        }
    }
    const double leftOver = (point.jacobian.transpose() * weights).cwiseAbs().dot(lengths);
    const bool isCurved = std::ranges::any_of(cancelling, [&](Index i) { return !problem.constraints[i].isAffine; });
    return isCurved && maxNorm(pulls) > leastRatio * slope && leftOver <= mostLeftOver * maxNorm(pulls) ? cancelling
                                                                                                        : IndexList();
}

bool isAtKink(Evaluator& evaluator, const Point& point, const Vector& sizes) {
    const Vector lengths = point.x.cwiseAbs().cwiseMax(sizes);
    // Per function: the jump of its slope along the axis, and the size of that slope.
    const auto across = [&](Index axis, double share) {
        const Vector step = share * lengths[axis] * Vector::Unit(lengths.size(), axis);
        const auto slopesAt = [&](const Vector& x) {
            const Point there = evaluator.at(x);
            return Eigen::ArrayXd(
                (Vector(1 + there.c.size()) << there.gradient[axis], there.jacobian.col(axis)).finished());
        };
        const Eigen::ArrayXd right = slopesAt(point.x + step);
        const Eigen::ArrayXd left = slopesAt(point.x - step);
        return std::pair<Eigen::ArrayXd, Eigen::ArrayXd>((right - left).abs(), right.abs() + left.abs());
    };
    for (Index axis = 0; axis < lengths.size(); ++axis) {
        const Eigen::ArrayXd wide = across(axis, 1e-4).first;
        const auto [narrow, slopes] = across(axis, 1e-6);
        // Rounding also makes jumps that do not shrink, but those do not last over a longer way.
        const Eigen::ArrayXd widest = across(axis, 1e-3).first;
        if ((narrow > 1e-6 * slopes && narrow > 0.3 * wide && narrow < 3.0 * wide && narrow > 0.03 * widest).any()) {
            return true;
        }
    }
    return false;
}

} // namespace innerpath
