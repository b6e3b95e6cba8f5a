#include "core/analysis/central_path.h"

#include "core/methods/common/kkt_system.h"
#include "core/methods/common/line_search.h"
#include "core/methods/common/reduced_newton.h"
#include "core/methods/registry.h"
#include "core/problem/natural_units.h"
#include "core/solve/solve.h"
#include "core/solve/units_choice.h"
#include "core/text/numbers.h"

#include <algorithm>

namespace innerpath {
namespace {

struct PathPoint {
    Vector x;
    Vector slacks;
    Vector multipliers;
};

/// Newton's method on ∇L = 0, c − s = 0, s∘λ = μ. Succeeds only at a strictly interior minimiser.
std::optional<PathPoint> centre(Evaluator& evaluator, PathPoint at, double mu, int maxSteps) {
    const Problem& problem = evaluator.problem();
    KktSystem system;
    Matrix hessian;
    Point point;
    for (int step = 0; step < maxSteps; ++step) {
        point.x = at.x;
        if (!evaluator.complete(point) || !evaluator.hessian(at.x, at.multipliers, hessian)) {
            return std::nullopt;
        }
        Vector diagonal = Vector::Zero(point.c.size());
        Vector weights = diagonal;
        Vector wanted = -point.c;
        double offCentre = 0.0;
        for (const Index i : problem.inequalities) {
            diagonal[i] = at.slacks[i] / at.multipliers[i];
            weights[i] = 1.0 / diagonal[i];
            wanted[i] += mu / at.multipliers[i];
            offCentre = std::max(offCentre, std::abs(point.c[i] * at.multipliers[i] / mu - 1.0));
        }
        const Vector gradient = point.lagrangianGradient(at.multipliers);
        if (offCentre < 1e-5 && maxNorm(gradient) < 1e-8 * std::max(point.gradientScale(), mu) &&
            maxNorm(point.c(problem.equalities)) < 1e-8) {
            ReducedNewton curvature;
            const bool isMinimiser = curvature.factor(hessian, point.jacobian, weights, problem.equalities, 0.0) &&
                                     curvature.shift() < 1e-6 * std::max(1.0, maxNorm(hessian));
            return isMinimiser ? std::optional(at) : std::nullopt;
        }
        system.factor(hessian, point.jacobian, diagonal);
        const PrimalDual newton = system.solve(-gradient, wanted);
        if (!newton.isFinite()) {
            return std::nullopt;
        }
        const Vector slackChange = point.c + point.jacobian * newton.step - at.slacks;
        const double alpha =
            std::min(fractionToBoundary(at.slacks, slackChange, 0.99, problem.inequalities).alpha,
                     fractionToBoundary(at.multipliers, newton.multipliers, 0.99, problem.inequalities).alpha);
        at = {at.x + alpha * newton.step, at.slacks + alpha * slackChange, at.multipliers + alpha * newton.multipliers};
    }
    return std::nullopt;
}

PathPoint nearSolution(Evaluator& evaluator, const Verdict& solution, const Units& units, double mu) {
    const Problem& problem = evaluator.problem();
    const Vector x = solution.x.cwiseQuotient(units.variables);
    PathPoint point{x, evaluator.at(x).c, solution.multipliers.cwiseQuotient(units.multipliers())};
    for (const Index i : problem.inequalities) {
        point.slacks[i] = std::max(point.slacks[i], mu / std::max(point.multipliers[i], std::sqrt(mu)));
        point.multipliers[i] = mu / point.slacks[i];
    }
    return point;
}

} // namespace

std::optional<Vector> CentralPath::at(double mu) const {
    const std::size_t above = std::ranges::lower_bound(mus, mu) - mus.begin();
    if (above == mus.size() || std::isnan(mu)) {
        return std::nullopt;
    }
    if (above == 0) {
        return points.front();
    }
    const double fraction = Interval{mus[above - 1], mus[above]}.fractionOf(mu);
    return Vector(points[above - 1] + fraction * (points[above] - points[above - 1]));
}

CentralPath traceCentralPath(const Run& run, const CancelToken& cancel) {
    const Problem& problem = run.problem();
    CentralPath path;
    if (problem.inequalities.empty()) {
        path.note = "There is no central path: without inequalities there is no barrier.";
        return path;
    }
    const std::optional<Verdict> solution =
        run.verdict.status == Status::Optimal
            ? run.verdict
            : solveQuietly({run.request.problem, Configuration(allMethods().front()), run.request.start}, cancel);
    if (!solution || solution->status != Status::Optimal) {
        path.note = "No central path is shown: no KKT point was found for it to end at.";
        return path;
    }
    Evaluator evaluator(problem);
    // The path does not depend on the units, but the tolerances below do.
    const Units natural = naturalUnits(evaluator, withinBounds(evaluator, solution->x),
                                       solution->x.cwiseAbs().cwiseMax(solution->ruling.sizes));
    const Units units = isBadlyScaled(natural) ? natural
                                               : Units{Vector::Ones(problem.variableCount()), 1.0,
                                                       Vector::Ones(problem.constraintCount())};
    evaluator.setUnits(std::make_shared<const Units>(units));
    const double scale = std::max(1.0, std::abs(solution->objective) / units.objective);
    double mu = 1e-7 * scale;
    std::optional<PathPoint> point = centre(evaluator, nearSolution(evaluator, *solution, units, mu), mu, 60);
    if (!point) {
        path.note = "No central path is shown: no strictly interior minimiser of the barrier problem was found near "
                    "this solution.";
        return path;
    }
    path.mus = {0.0, mu * units.objective};
    path.points = {solution->x, point->x.cwiseProduct(units.variables)};
    constexpr double longestStride = 1.2;
    const double farthest = 1e3 * std::max(1.0, maxNorm(point->x)); // further out, rounding would pass for a break
    for (double stride = longestStride; mu < 1e6 * scale && maxNorm(point->x) < farthest && !cancel.isCancelled();) {
        // Few Newton steps are allowed, so that the path cannot jump to another branch.
        const std::optional<PathPoint> next = centre(evaluator, *point, mu * stride, 5);
        stride = next ? stride : std::sqrt(stride);
        if (stride < 1.0005) {
            path.note = "The central path stops at μ = " + formatNumber(mu * units.objective, 3) +
                        ": above that, no minimiser of the barrier problem was found nearby.";
            break;
        }
        if (next) {
            point = next;
            mu *= stride;
            stride = std::min(longestStride, stride * stride);
            path.mus.push_back(mu * units.objective);
            path.points.emplace_back(point->x.cwiseProduct(units.variables));
        }
    }
    return path;
}

} // namespace innerpath
