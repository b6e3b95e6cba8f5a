#include "core/methods/augmented_lagrangian/steps.h"

#include "core/methods/common/stop_tests.h"
#include "core/methods/common/tolerances.h"

namespace innerpath::augmented_lagrangian {

namespace {

/// η starts at ρ to minus the first, and falls by ρ to the second with each update of λ.
constexpr double firstPower = 0.1;
constexpr double fallingPower = 0.9;

} // namespace

Parameters Parameters::fresh(Vector multipliers, double rho) {
    return {std::move(multipliers), rho, 1.0 / rho, std::pow(rho, -firstPower)};
}

MeritModel meritOf(const Problem& problem, const Parameters& parameters) {
    const bool isPlain = parameters.multipliers.isZero(0.0);
    MeritModel model{.name = isPlain ? "penalty function" : "augmented Lagrangian",
                     .form = MeritModel::Form::Augmented};
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        const double lambda = parameters.multipliers[i];
        model.terms.push_back({.constraint = i,
                               .cap = problem.constraints[i].isEquality ? infinity : lambda / parameters.rho,
                               .linear = -lambda,
                               .quadratic = parameters.rho});
    }
    return model;
}

Subproblem subproblemAt(const Problem& problem, const State& state) {
    const Parameters& parameters = state.parameters;
    Subproblem subproblem{parameters.multipliers - parameters.rho * state.point.c,
                          Vector::Constant(state.point.c.size(), parameters.rho)};
    for (const Index i : problem.inequalities) {
        if (subproblem.multipliers[i] <= 0.0) { // so far inside that φ does not feel it
            subproblem.multipliers[i] = 0.0;
            subproblem.stiffness[i] = 0.0;
        }
    }
    return subproblem;
}

Outcome stopTests(const Setup& setup, const State& state) {
    SolveContext& context = setup.context;
    const bool claimsInfeasible = state.progress.outer > 1 && seemsInfeasible(context, state.point);
    if (Outcome stop = subproblemStopTests(context, state.point, claimsInfeasible, state.progress.idleIterations)) {
        return stop;
    }
    if (state.parameters.rho > tolerances::largestPenalty) {
        return stuckInSubproblem(context, state.point, "ρ has grown past 1e20");
    }
    return atIterationLimit(context);
}

OuterUpdate updateOuter(const Setup& setup, const State& state, const Subproblem& subproblem) {
    const Parameters& now = state.parameters;
    const double gradient = maxNorm(state.point.lagrangianGradient(subproblem.multipliers));
    Vector v = state.point.c;
    for (const Index i : setup.problem.inequalities) {
        v[i] = std::min(v[i], now.multipliers[i] / now.rho);
    }
    OuterUpdate update{compare("‖∇φ‖∞", gradient, "≤", "ω", now.gradientTolerance),
                       compare("‖v‖∞", maxNorm(v), "≤", "η", now.violationTolerance), OuterUpdate::Kind::None, now};
    // A subproblem whose steps no longer move x is solved as well as rounding allows.
    if (v.size() == 0 || !(update.isSolved.holds || state.progress.idleIterations > 0 || state.progress.hitCap)) {
        return update;
    }
    if (setup.settings.usesMultipliers && update.isProgress.holds && !state.progress.hitCap) {
        const double floor = setup.context.targetTolerance() / tolerances::targetPerLeastMu;
        update.kind = OuterUpdate::Kind::Multipliers;
        update.next = {subproblem.multipliers, now.rho, std::max(now.gradientTolerance / now.rho, floor),
                       std::max(now.violationTolerance / std::pow(now.rho, fallingPower), floor)};
    } else {
        update.kind = OuterUpdate::Kind::Penalty;
        update.next = Parameters::fresh(now.multipliers, setup.settings.growth * now.rho);
    }
    return update;
}

} // namespace innerpath::augmented_lagrangian
