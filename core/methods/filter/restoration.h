#pragma once

#include "core/methods/filter/steps.h"

// Step A-9 and section 3.3. The phase runs Algorithm A on a problem of its own; here is how it begins and ends.
namespace innerpath::filter {

/// Why the run must end, where an iteration has found no step. Nothing if the phase can begin, or begin again.
[[nodiscard]] Outcome obstacleToRestoration(const Setup& setup, const State& state, const char* failure, double alpha);

/// Adds the iterate to the filter, and sets up the phase from x_R = x, with μ = max(μ, ‖r‖∞).
void beginRestoration(const Setup& setup, State& state);
/// (33): the p and n that minimise the barrier problem while x and s stay. Then r = 0.
void resetElastics(const Point& point, Restoration& restoration);

/// The phase ends at a point that the regular filter accepts, and whose θ or largest residual, or both, is at most 0.9
/// of that at x_R.
struct ReturnTest {
    FilterPair pair;                     ///< the regular one
    std::optional<Check> isLessViolated; ///< of θ, unless `resto_skip_theta` is in force
    std::optional<Check> isLargestLess;  ///< the same of ‖r‖∞, with `resto_largest`
    std::vector<Check> objections;

    [[nodiscard]] bool isThetaTooLarge() const { return isLessViolated && !isLessViolated->holds; }
    [[nodiscard]] bool isLargestTooLarge() const { return isLargestLess && !isLargestLess->holds; }
    [[nodiscard]] bool passes() const { return !isThetaTooLarge() && !isLargestTooLarge() && objections.empty(); }
};
[[nodiscard]] ReturnTest testReturn(const Settings& settings, const State& state, const Restoration& restoration);

/// Hands the slacks back. z moves as if the whole phase had been one step.
void endRestoration(const Setup& setup, State& state);

} // namespace innerpath::filter
