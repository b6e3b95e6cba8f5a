// Findings about the log of another solver. They allow for the digits that it was printed with.

#include "core/analysis/diagnosis.h"
#include "core/judge/feasibility.h"
#include "core/math/least_squares.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath::diagnosis {
namespace {

/// A mistake shows in the first rows, and a long log must not take long.
constexpr Index maxRowsChecked = 300;

Vector roundingOfPoint(const Run& run, const Vector& x) {
    return run.request.logged("x").roundingOfEach(x);
}

/// Entry by entry, the largest |∇²f| at x and on both sides of it, since at an inflection the first alone is 0.
Matrix bendsWithin(Evaluator& evaluator, const Point& point, const Vector& error) {
    const Vector offset = error.cwiseProduct(Vector::LinSpaced(error.size(), 0.6, 1.0));
    Matrix bends = Matrix::Zero(error.size(), error.size());
    Matrix hessian;
    for (const double side : {-1.0, 1.0, 0.0}) {
        evaluator.hessian(point.x + side * offset, Vector::Zero(point.c.size()), hessian);
        bends = side == 0.0 || hessian.allFinite() ? Matrix(hessian.cwiseAbs().cwiseMax(bends)) : bends;
    }
    return bends;
}

/// Relative to the variables' lengths.
double lengthOfStep(const Subject& subject, Index from) {
    return maxNorm(
        (subject.run.iterates[from + 1].x() - subject.run.iterates[from].x()).cwiseQuotient(subject.lengths));
}

/// What we compute for a logged quantity at each iterate, and how far the log may be from it without being wrong.
struct Reference {
    std::vector<double> values;
    std::vector<double> allowances;

    void add(double value, double allowance) {
        values.push_back(value);
        allowances.push_back(allowance);
    }

    /// The first row that is not `factor` times ours, `shift` rows away; or noIndex.
    [[nodiscard]] Index firstMismatch(const LoggedColumn& column, double factor = 1.0, Index shift = 0) const {
        for (Index k = std::max<Index>(0, -shift); k < std::ssize(values) - std::max<Index>(0, shift); ++k) {
            if (std::abs(column.at(k) - factor * values[k + shift]) >
                std::abs(factor) * allowances[k + shift] + 2.0 * column.roundingOf(column.at(k))) {
                return k;
            }
        }
        return noIndex;
    }

    /// A sentence on a pattern that explains every row, or nothing.
    [[nodiscard]] std::string patternOf(const LoggedColumn& column) const {
        Index clearest = 0;
        Index clearRows = 0;
        for (Index k = 0; k < std::ssize(values); ++k) {
            const bool isClear = std::abs(values[k]) > 100.0 * allowances[k] && !std::isnan(column.at(k));
            clearRows += isClear ? 1 : 0;
            clearest = isClear && (clearRows == 1 || std::abs(values[k]) > std::abs(values[clearest])) ? k : clearest;
        }
        if (clearRows < 2) {
            return "";
        }
        for (const Index shift : {-1, 1}) {
            if (values.size() > 3 && firstMismatch(column, 1.0, shift) == noIndex) {
                return std::string(" Each row has our value for the ") + (shift < 0 ? "previous" : "next") +
                       " iterate, so the column may only be shifted by one row.";
            }
        }
        const double factor = parseNumber(formatNumber(column.at(clearest) / values[clearest], 4)).value_or(0.0);
        if (firstMismatch(column, factor) != noIndex || factor == 0.0) {
            return "";
        }
        return factor == -1.0 ? " In every row it has the opposite sign."
                              : " In every row it is " + formatNumber(factor) + " times ours.";
    }
};

Finding mismatchAt(const Subject& subject, const std::string& kind, const std::string& quantity,
                   const LoggedColumn& column, const Reference& ours, Index k) {
    const int digits = digitsToTellApart(column.at(k), ours.values[k], 6);
    return {.kind = kind,
            .iteration = k,
            .message = "At iteration " + std::to_string(k) + " the log's column " + inQuotes(column.heading) + " has " +
                       formatNumber(column.at(k), digits) + ", but " + quantity + " is " +
                       formatNumber(ours.values[k], digits) + " at " + formatPoint(subject.run.iterates[k].x()) +
                       ". The printed digits do not explain that." + ours.patternOf(column),
            .quantity = quantity};
}

} // namespace

