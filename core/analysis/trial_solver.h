#pragma once

#include "core/math/cancellation.h"
#include "core/run/run.h"

namespace innerpath {

/// Solves problems on the side, until a given amount of work is spent. Work is counted and not timed, so a search has
/// the same result on every machine.
class TrialSolver {
public:
    /// The allowance is in seconds on an ordinary processor, roughly. The first `minSolves` are made whatever they
    /// cost.
    TrialSolver(double allowance, CancelToken cancel, int minSolves = 0)
        : m_secondsLeft(allowance), m_minSolves(minSolves), m_cancel(std::move(cancel)) {}

    [[nodiscard]] bool hasRoomFor(const Problem& problem) const;
    /// Nothing if the work is spent, or cancelled.
    [[nodiscard]] std::optional<Verdict> solve(RunRequest request, Index maxIterations);

private:
    double m_secondsLeft;
    int m_minSolves; ///< that are still to come
    CancelToken m_cancel;
};

} // namespace innerpath
