#include "core/judge/local_shape.h"

#include "core/judge/optimality.h"
#include "core/math/least_squares.h"

#include <algorithm>

namespace innerpath {
namespace {

Matrix unitRows(const Matrix& jacobian, const IndexList& rows) {
    Matrix result = jacobian(rows, Eigen::all);
    for (Index i = 0; i < result.rows(); ++i) {
        result.row(i).normalize(); // leaves a zero row alone
    }
    return result;
}

/// The direction of least curvature within the null space of the rows, if that curvature is clearly negative.
std::optional<Vector> downwardDirection(const Matrix& hessian, const Matrix& rows, double noise) {
    RowSpace space;
    space.factor(rows);
    const Matrix& basis = space.nullBasis();
    if (basis.cols() == 0) {
        return std::nullopt;
    }
    const Matrix reduced = basis.transpose() * hessian * basis;
    const SymmetricEigen eigen = symmetricEigen(reduced);
    return eigen.values[0] < -noise ? std::optional<Vector>(basis * eigen.vectors.col(0)) : std::nullopt;
}

double sizeOf(const Point& point) {
    return std::max(1.0, maxNorm(point.x));
}

} // namespace

IndexList activeConstraints(const Problem& problem, const Point& point, const Vector& multipliers) {
    IndexList active;
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        // Both are measured in x: the distance to the boundary, and the pull on the gradient.
        const double steepness = point.jacobian.row(i).norm();
        const double pull = multipliers[i] * steepness / point.gradientScale();
        if (problem.constraints[i].isEquality || point.c[i] <= 1e-8 ||
            point.c[i] <= steepness * sizeOf(point) * std::clamp(pull, 1e-8, 1e-3)) {
            active.push_back(i);
        }
    }
    return active;
}

std::optional<Vector> negativeCurvature(Evaluator& evaluator, const Point& point, const Vector& multipliers) {
    const Problem& problem = evaluator.problem();
    Matrix hessian;
    if (!evaluator.hessian(point.x, multipliers, hessian)) {
        return std::nullopt;
    }
    const IndexList active = activeConstraints(problem, point, multipliers);
    IndexList binding;
    for (const Index i : active) {
        const double pull = multipliers[i] * point.jacobian.row(i).norm();
        if (problem.constraints[i].isEquality || pull * sizeOf(point) > 1e-7 * point.gradientScale()) {
            binding.push_back(i);
        }
    }
    // Multipliers that are off by the tolerance bend the Lagrangian a little; that is no saddle.
    const double noise = 1e-6 * std::max(maxNorm(hessian), 1e-1 * point.gradientScale() / sizeOf(point));
    // A constraint that is active without a multiplier blocks only one of the two ways.
    if (const std::optional<Vector> direction = downwardDirection(hessian, unitRows(point.jacobian, binding), noise)) {
        const Vector slopes = unitRows(point.jacobian, active) * *direction;
        for (const double sign : {1.0, -1.0}) {
            if ((sign * slopes.array() >= -1e-8).all()) {
                return Vector(sign * *direction);
            }
        }
        return downwardDirection(hessian, unitRows(point.jacobian, active), noise);
    }
    return std::nullopt;
}

std::optional<Vector> higherOrderDescent(Evaluator& evaluator, const Point& point) {
    const Problem& problem = evaluator.problem();
    Matrix hessian;
    evaluator.hessian(point.x, Vector::Zero(point.c.size()), hessian);
    const SymmetricEigen eigen = symmetricEigen(hessian);
    std::vector<Vector> directions = {Vector::Zero(point.x.size())};
    for (Index i = 0; i < eigen.values.size() && directions.size() <= 3; ++i) {
        if (std::abs(eigen.values[i]) < 1e-2) {
            directions.emplace_back(eigen.vectors.col(i));
            directions.front() += directions.back();
        }
    }
    directions.front().normalize();
    for (const Vector& direction : directions) {
        for (const double sign : {1.0, -1.0}) {
            const auto isLower = [&](double share) {
                Point probe;
                probe.x = point.x + sign * share * sizeOf(point) * direction;
                const double firstOrder = point.gradient.norm() * share * sizeOf(point);
                return evaluator.values(probe) && violationOf(problem, probe.c) <= violationOf(problem, point.c) &&
                       probe.f < point.f - 2.0 * firstOrder - 1e-13 * std::abs(point.f);
            };
            if (isLower(0.01) && isLower(0.05)) {
                return Vector(sign * direction);
            }
        }
    }
    return std::nullopt;
}