Found loggedBoundaryStall(const Subject& subject) {
    const Run& run = subject.run;
    const Index last = run.lastIteration() - 1;
    Index longest = 0;
    for (Index k = 0; k <= last; ++k) {
        longest = lengthOfStep(subject, k) > lengthOfStep(subject, longest) ? k : longest;
    }
    if (last < 2 || !(lengthOfStep(subject, last) < 2e-3 * lengthOfStep(subject, longest))) {
        return std::nullopt;
    }
    Index first = last;
    while (first > 0 && lengthOfStep(subject, first - 1) < 0.1 * lengthOfStep(subject, longest)) {
        --first;
    }
    const IndexList blocking = blockingConstraints(subject);
    if (blocking.empty() || first == last) {
        return std::nullopt;
    }
    const bool hasAlpha = run.iterates[first].alpha > run.iterates[last].alpha;
    const auto sizeOf = [&](Index k) {
        return formatNumber(hasAlpha ? run.iterates[k].alpha : (run.iterates[k + 1].x() - run.iterates[k].x()).norm(),
                            2);
    };
    return stallAgainst(subject, blocking, first,
                        (hasAlpha ? "α" : "their length") + (" goes from " + sizeOf(first) + " to " + sizeOf(last)));
}

/// At x(μ), ∇f = Σ λᵢ∇cᵢ over the equalities + μ Σ ∇cᵢ/cᵢ over the inequalities. λ and μ are fitted, so x alone will
/// do.
Found restOnCentralPath(Subject& subject) {
    const Run& run = subject.run;
    const Problem& problem = subject.problem;
    const Point& end = subject.end;
    const Index last = run.lastIteration();
    const Vector rounding = roundingOfPoint(run, end.x);
    const Vector room = termSizes(end, rounding + thresholds::met * subject.lengths);
    const double restingStep = 1e-6 + 2.0 * maxNorm(rounding.cwiseQuotient(subject.lengths));
    const bool isInside =
        std::ranges::all_of(problem.inequalities, [&](Index i) { return end.c[i] > 10.0 * room[i]; }) &&
        std::ranges::all_of(problem.equalities, [&](Index i) { return std::abs(end.c[i]) <= room[i]; });
    if (subject.verdict.status == Status::Optimal || problem.inequalities.empty() || last < 2 || !isInside ||
        lengthOfStep(subject, last - 1) > std::min(restingStep, 1e-3)) {
        return std::nullopt;
    }
    Matrix multiplierTerms(end.x.size(), std::ssize(problem.equalities) + 1);
    multiplierTerms.col(0) = end.jacobian(problem.inequalities, Eigen::indexing::all).transpose() *
                             Vector(end.c(problem.inequalities)).cwiseInverse();
    for (Index e = 0; e < std::ssize(problem.equalities); ++e) {
        multiplierTerms.col(e + 1) = end.jacobian.row(problem.equalities[e]);
    }
    multiplierTerms = subject.lengths.asDiagonal() * multiplierTerms;
    const Vector sizes = multiplierTerms.colwise().norm().cwiseMax(1e-290);
    const Vector gradient = subject.lengths.cwiseProduct(end.gradient);
    RowSpace space;
    space.factor(multiplierTerms * sizes.cwiseInverse().asDiagonal());
    const Vector weights = (space.pseudoInverse() * gradient).cwiseQuotient(sizes);
    const double mu = weights[0];
    const double logged = run.iterates.back().penalties.mu;
    const bool isLogged = std::abs(mu - logged) <= 0.02 * logged;
    // Where the fit has as many unknowns as equations, every point lies on the path of some μ. Only the log's own
    // tells.
    const bool isTelling = isLogged || multiplierTerms.cols() < multiplierTerms.rows() || std::isnan(logged);
    if (!(mu > 0.0) || space.rank() < multiplierTerms.cols() || !isTelling ||
        !((gradient - multiplierTerms * weights).norm() <= 2e-3 * gradient.norm())) {
        return std::nullopt;
    }
    // A solution inside the boundaries, rounded for printing, also leaves a little of ∇f for some μ to explain.
    Vector multipliers = Vector::Zero(end.c.size());
    multipliers(problem.equalities) = weights.tail(weights.size() - 1);
    Matrix hessian;
    subject.evaluator.hessian(end.x, multipliers, hessian);
    const Vector error = 2.0 * rounding + thresholds::met * subject.lengths;
    const Vector noise = (hessian.cwiseAbs() + bendsWithin(subject.evaluator, end, error)) * error;
    const double muOfNoise =
        space.pseudoInverse().row(0).cwiseAbs().dot(subject.lengths.cwiseProduct(noise)) / sizes[0];
    if (!(mu > 10.0 * muOfNoise)) {
        return std::nullopt;
    }
    const Index since =
        subject.startOfFinalStreak(last, [logged](const Iterate& iterate) { return iterate.penalties.mu == logged; });
    const std::string history = since == 0
                                    ? " The log's μ never falls."
                                    : " The log's μ has not fallen since iteration " + std::to_string(since) + ".";
    return Finding{"central-path", isLogged ? since : last,
                   "The iterates converged to the central path at μ = " + formatNumber(isLogged ? logged : mu, 3) +
                       ", and not to the solution: the last point is stationary for that barrier problem." +
                       (isLogged ? history : "") +
                       " A barrier method must lower μ towards 0, and test for the end with μ = 0."};
}

