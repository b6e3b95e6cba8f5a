#include "core/judge/optimality.h"

#include "core/math/signed_least_squares.h"
#include "core/proof/interval_evaluator.h"

namespace innerpath {
namespace {

/// `magnitudeOf` gives |cᵢ|.
template <typename Magnitude>
Optimality optimalityOf(const Problem& problem, const Point& point, const Vector& multipliers, double tolerance,
                        double violation, double stationarity, const Magnitude& magnitudeOf) {
    double complementarity = 0.0;
    double wrongSign = 0.0;
    for (const Index i : problem.inequalities) {
        complementarity = std::max(complementarity, std::abs(multipliers[i]) * magnitudeOf(i));
        wrongSign = std::max(wrongSign, -multipliers[i]);
    }
    const double error =
        std::max(violation, std::max({stationarity, complementarity, wrongSign}) / point.gradientScale());
    return {violation, error, error <= tolerance && complementarity <= maxComplementarity(point, tolerance)};
}

} // namespace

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

double maxComplementarity(const Point& point, double tolerance) {
    // Without the second limit, a gradient that explodes would pass the first.
    return std::min(tolerance * point.gradientScale(),
                    std::max(tolerance, thresholds::complementarity) * std::max(1.0, std::abs(point.f)));
}

Optimality measureOptimality(const Problem& problem, const Point& point, const Vector& multipliers, double tolerance) {
    Optimality result;
    result.violation = violationOf(problem, point.c);
    double stationarity = 0.0;
    for (Index j = 0; j < point.x.size(); ++j) {
        const double entry = std::abs(point.gradient[j] - point.jacobian.col(j).dot(multipliers));
        if (!std::isfinite(entry)) {
            return result;
        }
        stationarity = std::max(stationarity, entry);
    }
    if (!std::isfinite(point.f) || !point.c.allFinite()) {
        return result;
    }
    return optimalityOf(problem, point, multipliers, tolerance, result.violation, stationarity,
                        [&point](Index i) { return std::abs(point.c[i]); });
}

EnclosedResiduals encloseResiduals(const Problem& problem, const Vector& x, const Vector& multipliers) {
    IntervalEvaluator intervals(problem.tape);
    intervals.moveTo(x);
    const auto valueOf = [&intervals](Index function) {
        return intervals.value(function).isEmpty() ? Enclosure::all() : intervals.value(function);
    };
    Enclosures weights(multipliers.size() + 1, Enclosure::of(1.0));
    Enclosures constraints(multipliers.size());
    for (Index i = 0; i < multipliers.size(); ++i) {
        weights[i + 1] = Enclosure::of(-multipliers[i]);
        constraints[i] = valueOf(i + 1);
    }
    return {valueOf(0), std::move(constraints), intervals.gradient(weights),
            intervals.largestMagnitude() > std::sqrt(std::numeric_limits<double>::max())};
}

Optimality measureOptimality(const Problem& problem, const Point& point, const Vector& multipliers, double tolerance,
                             const EnclosedResiduals& residuals) {
    double violation = 0.0;
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        const Enclosure& value = residuals.constraints[i];
        violation = std::max(violation, problem.constraints[i].isEquality ? value.maxAbs() : -value.lower);
    }
    const double stationarity = std::ranges::max(residuals.lagrangianGradient, {}, &Enclosure::maxAbs).maxAbs();
    return optimalityOf(problem, point, multipliers, tolerance, violation, stationarity,
                        [&residuals](Index i) { return residuals.constraints[i].maxAbs(); });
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