std::optional<Vector> lessInfeasibleNeighbour(Evaluator& evaluator, const Point& point) {
    const Problem& problem = evaluator.problem();
    const Vector violated = violatedParts(problem, point.c);
    // ∇²(½‖w‖²) = Σ wᵢ∇²cᵢ + Σ ∇cᵢ∇cᵢᵀ over the violated constraints.
    Matrix hessian;
    evaluator.hessian(point.x, -violated, hessian, 0.0);
    for (Index i = 0; i < violated.size(); ++i) {
        if (violated[i] != 0.0 || problem.constraints[i].isEquality) {
            hessian += point.jacobian.row(i).transpose() * point.jacobian.row(i);
        }
    }
    const SymmetricEigen eigen = symmetricEigen(hessian);
    if (!(eigen.values[0] <= 1e-8 * maxNorm(eigen.values))) {
        return std::nullopt;
    }
    // Where the curvature vanishes too, as for x·y·z ≥ 1 at 0, the diagonal often shows the way.
    const Vector diagonal = Vector::Ones(point.x.size()).normalized();
    Point probe;
    for (const Vector& direction : {Vector(eigen.vectors.col(0)), diagonal}) {
        for (const double distance : {0.1, -0.1, 0.3, -0.3, 0.02, -0.02}) {
            probe.x = point.x + distance * sizeOf(point) * direction;
            if (!evaluator.values(probe)) {
                continue;
            }
            const Vector there = violatedParts(problem, probe.c);
            if (there.norm() < 0.999 * violated.norm() && there.lpNorm<1>() < 0.999 * violated.lpNorm<1>()) {
                return probe.x;
            }
        }
    }
    return std::nullopt;
}

bool fallsWithoutLimit(Evaluator& evaluator, const Point& point) {
    const double slope = point.gradient.stableNorm();
    if (!(slope * sizeOf(point) > 1e5) || !std::isfinite(slope)) {
        return false;
    }
    // For ln t and −1/tᵖ, slope/|curvature| is about the distance t to the singularity.
    const Vector uphill = point.gradient / slope;
    Matrix hessian;
    evaluator.hessian(point.x, Vector::Zero(point.c.size()), hessian);
    const double curvature = uphill.dot(hessian * uphill);
    const double distance = std::isfinite(curvature) ? slope / -curvature : 1.0 / slope;
    if (!(distance > 0.0 && distance < 1e-5 * sizeOf(point))) {
        return false;
    }
    Point probe;
    probe.x = point.x - distance * uphill;
    evaluator.values(probe);
    if (violationOf(evaluator.problem(), probe.c) >
        std::max(0.5 * distance, violationOf(evaluator.problem(), point.c))) {
        return false; // a constraint stops the fall
    }
    // Each tenfold approach must gain as much as the one before; for √t the gains shrink and f stays bounded.
    std::array<double, 3> values{};
    for (std::size_t i = 0; i < values.size(); ++i) {
        probe.x = point.x + distance * std::pow(10.0, static_cast<double>(i) + 2.0) * uphill;
        evaluator.values(probe);
        values[i] = probe.f;
    }
    const double farGain = values[2] - values[1];
    return farGain > 0.0 && values[1] - values[0] >= 0.95 * farGain;
}

bool isAtKink(Evaluator& evaluator, const Point& point) {
    const auto jump = [&](Index axis, double share) {
        const Vector step = share * sizeOf(point) * Vector::Unit(point.x.size(), axis);
        const Point right = evaluator.at(point.x + step);
        const Point left = evaluator.at(point.x - step);
        return std::max(maxNorm(right.gradient - left.gradient), maxNorm(right.jacobian - left.jacobian));
    };
    for (Index axis = 0; axis < point.x.size(); ++axis) {
        const double wide = jump(axis, 1e-4);
        const double narrow = jump(axis, 1e-6);
        if (narrow > 1e-6 && narrow > 0.3 * wide && narrow < 3.0 * wide) {
            return true;
        }
    }
    return false;
}

} // namespace innerpath
