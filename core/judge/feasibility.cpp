#include "core/judge/feasibility.h"

#include "core/judge/optimality.h"
#include "core/math/signed_least_squares.h"

#include <algorithm>
#include <numeric>

namespace innerpath {
namespace {

Vector fractionsAt(const Problem& problem, const Point& point, const Vector& lengths) {
    const Vector violations = violatedParts(problem, point.c).cwiseAbs();
    return (violations.array() == 0.0).select(0.0, violations.cwiseQuotient(termSizes(point, lengths)));
}

/// A step for the chosen constraints, or else weights per constraint under which their gradients cancel.
LeastDistance solveLinearised(const Problem& problem, const Point& point, const Vector& lengths,
                              const IndexList& chosen, const IndexList& held) {
    std::vector<std::pair<Index, double>> sides; // a constraint, and the factor that gives its row the size 1
    // Rows enter one by one, which gives the smallest conflict. Many equalities enter at once, which is far faster.
    const bool takesEquations = problem.equalities.size() > 20;
    IndexList equations;
    for (const Index i : chosen) {
        const double steepest = maxNorm(point.jacobian.row(i).transpose().cwiseProduct(lengths));
        const double size = steepest > 0.0 ? steepest : std::abs(point.c[i]);
        if (size > 0.0 && std::isfinite(1.0 / size)) {
            sides.emplace_back(i, 1.0 / size);
            const bool isHeld = problem.constraints[i].isEquality || std::ranges::count(held, i) > 0;
            if (isHeld && takesEquations) {
                equations.push_back(std::ssize(sides) - 1);
            } else if (isHeld) {
                sides.emplace_back(i, -1.0 / size);
            }
        }
    }
    Matrix rows(std::ssize(sides), lengths.size());
    Vector least(rows.rows());
    for (Index row = 0; row < rows.rows(); ++row) {
        const auto [i, factor] = sides[row];
        rows.row(row) = factor * point.jacobian.row(i).cwiseProduct(lengths.transpose());
        least[row] = -factor * point.c[i];
    }
    LeastDistance result{{}, Vector::Zero(point.c.size())};
    if (!rows.allFinite() || !least.allFinite()) {
        return result;
    }
    const LeastDistance scaled = leastDistance(rows, least, equations);
    result.step = scaled.step.size() > 0 ? Vector(scaled.step.cwiseProduct(lengths)) : Vector();
    const double negligible = 1e-13 * maxNorm(scaled.weights);
    for (Index row = 0; row < rows.rows(); ++row) {
        result.weights[sides[row].first] +=
            std::abs(scaled.weights[row]) > negligible ? sides[row].second * scaled.weights[row] : 0.0;
    }
    return result;
}

template <typename Test>
IndexList constraintsWhere(const Problem& problem, const Test& test) {
    IndexList chosen;
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        if (test(i)) {
            chosen.push_back(i);
        }
    }
    return chosen;
}

} // namespace

Vector termSizes(const Point& point, const Vector& lengths) {
    return point.jacobian.cwiseAbs().lazyProduct(lengths);
}

Vector violationFractions(Evaluator& evaluator, const Point& point, const Vector& sizes) {
    const Problem& problem = evaluator.problem();
    Vector fractions = fractionsAt(problem, point, point.x.cwiseAbs());
    const Vector snapped = (point.x.array().abs() <= thresholds::nearZero * sizes.array()).select(0.0, point.x);
    if (snapped != point.x && !(maxNorm(fractions) <= thresholds::rounding)) {
        fractions = fractions.binaryExpr(fractionsAt(problem, evaluator.at(snapped), snapped.cwiseAbs()),
                                         [](double here, double there) { return std::fmin(here, there); });
    }
    return fractions;
}

IndexList unmetConstraints(Evaluator& evaluator, const Point& point, const Vector& sizes, double fraction) {
    const Vector fractions = violationFractions(evaluator, point, sizes);
    return constraintsWhere(evaluator.problem(), [&](Index i) { return !(fractions[i] <= fraction); });
}

LinearisedStep linearisedStep(const Problem& problem, const Point& point, const Vector& lengths,
                              const IndexList& held) {
    const LeastDistance solved =
        solveLinearised(problem, point, lengths, constraintsWhere(problem, [](Index) { return true; }), held);
    if (solved.step.size() > 0) {
        return {solved.step, {}};
    }
    return {std::nullopt, constraintsWhere(problem, [&](Index i) { return solved.weights[i] != 0.0; })};
}

std::optional<Point> restoreFeasibility(Evaluator& evaluator, const Vector& x, const Vector& sizes,
                                        const IndexList& held) {
    constexpr int maxSteps = 12; // from nearby, Newton's method needs about five
    const Problem& problem = evaluator.problem();
    Point point = evaluator.at(x);
    for (int step = 0; step < maxSteps && point.c.allFinite() && point.x.allFinite(); ++step) {
        const Vector lengths = point.x.cwiseAbs().cwiseMax(sizes);
        Vector misses = violatedParts(problem, point.c);
        misses(held) = point.c(held);
        const Vector terms = termSizes(point, point.x.cwiseAbs() + 1e-3 * sizes);
        if ((misses.array() == 0.0 || misses.array().abs() <= 0.01 * thresholds::rounding * terms.array()).all()) {
            return point;
        }
        const std::optional<Vector> move = linearisedStep(problem, point, lengths, held).step;
        if (!move) {
            break;
        }
        point = evaluator.at(point.x + *move);
    }
    return std::nullopt;
}

IndexList contradictingConstraints(Evaluator& evaluator, const Vector& x, const Vector& sizes) {
    const Problem& problem = evaluator.problem();
    const IndexList linear = constraintsWhere(problem, [&](Index i) { return problem.constraints[i].isAffine; });
    const Point origin = evaluator.at(Vector::Zero(x.size()));
    const Matrix slopes = origin.jacobian(linear, Eigen::indexing::all);
    // Far from the origin, rounding hides a small gap between constraints; near it, a large constant does.
    for (const Point& from : {evaluator.at(x), origin}) {
        const Vector weights = solveLinearised(problem, from, from.x.cwiseAbs().cwiseMax(sizes), linear, {}).weights;
        const Vector used = weights(linear);
        const bool cancels = ((slopes.transpose() * used).array().abs() <=
                              thresholds::rounding * (slopes.cwiseAbs().transpose() * used.cwiseAbs()).array())
                                 .all();
        const Vector constants = origin.c(linear).cwiseProduct(used);
        if (cancels && constants.sum() < -100.0 * thresholds::rounding * constants.lpNorm<1>()) {
            return constraintsWhere(problem, [&](Index i) { return weights[i] != 0.0; });
        }
    }
    return {};
}

} // namespace innerpath
