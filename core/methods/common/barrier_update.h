#pragma once

#include "core/run/phase.h"

namespace innerpath {

/// μ falls while both hold: it is above its floor, and its barrier problem is solved well enough.
using BarrierTests = std::array<Check, 2>;

[[nodiscard]] constexpr BarrierTests testBarrierProblem(double mu, double leastMu, double error, double theta) {
    return {compare("μ", mu, ">", "floor", leastMu), compare("E(μ)", error, "<", "θμ", theta * mu)};
}

/// For the tests at the old μ.
inline void describeBarrierTests(Phase& phase, const Problem& problem, const BarrierTests& tests) {
    phase.number("error", "E(μ)", tests[1].leftValue)
        .number("threshold", "θμ", tests[1].rightValue)
        .number("least_mu", "floor of μ", tests[0].rightValue)
        .check(tests);
    if (problem.inequalities.empty()) {
        phase.say("There is no inequality and so no barrier: μ has no part in the merit function.");
    } else if (allHold(tests)) {
        phase.say("μ falls from $old_mu$ to $mu$: the error of the barrier problem, $error$, is below $threshold$.");
    } else {
        phase.say(tests[0].holds
                      ? "μ stays at $mu$: the error of the barrier problem, $error$, is not yet below $threshold$."
                      : "μ stays at $mu$: it has reached its floor, which the accuracy that the run aims for sets.");
    }
}

/// μ ← next(μ) for as long as isSolved(μ) holds, which it must not below leastMu.
///
/// With a factor very near 1 that could take 10¹¹ passes. Neighbouring values of μ then differ by less than 1%, so
/// the place where the test first fails is found by bisection instead.
template <typename IsSolved, typename Next>
[[nodiscard]] double loweredBarrier(double mu, double leastMu, const IsSolved& isSolved, const Next& next) {
    constexpr int mostPasses = 100'000;
    constexpr int bisections = 64; // of the exponent, so they reach the precision of a double
    for (int pass = 0; pass < mostPasses; ++pass) {
        if (!isSolved(mu)) {
            return mu;
        }
        mu = next(mu);
    }
    double unsolved = leastMu;
    for (int pass = 0; pass < bisections; ++pass) {
        const double middle = std::sqrt(mu) * std::sqrt(unsolved);
        (isSolved(middle) ? mu : unsolved) = middle;
    }
    return unsolved;
}

} // namespace innerpath
