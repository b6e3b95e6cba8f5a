#include "core/methods/common/subproblem.h"

#include "core/methods/common/slack_search.h"
#include "core/methods/common/stop_tests.h"
#include "core/methods/common/tolerances.h"

namespace innerpath {

Outcome findInnerStep(Evaluator& evaluator, const Point& point, const Subproblem& subproblem, InnerStep& result) {
    constexpr double minCurvature = 1e-8; // keeps the matrix invertible, and is too little to slow Newton's method
    if (!evaluator.hessian(point.x, subproblem.multipliers, result.hessian)) {
        return Stop{Status::EvaluationError};
    }
    result.gradient = point.lagrangianGradient(subproblem.multipliers);
    if (!result.newton.factor(result.hessian, point.jacobian, subproblem.stiffness, {}, minCurvature)) {
        return Stop{Status::Stalled, "the Newton matrix is not finite"};
    }
    result.newton.solve(result.gradient, result.x);
    result.slope = result.gradient.dot(result.x);
    return std::isfinite(result.slope) ? Outcome() : Stop{Status::Stalled, "the Newton step is not finite"};
}

InnerSearch searchSubproblem(SolveContext& context, const MeritModel& merit, const Point& point, const InnerStep& step,
                             double sigma, double violationCap) {
    const double startMerit = merit.valueAtIterate(point.f, point.c);
    // Rounding x moves f, and the constraints' terms of φ by about as much, since their gradients balance.
    const double noise = tolerances::roundingsOfSum * machineEpsilon *
                         (std::abs(startMerit) + point.gradient.cwiseAbs().dot(point.x.cwiseAbs()));
    InnerSearch search;
    search.log.begin(context, [&] {
        const auto along = [merit](Evaluator& evaluator, const Vector& x) {
            Point at;
            at.x = x;
            evaluator.values(at);
            return merit.valueAtIterate(at.f, at.c);
        };
        return LineSearch{along, startMerit, sigma * step.slope, 1.0, {{"step", point.x, step.x}}};
    });
    search.alpha = backtrack(context, {.maxTrials = maxHalvings}, [&](double alpha) {
        Point& next = search.trial;
        next.x = point.x + alpha * step.x;
        const bool isDefined = context.evaluator().values(next);
        Trial trial{alpha, {}, merit.valueAtIterate(next.f, next.c), startMerit + sigma * alpha * step.slope + noise};
        const auto crossed = std::ranges::find_if(merit.terms, [&next](const MeritTerm& term) {
            return term.mustBePositive && next.c[term.constraint] <= 0.0;
        });
        const Check staysNear = compare("violation", violationOf(context.problem(), next.c), "≤", "cap", violationCap);
        if (crossed != merit.terms.end()) {
            trial.outcome = Trial::Outcome::CrossesBoundary;
            trial.constraint = crossed->constraint;
            trial.failed = compare("cᵢ", next.c[crossed->constraint], ">", "", 0.0);
        } else if (isDefined && !(trial.merit <= trial.maxAllowed)) {
            trial.outcome = Trial::Outcome::TooLittleDecrease;
        } else if (isDefined && !staysNear.holds) {
            trial.outcome = Trial::Outcome::ViolationGrows;
            trial.failed = staysNear;
            search.hitsCap = true;
        } else if (!isDefined || !context.evaluator().derivatives(next)) {
            trial.outcome = Trial::Outcome::Undefined;
        }
        search.log.add(trial, next.x);
        return trial.outcome == Trial::Outcome::Accepted;
    });
    return search;
}

void SubproblemProgress::setCap(const Problem& problem, const Point& point, double growth) {
    violationCap = growth > 0.0 ? growth * std::max(1.0, violationOf(problem, point.c)) : infinity;
}

void SubproblemProgress::beginNext(const Problem& problem, const Point& point, double growth) {
    ++outer;
    inner = 0;
    setCap(problem, point, growth);
}

void SubproblemProgress::advance(Point& point, InnerSearch& search) {
    const Vector move = search.trial.x - point.x;
    const bool isIdle = (move.array().abs() <= tolerances::negligibleMove * point.x.array().abs()).all();
    idleIterations = isIdle ? idleIterations + 1 : 0;
    hitCap = search.hitsCap;
    point = std::move(search.trial);
}

Outcome subproblemStopTests(SolveContext& context, const Point& point, bool claimsInfeasible, int idleIterations) {
    if (Outcome stop = optimalOrDiverged(context, point)) {
        return stop;
    }
    if (Outcome stop = claimed(context, Status::Infeasible, claimsInfeasible)) {
        return stop;
    }
    return idleIterations >= tolerances::patience
               ? stuckInSubproblem(context, point, "x has not moved in 10 iterations")
               : Outcome();
}

Stop stuckInSubproblem(const SolveContext& context, const Point& point, const char* reason) {
    return {seemsInfeasible(context, point) ? Status::Infeasible : Status::Stalled, reason};
}

} // namespace innerpath
