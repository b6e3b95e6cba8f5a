#include "tests/support/restating.h"

#include "core/judge/optimality.h"

#include <algorithm>
#include <utility>

namespace innerpath::testing {
namespace {

double powerOfTen(int most, std::mt19937& random) {
    return std::pow(10.0, static_cast<int>(random() % (2 * most + 1)) - most);
}

/// The least KKT error with fitted multipliers, in the original's own, moderate units.
double fittedKktError(const Problem& problem, const Point& point) {
    double least = infinity;
    for (const double activeBelow : {1e-8, 1e-6, 1e-4, 1e-2}) {
        const Vector multipliers = estimateMultipliers(problem, point, activeBelow);
        least = std::fmin(least, measureOptimality(problem, point, multipliers, 0.0).kktError);
    }
    return least;
}

} // namespace

Restated restate(const Problem& original, Restating what, std::mt19937& random) {
    const auto factor = [&](Restating part, int most) {
        return what == part || what == Restating::All ? powerOfTen(most, random) : 1.0;
    };
    Vector units(original.variableCount());
    std::ranges::generate(units, [&] { return factor(Restating::Variables, 4); });
    Problem problem;
    problem.variables = original.variables;
    problem.maximizes = original.maximizes;
    problem.start = original.start.cwiseQuotient(units);
    Graph& graph = problem.graph;
    const std::vector<NodeId> functions = graph.import(
        original.graph, original.functionNodes(), [&](int j) { return graph.affine(graph.input(j), units[j], 0.0); });
    problem.objective = graph.affine(functions[0], factor(Restating::Objective, 8), 0.0);
    problem.constraints = original.constraints;
    for (Index i = 0; i < original.constraintCount(); ++i) {
        // A simple bound is written for the new variable, as a user would write it.
        const Index bounded = std::exchange(problem.constraints[i].boundedVariable, noIndex);
        const double scale = bounded != noIndex ? 1.0 / units[bounded] : factor(Restating::Constraints, 6);
        problem.constraints[i].node = graph.affine(functions[1 + i], scale, 0.0);
        problem.constraints[i].left.node = problem.constraints[i].node;
        problem.constraints[i].right.node = graph.constant(0.0);
        problem.constraints[i].isLess = false;
    }
    problem.prepare();
    return {std::make_shared<const Problem>(std::move(problem)), units};
}

Scored score(const Problem& original, const Restated& restated, const Verdict& verdict) {
    const Point end = Evaluator(original).at(verdict.x.cwiseProduct(restated.unitsOfVariables));
    const double violation = violationOf(original, end.c);
    const bool isReached = original.reachesKnownOptimum(original.objectiveSign() * end.f, violation);
    const bool isLinear = std::ranges::all_of(original.constraints, &Constraint::isAffine);
    switch (verdict.status) {
    case Status::Optimal: return {isReached, !isReached && !(fittedKktError(original, end) <= 1e-3)};
    case Status::Infeasible: return {isReached, isLinear || violation <= 1e-6 || !verdict.ruling.contradicting.empty()};
    case Status::Degenerate: return {isReached, isLinear || violation > 1e-3};
    case Status::Unbounded: return {isReached, true};
    default: return {isReached, false};
    }
}

} // namespace innerpath::testing
