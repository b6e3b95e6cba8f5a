#pragma once

#include "core/methods/common/barrier_merit.h"
#include "core/methods/common/line_search.h"

// The trials of a line search in x and the slacks, under a BarrierMerit.
namespace innerpath {

/// Halving 60 times takes any step below the rounding of x.
inline constexpr Index maxHalvings = 60;

/// A trial passes if  φ(α) ≤ φ(0) + σαπ + noise  (Armijo).
struct ArmijoRule {
    double startMerit;
    double sigma;
    double descent; ///< π
    double noise;
    bool isEnforced = true;
    bool resetsSlacks = false;
    double maxResidual = infinity; ///< a cap on ‖r‖ besides
};

struct Candidate {
    Point point;
    Vector slacks;       ///< as the step has them
    Vector testedSlacks; ///< after any reset
    Vector residual;
};

/// Evaluates the candidate at its x and slacks, with derivatives if it passes, and logs it.
[[nodiscard]] bool passes(SolveContext& context, const BarrierMerit& merit, const ArmijoRule& rule, double alpha,
                          Candidate& candidate, SearchLog& log, std::size_t curve = 0);

} // namespace innerpath
