#include "core/problem/default_start.h"

#include "core/problem/evaluator.h"

#include <algorithm>
#include <random>

namespace innerpath {
namespace {

/// The wanted value if it is well inside the bounds, else a value at `fraction` of a narrow box or `fraction`·2 units
/// from the nearer bound.
double insideBounds(const Interval& bounds, double wanted, double fraction) {
    if (!(bounds.width() > 0.0)) {
        return bounds.centre();
    }
    const double margin = std::min(0.1, 0.2 * bounds.width());
    if (wanted >= bounds.lower + margin && wanted <= bounds.upper - margin) {
        return wanted;
    }
    const bool isBelow = wanted < bounds.lower + margin;
    const double edge = isBelow ? bounds.lower : bounds.upper;
    const double room = fraction * std::min(bounds.width(), 2.0 * std::max(1.0, 0.1 * std::abs(edge)));
    return isBelow ? edge + room : edge - room;
}

} // namespace

Vector completeStart(const Problem& problem, const Vector& partial) {
    if (partial.allFinite()) {
        return partial;
    }
    // Unequal and away from 0: the origin and the diagonal are often saddles or singular points.
    constexpr std::array<double, 5> fractions = {0.5, 0.3, 0.7, 0.4, 0.6};
    Vector first = partial;
    for (Index j = 0; j < first.size(); ++j) {
        if (std::isnan(first[j])) {
            first[j] =
                insideBounds(problem.bounds[j], fractions[j % fractions.size()], fractions[j % fractions.size()]);
        }
    }

    Evaluator evaluator(problem);
    Point point;
    point.x = first;
    std::mt19937 random(1); // NOLINT(cert-*): the same text must always give the same start
    const auto uniform = [&random] { return static_cast<double>(random() % 999 + 1) / 1000.0; };
    const Index work = problem.graph.size() + problem.variableCount() * problem.constraintCount();
    const Index attempts = std::clamp<Index>(4'000'000 / work, 8, 4000);
    constexpr std::array<double, 8> scales = {3.0, 10.0, 1.0, 100.0, 0.1, 1e3, 1e4, 0.01};
    for (Index attempt = 0; attempt < attempts; ++attempt) {
        if (evaluator.values(point) && evaluator.derivatives(point)) {
            return point.x;
        }
        const double scale = scales[(attempt / 8) % scales.size()];
        for (Index j = 0; j < first.size(); ++j) {
            if (std::isnan(partial[j])) {
                const bool isNegative = attempt % 4 == 1 || (attempt % 4 == 3 && uniform() < 0.5);
                const double wanted = first[j] * (scale >= 1.0 ? 1.0 : 0.0) + (isNegative ? -scale : scale) * uniform();
                point.x[j] = insideBounds(problem.bounds[j], wanted, uniform());
            }
        }
    }
    return first;
}

} // namespace innerpath