Found wrongObjective(Subject& subject) {
    const Run& run = subject.run;
    const LoggedColumn& column = run.request.logged("f");
    Reference ours;
    for (Index k = 0; k < std::min({std::ssize(column.values), std::ssize(run.iterates), maxRowsChecked}); ++k) {
        const Point point = subject.evaluator.at(run.iterates[k].x());
        const Vector error = 2.0 * roundingOfPoint(run, point.x) + 1e-6 * point.x.cwiseAbs(); // single precision too
        ours.add(run.iterates[k].objective, point.gradient.cwiseAbs().dot(error) +
                                                error.dot(bendsWithin(subject.evaluator, point, error) * error) +
                                                1e-6 * std::abs(point.f) +
                                                1e-12 * std::abs(run.iterates.front().objective));
    }
    const Index k = ours.firstMismatch(column);
    if (k == noIndex ||
        (subject.problem.maximizes && ours.firstMismatch(column, -1.0) == noIndex)) { // it may minimise −f
        return std::nullopt;
    }
    return mismatchAt(subject, "objective-mismatch", "f", column, ours, k);
}

Found wrongGradient(Subject& subject) {
    const Run& run = subject.run;
    const Problem& problem = subject.problem;
    const LoggedColumns& logged = run.request.logged;
    std::vector<Reference> ours(problem.variables.size());
    for (Index k = 0;
         k < std::min({std::ssize(logged("gradient", 0).values), std::ssize(run.iterates), maxRowsChecked}); ++k) {
        const Point point = subject.evaluator.at(run.iterates[k].x());
        // A forward difference with a step of 1e-5 is no mistake.
        const Vector error = 2.0 * roundingOfPoint(run, point.x) + 1e-5 * subject.lengths.cwiseMax(point.x.cwiseAbs());
        const Vector allowances = bendsWithin(subject.evaluator, point, error) * error +
                                  1e-5 * point.gradient.cwiseAbs() +
                                  1e-7 * std::abs(point.f) * subject.lengths.cwiseInverse();
        for (Index j = 0; j < point.x.size(); ++j) {
            ours[j].add(problem.objectiveSign() * point.gradient[j], allowances[j]);
        }
    }
    const auto firstWrong = [&](double sign) {
        std::pair<Index, Index> first = {maxRowsChecked, noIndex}; // the iteration, and the variable
        for (Index j = 0; j < problem.variableCount(); ++j) {
            const Index k = ours[j].firstMismatch(logged("gradient", j), sign);
            first = k != noIndex && k < first.first ? std::pair(k, j) : first;
        }
        return first;
    };
    const auto [k, j] = firstWrong(1.0);
    if (j == noIndex || (problem.maximizes && firstWrong(-1.0).second == noIndex)) {
        return std::nullopt;
    }
    Finding finding =
        mismatchAt(subject, "gradient-mismatch", "∂f/∂" + problem.variables[j], logged("gradient", j), ours[j], k);
    finding.message += " If the column is meant to be the objective's gradient, check that derivative.";
    return finding;
}

Found multiplierSigns(const Subject& subject) {
    const Problem& problem = subject.problem;
    const Index last = subject.run.lastIteration();
    const Vector logged = Vector::NullaryExpr(
        problem.constraintCount(), [&](Index i) { return subject.run.request.logged("lambda", i).at(last); });
    Vector ofEqualities = logged;
    ofEqualities(problem.equalities) *= -1.0;
    const auto imbalance = [&](const Vector& multipliers) {
        return maxNorm(subject.end.lagrangianGradient(multipliers));
    };
    const bool flipsAll = imbalance(-logged) < imbalance(ofEqualities);
    const double flipped = imbalance(flipsAll ? Vector(-logged) : ofEqualities);
    if (!(flipped < 0.01 * imbalance(logged) && imbalance(logged) > 0.01 * maxNorm(subject.end.gradient))) {
        return std::nullopt;
    }
    return Finding{"multiplier-signs", last,
                   "At the last point the log's multipliers leave ‖∇L‖ = " + formatNumber(imbalance(logged), 2) +
                       ", and " + formatNumber(flipped, 2) + " with the signs of " +
                       (flipsAll ? "all" : "the equalities") +
                       " reversed. The solver may use another convention than L = f − Σ λᵢcᵢ, and the KKT errors shown "
                       "for it are then too large."};
}

} // namespace innerpath::diagnosis
