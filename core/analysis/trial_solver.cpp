#include "core/analysis/trial_solver.h"

#include "core/solve/solve.h"

namespace innerpath {
namespace {

/// The start and the ruling cost about as much as this many iterations.
constexpr Index overhead = 25;

double secondsPerIteration(const Problem& problem) {
    const double n = static_cast<double>(problem.variableCount());
    const double m = static_cast<double>(problem.constraintCount());
    const double equalities = static_cast<double>(problem.equalities.size());
    return 2e-9 * (2.0 * problem.graph.size() * (n + 10.0) + 0.5 * n * n * (n + equalities) + m * (20.0 * n + 200.0));
}

} // namespace

bool TrialSolver::hasRoomFor(const Problem& problem) const {
    return (m_minSolves > 0 || m_secondsLeft >= 2.0 * overhead * secondsPerIteration(problem)) &&
           !m_cancel.isCancelled();
}

std::optional<Verdict> TrialSolver::solve(RunRequest request, Index maxIterations) {
    if (!hasRoomFor(*request.problem)) {
        return std::nullopt;
    }
    const double cost = secondsPerIteration(*request.problem);
    const Index affordable = static_cast<Index>(
        std::min(std::max(m_secondsLeft / cost, 3.0 * overhead), static_cast<double>(maxIterations)));
    --m_minSolves;
    static_cast<void>(request.configuration.set("max_iter", std::to_string(affordable)));
    static_cast<void>(request.configuration.set("retry", "off")); // whose work the verdict would not count
    std::optional<Verdict> verdict = solveQuietly(request, m_cancel);
    m_secondsLeft -= verdict ? cost * static_cast<double>(verdict->iterations + overhead) : 0.0;
    return verdict;
}

} // namespace innerpath
