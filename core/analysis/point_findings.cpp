// Findings about the problem at a run's last point.

#include "core/analysis/diagnosis.h"
#include "core/judge/feasibility.h"
#include "core/math/decompositions.h"
#include "core/problem/natural_units.h"
#include "core/run/narration.h"
#include "core/solve/units_choice.h"
#include "core/text/numbers.h"

#include <algorithm>

namespace innerpath::diagnosis {
namespace {

/// A smallest set of the rows, and weights under which they cancel. Empty if they are independent.
std::map<Index, double> dependentRows(Matrix rows, const IndexList& names) {
    constexpr double minSingularValue = 1e-9;
    if (rows.rows() < 2) {
        return {};
    }
    // Rows and columns of one size, so that no choice of units makes rows look alike.
    for (int pass = 0; pass < 3; ++pass) {
        const Vector columnSizes = rows.cwiseAbs().colwise().maxCoeff().cwiseMax(1e-290);
        rows *= columnSizes.cwiseInverse().asDiagonal();
        const Vector rowSizes = rows.rowwise().norm().cwiseMax(1e-290);
        rows.array().colwise() /= rowSizes.array();
    }
    const auto areDependent = [&](Index count) {
        return count > rows.cols() ||
               singularValueDecomposition(rows.topRows(count), RightVectors::Thin).values.minCoeff() <=
                   minSingularValue;
    };
    std::map<Index, double> weights;
    Index count = std::min(rows.rows(), rows.cols() + 1);
    if (!areDependent(count)) {
        return weights;
    }
    for (Index independent = 0; count - independent > 1;) { // the first row that depends on those before it
        const Index middle = (independent + count) / 2;
        (areDependent(middle) ? count : independent) = middle;
    }
    const SingularValues svd = singularValueDecomposition(rows.topRows(count).transpose(), RightVectors::Full);
    for (Index row = 0; row < count; ++row) {
        if (std::abs(svd.v(row, count - 1)) > 1e-6) {
            weights[names[row]] = svd.v(row, count - 1);
        }
    }
    return weights;
}

/// Only linear constraints are the same everywhere, so that one can be dropped.
std::string adviceOnDependence(const Problem& problem, const std::map<Index, double>& weights) {
    Index equalities = 0;
    for (const auto& [i, weight] : weights) {
        if (!problem.constraints[i].isAffine) {
            return "";
        }
        equalities += problem.constraints[i].isEquality ? 1 : 0;
    }
    if (equalities == std::ssize(weights)) {
        return " These equalities are linear, so one follows from the rest and can be dropped.";
    }
    const bool areOpposite =
        equalities == 0 && weights.size() == 2 && weights.begin()->second * weights.rbegin()->second > 0.0;
    return areOpposite ? " These two are opposite, and can be written as one equality." : "";
}

/// Which two of the variables, or of the constraints, differ most; empty unless they differ greatly.
std::string describeSpread(Subject& subject, const Units& natural) {
    constexpr double greatRatio = 1e5;
    const Problem& problem = subject.problem;
    // A variable that ends at 0, or as a trace, says nothing about its unit.
    const Vector sizes = subject.lengths;
    Index largest = 0;
    Index smallest = 0;
    if (sizes.maxCoeff(&largest) > greatRatio * sizes.minCoeff(&smallest)) {
        return "The variables differ greatly in size: about " + formatNumber(sizes[largest], 1) + " for " +
               problem.variables[largest] + " and " + formatNumber(sizes[smallest], 1) + " for " +
               problem.variables[smallest] + ".";
    }
    const Vector& units = natural.constraints;
    if (units.size() > 0 && units.maxCoeff(&largest) > 10.0 * greatRatio * units.minCoeff(&smallest)) {
        return "The constraints differ greatly in size: at the start their natural units are " +
               formatNumber(units[largest], 1) + " for " + nameConstraints(problem, {largest}) + " and " +
               formatNumber(units[smallest], 1) + " for " + nameConstraints(problem, {smallest}) + ".";
    }
    return {};
}

/// The natural unit that is furthest from 1, and how far.
std::pair<std::string, double> describeOddestUnit(const Problem& problem, const Units& natural) {
    std::pair<std::string, double> oddest;
    const auto consider = [&](double unit, const auto& name) {
        if (std::max(unit, 1.0 / unit) > oddest.second) {
            oddest = {"At the start, the natural unit of " + name() + " is about " + formatNumber(unit, 1) + ".",
                      std::max(unit, 1.0 / unit)};
        }
    };
    for (Index j = 0; j < problem.variableCount(); ++j) {
        consider(natural.variables[j], [&] { return problem.variables[j]; });
    }
    consider(natural.objective, [] { return std::string("the objective"); });
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        consider(natural.constraints[i], [&] { return nameConstraints(problem, {i}); });
    }
    return oddest;
}

} // namespace

