#include "core/report/grade.h"

#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

constexpr const char* assumptions =
    " The proof uses interval arithmetic, which allows for all rounding. It assumes that the maths library and the "
    "numbers that you typed are right to about 15 digits.";

/// A clause. Each cause is one that the proof or the numerical checks have found.
std::string obstacleToProof(const Problem& problem, const Answer& answer) {
    const auto isDependent = [](const ConstraintAnswer& own) {
        return own.doubt == ConstraintAnswer::Doubt::Dependent;
    };
    switch (answer.attempt.obstacle) {
    case ProofObstacle::TooLarge: return "the formulas are too long";
    case ProofObstacle::NotSmooth: return "the functions are not shown to be smooth here";
    case ProofObstacle::SignUndecided: {
        const Index i = answer.attempt.constraint;
        const std::string name = inQuotes(typographic(problem.constraints[i].title()));
        return answer.constraints[i].state == ConstraintAnswer::State::Active
                   ? name + " is active, but its multiplier is not shown to be above 0"
                   : name + " is not shown to be inactive";
    }
    default: break;
    }
    if (std::ranges::any_of(answer.constraints, isDependent)) {
        return "the active constraints' gradients are not independent";
    }
    return answer.secondOrder == SecondOrder::Inconclusive
               ? "the second derivatives do not show that this KKT point is isolated"
               : "the interval test does not succeed here";
}

std::string nothingBetter(const GlobalClaim& claim) {
    return "no feasible point is better by more than " + formatNumber(claim.tolerance, 1);
}

/// A sentence with a space before it, or nothing.
std::string twinsOf(const GlobalClaim& claim) {
    constexpr std::size_t maxNamed = 3;
    std::vector<std::string> places;
    std::ranges::transform(claim.twins, std::back_inserter(places),
                           [](const Vector& twin) { return formatPoint(twin); });
    if (places.empty()) {
        return "";
    }
    return " f has the same value at " +
           (places.size() <= maxNamed ? listInWords(places) : formatCount(std::ssize(places), "other point")) + ".";
}

Grade gradeOfProof(const Problem& problem, const KktBox& proof, const GlobalClaim& global) {
    const std::string best(kindName(problem, PointKind::Minimum));
    const std::string explanation =
        std::string("A true KKT point agrees with this one to about six digits.") + assumptions;
    if (global.kind == GlobalClaim::Kind::Optimum) {
        return global.tolerance == 0.0 ? Grade{"Proved: it is a KKT point of a convex problem.", explanation}
                                       : Grade{"Proved: " + nothingBetter(global) + "." + twinsOf(global), explanation};
    }
    switch (proof.kind) {
    case PointKind::Minimum: return {"Proved to be a strict local " + best + ".", explanation};
    case PointKind::Maximum:
        return {"Proved to be a strict local " + std::string(kindName(problem, proof.kind)) + ".", explanation};
    case PointKind::Saddle: return {"Proved to be a saddle.", explanation};
    default: return {"Proved to be a KKT point.", explanation};
    }
}

} // namespace

Grade gradeOf(const Problem& problem, const Answer& answer) {
    const GlobalClaim& global = answer.global;
    if (global.kind == GlobalClaim::Kind::Infeasible || global.kind == GlobalClaim::Kind::Contradiction) {
        return {"Proved: no point meets all the constraints.",
                global.kind == GlobalClaim::Kind::Infeasible
                    ? std::string("The whole space was searched.") + assumptions
                    : "A weighted sum of linear constraints leaves no variable, and is false. This assumes that "
                      "coefficients which agree to 12 digits are equal."};
    }
    if (answer.attempt.proof) {
        return gradeOfProof(problem, *answer.attempt.proof, global);
    }
    if (!answer.isSolution) {
        return {};
    }
    const bool isBounded = global.kind == GlobalClaim::Kind::Optimum;
    return {"Checked numerically. It is not proved, since " + obstacleToProof(problem, answer) + "." +
                (isBounded ? " It is proved that " + nothingBetter(global) + "." : ""),
            "The KKT conditions hold here to the tolerance, and to 100 times that in the worst case of rounding. "
            "That is strong evidence for a true KKT point nearby, but no proof."};
}

std::string messageOf(const Run& run, const Answer& answer) {
    const Verdict& verdict = run.verdict;
    const std::string best(kindName(run.problem(), PointKind::Minimum));
    const std::optional<KktBox>& proof = answer.attempt.proof;
    const bool isGlobal = answer.global.kind == GlobalClaim::Kind::Optimum;
    std::string scope = verdict.scope;
    if (answer.global.kind == GlobalClaim::Kind::Infeasible) {
        scope = " Infeasible, proved: no point meets all the constraints.";
    } else if (proof && isGlobal) {
        scope = " Global " + best +
                (answer.global.tolerance == 0.0 ? ", proved: the problem is convex." : ", proved.") +
                twinsOf(answer.global);
    } else if (proof && proof->kind == PointKind::Minimum && !verdict.convexity.isConvexProblem()) {
        scope =
            " Local " + best + ", proved. f may be " + (run.problem().maximizes ? "higher" : "lower") + " elsewhere.";
    } else if (proof) {
        const bool isNoOptimum = isNoMinimum(proof->kind);
        scope = " " + gradeOfProof(run.problem(), *proof, {}).words + (isNoOptimum ? "" : scope);
    } else if (answer.isSolution && !isGlobal && !verdict.nudge &&
               !run.problem().graph.isConstant(run.problem().objective) && !verdict.convexity.isConvexProblem() &&
               answer.secondOrder != SecondOrder::Positive && answer.secondOrder != SecondOrder::Vertex) {
        scope = " Checked numerically. It is a KKT point, but not shown to be a local " + best + ".";
    } else if (answer.isSolution) {
        scope = isGlobal ? " Global " + best + ", checked numerically." : " Checked numerically." + scope;
    }
    return verdict.scope.empty() ? verdict.message + scope : replaceAll(verdict.message, verdict.scope, scope);
}

} // namespace innerpath
