#pragma once

#include "core/analysis/findings.h"

// The separate findings. Each says only what it has checked on the record or the problem, and gives advice only where
// the evidence supports it.
namespace innerpath::diagnosis {

using Found = std::optional<Finding>;

/// A run with its last point, which most findings look at.
struct Subject {
    explicit Subject(const Run& diagnosed);

    const Run& run;
    const Problem& problem;
    const Verdict& verdict;
    const Ruling& ruling;
    Evaluator evaluator;
    Point end;
    Vector lengths; ///< per variable, the larger of its magnitude at the end and its typical size

    /// The first iteration from which a test holds up to `last`.
    template <typename Test>
    [[nodiscard]] Index startOfFinalStreak(Index last, Test test) const {
        Index first = last + 1;
        while (first > 0 && test(run.iterates[first - 1])) {
            --first;
        }
        return first;
    }
};

// About the steps.
[[nodiscard]] Found boundaryStall(const Subject& subject);
[[nodiscard]] Found undefinedValues(const Subject& subject);
[[nodiscard]] Found growingPenalty(const Subject& subject);
[[nodiscard]] Found maratos(Subject& subject);

// About the problem at the last point.
[[nodiscard]] Found saddle(const Subject& subject);
[[nodiscard]] Found divergingMultipliers(Subject& subject);
[[nodiscard]] Found dependentGradients(Subject& subject);
[[nodiscard]] Found flatDirection(Subject& subject);
[[nodiscard]] Found badScaling(Subject& subject);

// About another solver's log.
[[nodiscard]] Found loggedBoundaryStall(const Subject& subject);
[[nodiscard]] Found restOnCentralPath(Subject& subject);
[[nodiscard]] Found wrongObjective(Subject& subject);
[[nodiscard]] Found wrongGradient(Subject& subject);
[[nodiscard]] Found multiplierSigns(const Subject& subject);
[[nodiscard]] Found newtonMismatch(Subject& subject);
[[nodiscard]] Found notFinitePoint(Subject& subject);
[[nodiscard]] Found tooFewDigits(Subject& subject);

/// The inequalities that the path has run into, where no step to the linearised constraints can stay inside. Empty if
/// the last point is feasible, or the problem is shown not to be.
[[nodiscard]] IndexList blockingConstraints(const Subject& subject);
/// The finding for steps that collapse against them. `evidence` is a clause.
[[nodiscard]] Finding stallAgainst(const Subject& subject, const IndexList& blocking, Index iteration,
                                   const std::string& evidence);

/// For a run that did not end optimal, where no other finding explains that.
[[nodiscard]] Finding ending(Subject& subject);

} // namespace innerpath::diagnosis
