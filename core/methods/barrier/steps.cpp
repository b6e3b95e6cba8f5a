#include "core/methods/barrier/steps.h"

#include "core/methods/common/stop_tests.h"
#include "core/methods/common/tolerances.h"

namespace innerpath::barrier {

MeritModel meritOf(const Problem& problem, double mu) {
    MeritModel model{.name = "barrier function", .form = MeritModel::Form::LogBarrier};
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        model.terms.push_back(problem.constraints[i].isEquality
                                  ? MeritTerm{.constraint = i, .quadratic = 1.0 / mu}
                                  : MeritTerm{.constraint = i, .barrier = mu, .mustBePositive = true});
    }
    return model;
}

Subproblem subproblemAt(const Problem& problem, const State& state) {
    const Vector& c = state.point.c;
    Subproblem subproblem{-c / state.mu, Vector::Constant(c.size(), 1.0 / state.mu)};
    for (const Index i : problem.inequalities) {
        subproblem.multipliers[i] = state.mu / c[i];
        subproblem.stiffness[i] = subproblem.multipliers[i] / c[i];
    }
    return subproblem;
}

Vector predictedMultipliers(const State& state, const Subproblem& subproblem, const InnerStep& step) {
    return subproblem.multipliers - subproblem.stiffness.cwiseProduct(state.point.jacobian * step.x);
}

Outcome stopTests(const Setup& setup, const State& state, const Vector& multipliers) {
    SolveContext& context = setup.context;
    // The boundaries may hold the violation up. Then their pushes cancel the equalities' pulls, and f no longer counts.
    const Matrix& jacobian = state.point.jacobian;
    const bool isWedged =
        !context.optimality().isFeasible() &&
        (jacobian.transpose() * multipliers).norm() <
            tolerances::slightSlope * (jacobian.cwiseAbs().transpose() * multipliers.cwiseAbs()).norm();
    const bool claimsInfeasible = state.progress.outer > 1 && (isWedged || seemsInfeasible(context, state.point));
    if (Outcome stop = subproblemStopTests(context, state.point, claimsInfeasible, state.progress.idleIterations)) {
        return stop;
    }
    if (1.0 / state.mu > tolerances::largestPenalty && !context.optimality().isFeasible()) {
        return stuckInSubproblem(context, state.point, "μ has fallen below 1e-20");
    }
    return atIterationLimit(context);
}

Centring testCentring(const Setup& setup, const State& state, const Subproblem& subproblem, const InnerStep& step) {
    // An equality is missed by μ times its multiplier.
    const double minMu = setup.context.targetTolerance() / tolerances::targetPerLeastMu /
                         std::max(1.0, maxNorm(subproblem.multipliers(setup.problem.equalities)));
    const double mu = state.mu;
    // With room to spare, so that the floor's own wavering does not cut μ again and again.
    Centring centring{compare("μ", mu, ">", "floor", 2.0 * minMu),
                      compare("gain", -0.5 * step.slope, "≤", "θμ", setup.settings.theta * mu),
                      state.progress.hitCap || state.progress.idleIterations > 0, mu};
    centring.mu = centring.cuts() ? setup.settings.chi * mu : mu;
    return centring;
}

} // namespace innerpath::barrier
