#pragma once

#include "core/methods/common/barrier_update.h"
#include "core/methods/filter/search.h"

// The steps of Algorithm A before and after the direction and its line search.
namespace innerpath::filter {

/// A-1, with the start of section 3.6. False if the functions are undefined there.
bool begin(const Setup& setup, const Vector& x, State& state);
/// An empty filter, with θ_max = limit·max(1, θ) and θ_min = 1e-4·max(1, θ).
[[nodiscard]] Filter firstFilter(double violation, double limit);
/// For a what-if: an empty filter, whose θ_max leaves room around the point.
void restartFilter(const Point& point, BarrierSubproblem& subproblem);

/// λ for the unscaled problem, from u on equalities and z on inequalities.
[[nodiscard]] Vector multipliersOf(const Problem& problem, const BarrierSubproblem& regular);

/// E(μ) of (5), with the scales that keep large multipliers from making it hard to meet.
struct OptimalityError {
    double stationarity; ///< ‖∇L‖∞
    double dualScale;    ///< s_d
    double productScale; ///< s_c
    Vector residual;
    BarrierError error;

    [[nodiscard]] Check isSolvedTo(double tolerance) const {
        return compare("E(0)", error.at(0.0), "≤", "tol", tolerance);
    }
};
[[nodiscard]] OptimalityError measureError(const Point& point, const BarrierSubproblem& subproblem);

/// A-2, after an assessment.
[[nodiscard]] Outcome stopTests(const Setup& setup, const State& state, const OptimalityError& error);

struct BarrierChoice {
    BarrierUpdate update;
    Check hasTinySteps;
    bool isForced; ///< by those, section 3.9
};
/// μ ← max(floor, min(κ_μ·μ, μ^θ_μ)) if E(μ) ≤ κ_ε·μ, (7). A new μ is a new φ, so it empties the filter.
BarrierChoice lowerBarrier(const Setup& setup, const OptimalityError& error, BarrierSubproblem& subproblem);

/// moves v, u and z, and adds the iterate to the filter if the search says so. x itself stays.
void update(const Search& search, const Move& move, BarrierSubproblem& subproblem);
/// Section 3.5: where a problem has no interior, a slack can fall below the rounding of μ. Its boundary then gives way
/// by up to 2e-12. Returns those constraints.
IndexList relaxCollapsedSlacks(State& state);
/// (16): keeps each z within a factor κ_Σ of μ/v, so that Σ stays near the barrier's own curvature.
void keepNearCentre(BarrierSubproblem& subproblem);

} // namespace innerpath::filter
