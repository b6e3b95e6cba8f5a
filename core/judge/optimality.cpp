#include "core/judge/optimality.h"

#include "core/math/least_squares.h"
#include "core/math/small_kernels.h"

namespace innerpath {

Vector violatedParts(const Problem& problem, const Vector& constraints) {
    Vector parts = constraints;
    for (const Index i : problem.inequalities) {
        parts[i] = std::min(parts[i], 0.0);
    }
    return parts;
}

double violationOf(const Problem& problem, const Vector& constraints) {
    double violation = 0.0;
    for (Index i = 0; i < constraints.size(); ++i) {
        violation = std::max(violation, problem.constraints[i].isEquality ? std::abs(constraints[i]) : -constraints[i]);
    }
    return constraints.hasNaN() ? notANumber : violation;
}

double mostComplementarity(const Point& point, double tolerance) {
    // Without the second limit, a gradient that explodes would pass the first.
    return std::min(tolerance * point.gradientScale(), std::max(tolerance, 1e-5) * std::max(1.0, std::abs(point.f)));
}

Optimality measureOptimality(const Problem& problem, const Point& point, const Vector& multipliers, double tolerance) {
    Optimality result;
    result.violation = violationOf(problem, point.c);
    double stationarity = 0.0;
    for (Index j = 0; j < point.x.size(); ++j) {
        const double entry = std::abs(point.gradient[j] - dotColumn(point.jacobian, j, multipliers));
        if (!std::isfinite(entry)) {
            return result;
        }
        stationarity = std::max(stationarity, entry);
    }
    if (!std::isfinite(point.f) || !isAllFinite(point.c)) {
        return result;
    }
    double complementarity = 0.0;
    double wrongSign = 0.0;
    for (const Index i : problem.inequalities) {
        complementarity = std::max(complementarity, std::abs(multipliers[i] * point.c[i]));
        wrongSign = std::max(wrongSign, -multipliers[i]);
    }
    result.kktError =
        std::max(result.violation, std::max({stationarity, complementarity, wrongSign}) / point.gradientScale());
    result.isOptimal = result.kktError <= tolerance && complementarity <= mostComplementarity(point, tolerance);
    return result;
}

Vector estimateMultipliers(const Problem& problem, const Point& point, double activeBelow) {
    IndexList active;
    std::vector<bool> isSigned;
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        if (problem.constraints[i].isEquality || point.c[i] <= activeBelow) {
            active.push_back(i);
            isSigned.push_back(!problem.constraints[i].isEquality);
        }
    }
    Vector multipliers = Vector::Zero(problem.constraintCount());
    if (!active.empty()) {
        multipliers(active) =
            signedLeastSquares(point.jacobian(active, Eigen::indexing::all).transpose(), point.gradient, isSigned);
    }
    return multipliers;
}

} // namespace innerpath
