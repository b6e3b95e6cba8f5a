#pragma once

#include "core/run/solver.h"

namespace innerpath {

/// Assesses the iterate and records the phase `test`, to which a method may add. Null when recording is off.
Phase* assessAndRecord(SolveContext& context, const Point& point, const Vector& multipliers);

/// After an assessment: `optimal`, or `unbounded` if f has plunged or ‖x‖∞ > 1e10·startSize().
[[nodiscard]] Outcome optimalOrDiverged(const SolveContext& context, const Point& point);

/// The inequalities whose slacks have all but vanished.
[[nodiscard]] IndexList collapsedSlacks(const Problem& problem, const Vector& slacks);

/// The stop tests of the methods that never cut a step at a boundary: they can drift off slowly, and their
/// multipliers come from the newest linear system.
class DriftWatch {
public:
    /// Call after each move.
    void noteMove(const Vector& from, const Vector& to) {
        m_growthStreak = maxNorm(to) > maxNorm(from) ? m_growthStreak + 1 : 0;
    }

    /// After an assessment: `optimal`, `unbounded` with the given reason, or `degenerate`.
    [[nodiscard]] Outcome test(const SolveContext& context, const Point& point, const char* unboundedReason) const;
    /// What a collapse of the steps amounts to: `degenerate`, `unbounded`, or else the given stall.
    [[nodiscard]] static Stop classifyCollapse(const SolveContext& context, const Point& point, Stop stall,
                                               const char* unboundedReason);

private:
    int m_growthStreak = 0;
};

} // namespace innerpath