Found saddle(const Subject& subject) {
    const Verdict& verdict = subject.verdict;
    if (!verdict.nudge) {
        return std::nullopt;
    }
    const Remedy nudge{"Continue from a nudged point", {}, {}, *verdict.nudge};
    const std::string there = formatPoint(*verdict.nudge, 4);
    if (verdict.status == Status::Optimal) {
        return Finding{
            verdict.kind == PointKind::Undecided ? "kkt-point" : std::string(kindName(subject.problem, verdict.kind)),
            subject.run.lastIteration(),
            "The first-order conditions hold, but the objective is better at the feasible point " + there +
                " and on the way there, so this is not a " + (subject.problem.maximizes ? "maximum." : "minimum."),
            nudge};
    }
    return Finding{"violation-saddle", subject.run.lastIteration(),
                   "The violation is lower at " + there +
                       " and on the way there, so this ending says nothing about the problem's feasibility.",
                   nudge};
}

Found divergingMultipliers(Subject& subject) {
    const Run& run = subject.run;
    const Vector& multipliers = subject.verdict.multipliers;
    const bool isDegenerate = subject.verdict.status == Status::Degenerate;
    // Each multiplier's pull on the variables, against the objective's at either end of the run.
    const Point first = subject.evaluator.at(run.iterates.front().x());
    const Vector multiplierTerms = multipliers.cwiseAbs().cwiseProduct(termSizes(subject.end, subject.lengths));
    const double slope = first.gradient.cwiseAbs().cwiseMax(subject.end.gradient.cwiseAbs()).dot(subject.lengths);
    IndexList grown = subject.ruling.cancelling;
    for (Index i = 0; i < multiplierTerms.size() && !isDegenerate && !subject.ruling.nearness.isNear(); ++i) {
        if (slope > 0.0 && multiplierTerms[i] > 1e6 * slope && multiplierTerms[i] > 0.01 * maxNorm(multiplierTerms)) {
            grown.push_back(i);
        }
    }
    const double size = maxNorm(multipliers(grown));
    const Index since = subject.startOfFinalStreak(
        run.lastIteration(), [&](const Iterate& at) { return maxNorm(at.multipliers(grown)) > 1e-3 * size; });
    if (grown.empty() || since == 0 || since > run.lastIteration()) {
        return std::nullopt;
    }
    return Finding{"diverging-multipliers", since,
                   (grown.size() == 1 ? "The multiplier of " : "The multipliers of ") +
                       nameConstraints(subject.problem, grown) + (grown.size() == 1 ? " grows" : " grow") + " from " +
                       formatNumber(maxNorm(run.iterates[since - 1].multipliers(grown)), 2) + " to " +
                       formatNumber(size, 2) + " in size." +
                       (isDegenerate ? " Where the constraints' gradients vanish or cancel, even a minimum need not "
                                       "have multipliers. Another way of writing the same constraints may have them."
                                     : " The largest term λᵢ∇cᵢ is over a million times the objective's gradient.")};
}

