#pragma once

#include "core/judge/thresholds.h"
#include "core/problem/evaluator.h"
#include "core/proof/enclosure.h"

namespace innerpath {

struct Optimality {
    double violation = notANumber;
    double kktError = notANumber;
    bool isOptimal = false;

    [[nodiscard]] bool isFeasible() const { return violation <= thresholds::feasibility; }
};

/// max(|cᵢ| on equalities, −cᵢ on inequalities, 0).
[[nodiscard]] double violationOf(const Problem& problem, const Vector& constraints);
/// cᵢ on equalities, min(cᵢ, 0) on inequalities.
[[nodiscard]] Vector violatedParts(const Problem& problem, const Vector& constraints);

/// The largest product λᵢcᵢ that measureOptimality() lets pass.
[[nodiscard]] double maxComplementarity(const Point& point, double tolerance);
/// The absolute test, which an optimal point must pass. It depends on the units, so it proves nothing by itself.
[[nodiscard]] Optimality measureOptimality(const Problem& problem, const Point& point, const Vector& multipliers,
                                           double tolerance);

/// What rounding leaves open of the residuals at a point.
struct EnclosedResiduals {
    Enclosure objective;
    Enclosures constraints;
    Enclosures lagrangianGradient;
    /// Whether a value is so large that its square overflows, which spoils second derivatives in floating point.
    bool isNearOverflow;
};
[[nodiscard]] EnclosedResiduals encloseResiduals(const Problem& problem, const Vector& x, const Vector& multipliers);
/// The absolute test, on the worst values in the enclosures.
[[nodiscard]] Optimality measureOptimality(const Problem& problem, const Point& point, const Vector& multipliers,
                                           double tolerance, const EnclosedResiduals& residuals);

/// Least-squares multipliers for the equalities and the inequalities with cᵢ ≤ activeBelow; 0 for the others.
[[nodiscard]] Vector estimateMultipliers(const Problem& problem, const Point& point, double activeBelow);

} // namespace innerpath
