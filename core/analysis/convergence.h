#pragma once

#include "core/run/run.h"

namespace innerpath {

enum class Rate { NotConverged, TooFewSteps, Sublinear, Linear, Superlinear, Quadratic };

/// How a run approached its limit. Values at the level of rounding are NaN.
struct Convergence {
    Series errors;          ///< eₖ
    Series ratios;          ///< eₖ₊₁/eₖ
    Series quadraticRatios; ///< eₖ₊₁/eₖ²
    std::vector<Series> others;
    Rate rate = Rate::NotConverged;
    std::string summary;
};

/// The limit is the last iterate, refined by Newton's method on its active constraints where the run ended optimal.
[[nodiscard]] Convergence measureConvergence(const Run& run);

/// The rate that the last few of these errors show. They must be positive.
[[nodiscard]] Rate observedRate(std::span<const double> errors);

} // namespace innerpath
