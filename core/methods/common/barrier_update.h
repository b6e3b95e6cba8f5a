#pragma once

#include <cmath>

namespace innerpath {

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