Found dependentGradients(Subject& subject) {
    const Problem& problem = subject.problem;
    const Nearness& nearness = subject.ruling.nearness;
    if (!subject.ruling.contradicting.empty() || subject.verdict.status == Status::Degenerate) {
        return std::nullopt; // the verdict says more
    }
    // Only at a limit is it clear which inequalities are active.
    const Point limit = nearness.isNear() ? subject.evaluator.at(nearness.limit) : subject.end;
    const Vector terms = termSizes(limit, limit.x.cwiseAbs());
    const Vector nearby = termSizes(subject.evaluator.at(limit.x + 0.1 * subject.lengths), subject.lengths);
    const Vector steepness = termSizes(limit, subject.lengths);
    const std::string place = nearness.isNear() ? " at the solution" : " at the last point";
    IndexList active;
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        if (!problem.constraints[i].isEquality &&
            !(nearness.isNear() && limit.c[i] <= 100.0 * thresholds::rounding * terms[i])) {
            continue;
        }
        if (steepness[i] == 0.0 && nearby[i] > 0.0 && explainUndefined(problem, limit.x) == std::nullopt) {
            return Finding{"dependent-gradients", subject.run.lastIteration(),
                           "The gradient of " + nameConstraints(problem, {i}) + " vanishes" + place +
                               ", so its linearisation says nothing there."};
        }
        if (steepness[i] > 0.0 && std::isfinite(steepness[i])) {
            active.push_back(i);
        }
    }
    const std::map<Index, double> weights =
        dependentRows(limit.jacobian(active, Eigen::indexing::all) * subject.lengths.asDiagonal(), active);
    IndexList involved;
    for (const auto& [i, weight] : weights) {
        involved.push_back(i);
    }
    if (involved.size() < 2) {
        return std::nullopt;
    }
    return Finding{"dependent-gradients", subject.run.lastIteration(),
                   "The gradients of " + nameConstraints(problem, involved) + " are linearly dependent" + place +
                       ", so their multipliers need not be unique." +
                       (subject.ruling.isFeasible() ? adviceOnDependence(problem, weights) : "")};
}

Found badScaling(Subject& subject) {
    constexpr double farFromOne = 1e5;
    const Run& run = subject.run;
    const Status status = subject.verdict.status;
    const bool isSettled = status == Status::Unbounded || !subject.ruling.contradicting.empty() ||
                           (subject.verdict.undefined && run.lastIteration() == 0);
    if (isSettled || (subject.ruling.claim == Status::Unbounded && run.iterates.back().units)) {
        return std::nullopt;
    }
    const Units natural =
        naturalUnits(subject.evaluator, withinBounds(subject.evaluator, run.request.start), subject.ruling.sizes);
    const std::string spread = subject.ruling.claim == Status::Unbounded ? "" : describeSpread(subject, natural);
    if (run.iterates.back().units) {
        const Index since =
            subject.startOfFinalStreak(run.lastIteration(), [](const Iterate& at) { return at.units != nullptr; });
        return spread.empty()
                   ? std::nullopt
                   : Found({"bad-scaling", since,
                            spread + " The method worked in natural units, and the results are given in yours."});
    }
    const auto [oddest, factor] = describeOddestUnit(subject.problem, natural);
    if (spread.empty() && !(isBadlyScaled(natural) && (status != Status::Optimal || factor > farFromOne))) {
        return std::nullopt;
    }
    Finding finding{"bad-scaling", 0, spread.empty() ? oddest : spread};
    if (run.request.configuration.find("units")) {
        finding.message += " The method took the variables as typed, and its constants assume sizes near 1. With "
                           "units=natural it works on the problem rescaled.";
        finding.remedy = Remedy{"Use natural units", {}, {{"units", "natural"}}};
    }
    return finding;
}

} // namespace innerpath::diagnosis
