#include "core/analysis/balance.h"

namespace innerpath {

Balance balanceAt(const Run& run, Index iteration) {
    constexpr double settledFraction =
        1e-5; // of a variable's size: a run that ends optimal is about this near its limit
    constexpr double invisibleFraction = 1e-3;
    Evaluator evaluator(run.problem());
    const Iterate& iterate = run.iterates[iteration];
    const Point point = evaluator.at(iterate.x());
    Balance balance{point.gradient, {}};

    // Unequal entries keep the probe off the floor of a valley.
    const Index size = point.x.size();
    const Vector probe = run.verdict.ruling.sizes.cwiseQuotient(Vector::LinSpaced(size, 1.0, 2.0));
    const double change = maxNorm(evaluator.at(point.x + settledFraction * probe).gradient - point.gradient);
    balance.negligible = std::isfinite(change) ? change : 0.0;
    if (balance.negligible == 0.0 && maxNorm(point.gradient) == 0.0) { // f is constant, and the multipliers tend to 0
        balance.negligible = settledFraction * maxNorm(point.jacobian);
    }
    for (Index i = 0; i < point.c.size() && iterate.multiplierSource != MultiplierSource::None; ++i) {
        const Vector multiplierTerm = iterate.multipliers[i] * point.jacobian.row(i);
        if (maxNorm(multiplierTerm) > invisibleFraction * std::max(maxNorm(point.gradient), balance.negligible)) {
            balance.multiplierTerms.emplace_back(i, multiplierTerm);
        }
    }
    return balance;
}

} // namespace innerpath
