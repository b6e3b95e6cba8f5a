#include "core/analysis/global_claim.h"

#include "core/analysis/answer.h"
#include "core/proof/global_proof.h"

namespace innerpath {
namespace {

/// 1e-9, or less for an objective in small units, or more where rounding demands it. A power of ten, to be quoted.
double toleranceOfClaim(const Run& run, const Enclosure& objective) {
    const double fall = std::abs(Evaluator(run.problem()).at(run.request.start).f - objective.centre());
    const double variation = std::fmax(run.verdict.ruling.nearness.variation, fall);
    const double least =
        std::max({1e-9 * std::min(1.0, variation), 1e-13 * objective.maxAbs(), 10.0 * objective.width(), 1e-100});
    return std::pow(10.0, std::ceil(std::log10(least) - 0.01));
}

GlobalClaim claimOfSolution(const Run& run, const Answer& answer, const CancelToken& cancel) {
    const Problem& problem = run.problem();
    const std::optional<KktBox>& proof = answer.attempt.proof;
    if (proof && run.verdict.convexity.isConvexProblem() &&
        recogniseConvexity(problem, QuadraticTest::Intervals).isConvexProblem()) {
        return {GlobalClaim::Kind::Optimum};
    }
    const bool isNoOptimum = run.verdict.nudge || (proof && isNoMinimum(proof->kind));
    if (problem.variableCount() > maxSearchedVariables || isNoOptimum) {
        return {};
    }
    const Enclosure objective = proof ? problem.objectiveSign() * proof->objective
                                      : encloseResiduals(problem, answer.point.x, answer.multipliers).objective;
    const double tolerance = toleranceOfClaim(run, objective);
    if (!objective.isBounded() || !proveNothingBelow(problem, sumUp(objective.upper, -tolerance), cancel)) {
        return {};
    }
    GlobalClaim claim{GlobalClaim::Kind::Optimum, tolerance};
    if (!proof) {
        return claim;
    }
    for (const KktPoint& point : kktPointsBelow(problem, objective.upper + tolerance, cancel)) {
        const Enclosure difference = problem.objectiveSign() * point.box.objective - objective;
        if (overlap(point.box.x, proof->x)) {
            continue;
        }
        if (difference.upper < 0.0) { // better, if only by less than the tolerance
            return {};
        }
        if (point.kind == PointKind::Minimum && difference.contains(0.0)) {
            claim.twins.push_back(point.x());
        }
    }
    return claim;
}

} // namespace

GlobalClaim proveGlobally(const Run& run, const Answer& answer, const CancelToken& cancel) {
    const Verdict& verdict = run.verdict;
    if (answer.isSolution) {
        return claimOfSolution(run, answer, cancel);
    }
    if (!verdict.ruling.contradicting.empty()) {
        return {GlobalClaim::Kind::Contradiction};
    }
    const bool mayBeInfeasible = verdict.status != Status::NotApplicable && verdict.status != Status::Unbounded &&
                                 run.problem().variableCount() <= maxSearchedVariables && verdict.violation != 0.0;
    return {mayBeInfeasible && proveInfeasible(run.problem(), cancel) ? GlobalClaim::Kind::Infeasible
                                                                      : GlobalClaim::Kind::None};
}

} // namespace innerpath
