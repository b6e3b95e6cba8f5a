#pragma once

#include "core/math/cancellation.h"
#include "core/run/run.h"

namespace innerpath {

/// Solves problems on the side, until a given amount of work is spent. Work is counted and not timed, so a search has
/// the same result on every machine.
class TrialSolver {
public:
    /// The allowance is in seconds on an ordinary processor, roughly.
    TrialSolver(double allowance, CancelToken cancel) : m_secondsLeft(allowance), m_cancel(std::move(cancel)) {}

    [[nodiscard]] bool hasRoomFor(const Problem& problem) const;
    /// Nothing if the work is spent, or cancelled.
    [[nodiscard]] std::optional<Verdict> solve(RunRequest request, Index maxIterations);

private:
    double m_secondsLeft;
    CancelToken m_cancel;
};

} // namespace innerpath
