#include "core/solve/judge.h"

#include "core/judge/local_shape.h"
#include "core/run/narration.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace innerpath {

void Judge::decide(const Stop& stop, Verdict& verdict) {
    const Problem& problem = m_evaluator->problem();
    const Optimality optimality = measureOptimality(problem, *m_point, verdict.multipliers, m_tolerance);
    verdict.x = m_point->x;
    verdict.objective = problem.objectiveSign() * m_point->f;
    verdict.violation = optimality.violation;
    verdict.kktError = optimality.kktError;
    verdict.status = stop.status;
    if (stop.status == Status::NotApplicable) {
        return;
    }
    if (optimality.isOptimal) {
        verdict.status = Status::Optimal;
    } else if (optimality.isFeasible() && fallsWithoutLimit(*m_evaluator, *m_point)) {
        m_fallsAtSingularity = true;
        verdict.status = Status::Unbounded;
    } else if (stop.status == Status::Optimal || (stop.status == Status::Infeasible && optimality.isFeasible())) {
        verdict.status = Status::Stalled;
    }
}

void Judge::explain(const Stop& stop, Verdict& verdict) {
    verdict.message = sentence(stop, verdict);
    examineSecondOrder(verdict);
    if (m_evaluator->problem().hasKinks) {
        verdict.warnings.emplace_back(
            "The problem uses abs, min or max. The methods assume smooth functions, and may stall at a kink.");
    }
}

std::string Judge::sentence(const Stop& stop, const Verdict& verdict) {
    const Problem& problem = m_evaluator->problem();
    const std::string after = " after " + formatCount(verdict.iterations, "iteration");
    const bool isDiverging = verdict.status == Status::Unbounded || verdict.status == Status::EvaluationError;
    const std::string place = " at " + (isDiverging ? formatVector(verdict.x, 6) : formatPoint(verdict.x));
    const std::string objective = "f = " + formatNumber(verdict.objective, 7);
    const std::string violation = formatNumber(verdict.violation, 3);
    const bool isFeasible = verdict.violation <= feasibilityTolerance;
    std::string reason = replaceAll(replaceAll(stop.reason, "$number$", formatNumber(stop.number, 2)), "$constraints$",
                                    nameConstraints(problem, stop.constraints));
    const std::string falls = problem.maximizes ? "rise" : "fall";
    switch (verdict.status) {
    case Status::Optimal: return "Optimal" + after + ": " + objective + place + ".";
    case Status::Infeasible:
        return "Locally infeasible" + after + ": the violation, " + violation + ", is stationary" + place +
               ". This is a local verdict: the problem may be feasible elsewhere, so try another start.";
    case Status::Degenerate:
        return "Degenerate" + after + ": " + objective + place +
               " is feasible, but the multipliers grow without limit. It is a Fritz John point, which may well be "
               "the " +
               (problem.maximizes ? "maximum." : "minimum.");
    case Status::Unbounded:
        if (m_fallsAtSingularity || (isFeasible && m_point->f < -1e6)) {
            return "Unbounded" + after + ": the objective appears to " + falls + " without limit (" + objective +
                   place + ").";
        }
        return "Diverged" + after + ": " + reason + " (" + objective + place +
               (isFeasible ? ")." : ", which is not feasible).");
    case Status::NotApplicable: return reason;
    case Status::IterationLimit:
        return (reason.empty() ? "Stopped at the limit of " + formatCount(verdict.iterations, "iteration")
                               : reason + after + ",") +
               " with " + objective + place + "; the KKT error is still " + formatNumber(verdict.kktError, 3) + "." +
               (isAtKink(*m_evaluator, *m_point) ? " The point is at a kink, where no gradient test can be met." : "");
    case Status::EvaluationError: {
        if (verdict.iterations > 0 && isFeasible && std::isfinite(m_point->f) && isAtKink(*m_evaluator, *m_point)) {
            break; // the iterate has landed on the kink itself
        }
        const std::string fault =
            m_evaluator->explainUndefined(stop.undefinedAt.size() > 0 ? stop.undefinedAt : verdict.x);
        return (verdict.iterations == 0 && stop.undefinedAt.size() == 0 ? "Cannot start" : "Stopped" + after) + ": " +
               (fault.empty() ? "the numbers overflow" + place : fault) + ". Try a start further inside the domain.";
    }
    case Status::NoInterior:
        return "No interior point found" + after + ": " + reason +
               ". The problem may still be feasible; try another start, or a method that may start outside.";
    default: break;
    }
    if (isFeasible && isAtKink(*m_evaluator, *m_point)) {
        return "Stopped at a kink" + after + ": " + objective + place + " may be the " +
               (problem.maximizes ? "maximum" : "minimum") +
               ", but the gradient jumps there, so no KKT test can confirm it.";
    }
    return "Stalled" + after + place +
           (isFeasible ? ", with KKT error " + formatNumber(verdict.kktError, 3)
                       : ", which is not feasible (violation " + violation + ")") +
           (reason.empty() ? "." : ": " + reason + ".");
}

void Judge::examineSecondOrder(Verdict& verdict) {
    const Problem& problem = m_evaluator->problem();
    if (verdict.status == Status::Optimal) {
        std::optional<Vector> direction = negativeCurvature(*m_evaluator, *m_point, verdict.multipliers);
        direction = direction ? direction : higherOrderDescent(*m_evaluator, *m_point);
        if (direction) {
            verdict.warnings.emplace_back(problem.maximizes
                                              ? "This KKT point is not a maximum: it is a saddle or a minimum, and the "
                                                "objective rises along a feasible direction."
                                              : "This KKT point is not a minimum: it is a saddle or a maximum, and the "
                                                "objective falls along a feasible direction.");
            verdict.nudge = verdict.x + 0.05 * std::max(1.0, maxNorm(verdict.x)) * *direction;
        }
    } else if (verdict.status == Status::Infeasible ||
               (verdict.status == Status::NoInterior && verdict.violation > 1e-3)) {
        verdict.nudge = lessInfeasibleNeighbour(*m_evaluator, *m_point);
        if (verdict.nudge) {
            verdict.warnings.push_back("This point is not a minimum of the violation, which is lower at " +
                                       formatPoint(*verdict.nudge, 4) + ".");
        }
    }
}

} // namespace innerpath
