// Findings about the problem at a run's last point.

#include "core/analysis/diagnosis.h"
#include "core/judge/feasibility.h"
#include "core/judge/local_shape.h"
#include "core/math/least_squares.h"
#include "core/problem/natural_units.h"
#include "core/run/narration.h"
#include "core/solve/units_choice.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>
#include <numeric>

namespace innerpath::diagnosis {
namespace {

/// Each row that depends on earlier ones gives a set of rows, none of which can be spared. This is the smallest of
/// those, as weights under which its rows cancel. The rows have length 1.
std::map<Index, double> smallestCircuit(const Matrix& rows, const IndexList& order) {
    constexpr double minSine = 1e-9;
    Matrix basis(rows.cols(), std::min(rows.rows(), rows.cols())); // orthonormal
    IndexList independent;
    IndexList dependent;
    for (const Index row : order) {
        const auto known = basis.leftCols(std::ssize(independent));
        Vector rest = rows.row(row);
        for (int pass = 0; pass < 2; ++pass) {
            rest -= known * (known.transpose() * rest);
        }
        const bool isNew = rest.norm() > minSine && known.cols() < basis.cols();
        if (isNew) {
            basis.col(known.cols()) = rest.normalized();
        }
        (isNew ? independent : dependent).push_back(row);
    }
    std::map<Index, double> smallest;
    RowSpace space;
    space.factor(rows(dependent.empty() ? IndexList() : independent, Eigen::indexing::all));
    for (const Index row : dependent) {
        const Vector parts = space.pseudoInverse().transpose() * rows.row(row).transpose();
        std::map<Index, double> weights = {{row, -1.0}};
        for (Index k = 0; k < parts.size(); ++k) {
            if (std::abs(parts[k]) > 1e-7 * maxNorm(parts)) {
                weights[independent[k]] = parts[k];
            }
        }
        smallest = smallest.empty() || weights.size() < smallest.size() ? weights : smallest;
    }
    return smallest;
}

/// A small set of the rows, and weights under which they cancel. Empty if they are independent.
std::map<Index, double> dependentRows(Matrix rows, const IndexList& names) {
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
    IndexList order(rows.rows());
    std::iota(order.begin(), order.end(), 0);
    const std::map<Index, double> forwards = smallestCircuit(rows, order);
    std::ranges::reverse(order);
    const std::map<Index, double> backwards = forwards.size() > 2 ? smallestCircuit(rows, order) : forwards;
    std::map<Index, double> weights;
    for (const auto& [row, weight] : !backwards.empty() && backwards.size() < forwards.size() ? backwards : forwards) {
        weights[names[row]] = weight;
    }
    return weights;
}

/// The last names of a long list make way for their count.
std::vector<std::string> withCountOfRest(std::vector<std::string> names) {
    constexpr std::size_t maxNamed = 20;
    if (const std::size_t count = names.size(); count > maxNamed) {
        names.resize(maxNamed);
        names.back() = std::to_string(count + 1 - maxNamed) + " more";
    }
    return names;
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
    std::vector<std::string> names;
    for (const auto& [i, weight] : weights) {
        involved.push_back(i);
        names.push_back(nameBriefly(problem, i));
    }
    if (involved.size() < 2) {
        return std::nullopt;
    }
    return Finding{.kind = "dependent-gradients",
                   .iteration = subject.run.lastIteration(),
                   .message = "The gradients of " + listInWords(withCountOfRest(names)) + " are linearly dependent" +
                              place + ", so their multipliers need not be unique." +
                              (subject.ruling.isFeasible() ? adviceOnDependence(problem, weights) : ""),
                   .constraints = involved};
}

Found flatDirection(Subject& subject) {
    const Problem& problem = subject.problem;
    const Nearness& nearness = subject.ruling.nearness;
    if (subject.verdict.status != Status::Optimal || subject.verdict.isKktPointOnly() ||
        problem.graph.isConstant(problem.objective)) {
        return std::nullopt;
    }
    const std::optional<Vector> other = levelNeighbour(subject.evaluator, subject.end, nearness, subject.ruling.sizes);
    if (!other) {
        return std::nullopt;
    }
    std::vector<std::string> moves;
    for (Index j = 0; j < problem.variableCount(); ++j) {
        if (std::abs((*other)[j] - nearness.limit[j]) > 1e-5 * nearness.lengths[j]) {
            const int digits = digitsToTellApart((*other)[j], nearness.limit[j]);
            moves.push_back(problem.variables[j] + " from " + formatNumber(nearness.limit[j], digits) + " to " +
                            formatNumber((*other)[j], digits));
        }
    }
    return Finding{"flat-direction", subject.run.lastIteration(),
                   "The problem does not fix every variable. Moving " + listInWords(withCountOfRest(moves)) +
                       " gives another feasible point with the same f, as far as rounding can tell."};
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
    if (std::ranges::any_of(run.iterates, [](const Iterate& at) { return at.units != nullptr; })) {
        return std::nullopt; // natural units were tried, and undone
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
