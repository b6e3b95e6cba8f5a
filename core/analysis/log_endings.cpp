// Findings about a log whose ending comes from how it was printed, or from a point that is not finite.

#include "core/analysis/diagnosis.h"
#include "core/run/narration.h"
#include "core/text/numbers.h"

#include <algorithm>

namespace innerpath::diagnosis {
namespace {

/// A sentence on a final run of steps that each are at least twice as long as the one before, or nothing.
std::string describeGrowth(const Run& run) {
    const auto lengthFrom = [&run](Index k) { return maxNorm(run.iterates[k + 1].x() - run.iterates[k].x()); };
    const Index last = run.lastIteration() - 1;
    Index first = last;
    while (first > 0 && lengthFrom(first - 1) > 0.0 && lengthFrom(first) >= 2.0 * lengthFrom(first - 1)) {
        --first;
    }
    return last - first < 2 ? ""
                            : " From iteration " + std::to_string(first) + " on, the steps grew from " +
                                  formatNumber(lengthFrom(first), 2) + " to " + formatNumber(lengthFrom(last), 2) +
                                  ". Check that the steps go downhill, and shorten them with a line search.";
}

/// A sentence on the inequalities that the last step was the first to reach or to cross, or nothing.
std::string describeCrossing(const Subject& subject) {
    const std::vector<Iterate>& iterates = subject.run.iterates;
    IndexList crossed;
    std::ranges::copy_if(subject.problem.inequalities, std::back_inserter(crossed), [&](Index i) {
        return iterates.size() > 1 && subject.end.c[i] <= 0.0 &&
               std::all_of(iterates.begin(), iterates.end() - 1,
                           [i](const Iterate& at) { return at.constraints[i] > 0.0; });
    });
    return crossed.empty() ? ""
                           : " The last finite point is the first that is not strictly inside " +
                                 nameConstraints(subject.problem, crossed) +
                                 ". A logarithmic barrier has no value there, so a method that uses one must shorten "
                                 "that step.";
}

std::string describeLastFinitePoint(Subject& subject) {
    const Point& end = subject.end;
    if (subject.verdict.status == Status::Optimal) {
        return " The last finite point is already optimal, so test for the end before the next step.";
    }
    if (!std::isfinite(end.f) || !end.c.allFinite() || !end.gradient.allFinite() || !end.jacobian.allFinite()) {
        return " At the last finite point, a function of the problem or its gradient is not finite.";
    }
    Matrix hessian;
    subject.evaluator.hessian(end.x, Vector::Zero(end.c.size()), hessian);
    return hessian.allFinite() ? describeCrossing(subject)
                               : " At the last finite point, the objective's Hessian is not finite.";
}

} // namespace

Found notFinitePoint(Subject& subject) {
    const Run& run = subject.run;
    if (!run.request.logged.contains(LoggedColumns::endsNotFinite)) {
        return std::nullopt;
    }
    const std::string evidence = describeLastFinitePoint(subject) + describeGrowth(run);
    return Finding{"not-finite", run.lastIteration(),
                   "The step from iteration " + std::to_string(run.lastIteration()) +
                       " leads to a point that is not finite." +
                       (evidence.empty() ? " The problem's functions and gradients are finite where it begins, so look "
                                           "for a singular matrix or a division by 0 in the step."
                                         : evidence)};
}

Found tooFewDigits(Subject& subject) {
    const Run& run = subject.run;
    const double tolerance = run.request.configuration.stopSettings().tolerance;
    const std::optional<Vector> solution =
        subject.verdict.status == Status::Optimal
            ? std::nullopt
            : kktPointWithin(subject.evaluator, subject.end, subject.ruling.sizes,
                             run.request.logged("x").roundingOfEach(subject.end.x), tolerance);
    if (!solution) {
        return std::nullopt;
    }
    return Finding{"printed-digits", run.lastIteration(),
                   "The KKT point " + formatPoint(*solution, 8) +
                       " would be printed as the log's last point is. So the KKT error of " +
                       formatNumber(subject.verdict.kktError, 2) +
                       " may come from printing alone. Print x with more digits to see whether the solver got there."};
}

} // namespace innerpath::diagnosis
