#include "core/methods/common/slack_search.h"

namespace innerpath {

bool passes(SolveContext& context, const BarrierMerit& merit, const ArmijoRule& rule, double alpha,
            Candidate& candidate, SearchLog& log, std::size_t curve) {
    const Problem& problem = context.problem();
    Point& point = candidate.point;
    const bool hasValues = context.evaluator().values(point);
    candidate.testedSlacks = candidate.slacks;
    if (rule.resetsSlacks) {
        merit.resetSlacks(problem, point.c, candidate.testedSlacks);
    }
    merit.residual(problem, point.c, candidate.testedSlacks, candidate.residual);
    const double residualNorm = candidate.residual.norm();
    Trial trial{.alpha = alpha,
                .x = {},
                .merit = merit.value(problem, point.f, candidate.testedSlacks, residualNorm),
                .maxAllowed = rule.startMerit + rule.sigma * alpha * rule.descent + rule.noise,
                .curve = curve};
    const bool isDefined = hasValues && (rule.isEnforced || std::isfinite(trial.merit));
    const Check staysNear = compare("‖r‖", residualNorm, "≤", "cap", rule.maxResidual);
    if (isDefined && rule.isEnforced && !(trial.merit <= trial.maxAllowed)) {
        trial.outcome = Trial::Outcome::TooLittleDecrease;
    } else if (isDefined && !staysNear.holds) {
        trial.outcome = Trial::Outcome::ViolationGrows;
        trial.failed = staysNear;
    } else if (!isDefined || !context.evaluator().derivatives(point)) {
        trial.outcome = Trial::Outcome::Undefined;
    }
    if (log.isActive()) {
        log.add(trial, point.x);
    }
    return trial.outcome == Trial::Outcome::Accepted;
}

} // namespace innerpath
