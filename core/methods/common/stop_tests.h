#pragma once

#include "core/run/solver.h"

namespace innerpath {

/// After an assessment: records it as a step of its own, to which a method may add. Null when recording is off.
Phase* showAssessment(SolveContext& context, const StepSpec& step, const Point& point);
/// After an assessment: its numbers, in typed units, and the test on them.
void describeAssessment(Phase& phase, const SolveContext& context, const Point& point);
/// The formulas for those numbers, and then a method's own.
[[nodiscard]] std::vector<std::string_view> withAssessmentFormulas(const std::vector<std::string_view>& own);

/// After an assessment: a stop with the claim, if the method's own test indicates it and the judge does not refuse it.
[[nodiscard]] Outcome claimed(SolveContext& context, Status claim, bool isIndicated);

/// After an assessment: `optimal`, or `unbounded` if f has plunged or x has run off.
[[nodiscard]] Outcome optimalOrDiverged(SolveContext& context, const Point& point);

/// After an assessment: `degenerate`, at a feasible point whose multipliers dwarf the objective's gradient.
[[nodiscard]] Outcome degenerateIfDiverged(SolveContext& context, double multiplierSize, double gradientScale);
[[nodiscard]] Outcome atIterationLimit(const SolveContext& context);

/// After an assessment: whether x is infeasible, and nearly stationary for the 2-norm of the violations.
[[nodiscard]] bool seemsInfeasible(const SolveContext& context, const Point& point);

/// The inequalities whose slacks are nearly 0.
[[nodiscard]] IndexList collapsedSlacks(const Problem& problem, const Vector& slacks);

/// The stop tests of the methods that never cut a step at a boundary: they can drift off slowly, and their
/// multipliers come from the newest linear system.
class DriftWatch {
public:
    /// Call after each move.
    void noteMove(const Vector& from, const Vector& to) {
        m_growthStreak = maxNorm(to) > maxNorm(from) ? m_growthStreak + 1 : 0;
    }

    /// After an assessment: `optimal`, `unbounded` or `degenerate`.
    [[nodiscard]] Outcome test(SolveContext& context, const Point& point) const;
    /// What a collapse of the steps suggests: `degenerate`, `unbounded`, or else `stalled`.
    [[nodiscard]] static Stop classifyCollapse(const SolveContext& context, const Point& point, const char* reason);

private:
    int m_growthStreak = 0;
};

} // namespace innerpath
