#pragma once

#include "core/run/solver.h"

namespace innerpath {

struct StepLimit {
    double alpha = 1.0;
    Index constraint = noIndex; ///< the entry that sets it, if it is below 1
};

/// The fraction-to-the-boundary rule: min(1, fraction·valueᵢ/(−changeᵢ)) over the listed entries with changeᵢ < 0.
[[nodiscard]] StepLimit fractionToBoundary(const Vector& values, const Vector& changes, double fraction,
                                           const IndexList& entries);

/// Per constraint, Σⱼ|Jᵢⱼxⱼ|: times the machine epsilon, how far rounding x moves cᵢ.
[[nodiscard]] Vector roundingReach(const Matrix& jacobian, const Vector& x);

/// The parts of a method's unknowns as one vector.
[[nodiscard]] Vector stacked(std::initializer_list<std::reference_wrapper<const Vector>> parts);

/// The step lengths first, first·factor, first·factor², …, and when to give up.
struct Backtracking {
    double first = 1.0;
    double factor = 0.5;
    Index maxTrials = SolveContext::maxPasses + 1;
    double length = 1.0;  ///< of the direction
    double minMove = 0.0; ///< a shortened step must be at least this long
};

/// The line search of every method: the first step length that passes, or nothing.
template <typename Passes>
[[nodiscard]] std::optional<double> backtrack(SolveContext& context, const Backtracking& rule, const Passes& passes) {
    double alpha = rule.first;
    for (Index trial = 0; trial < rule.maxTrials; ++trial, alpha *= rule.factor) {
        if ((trial > 0 && alpha * rule.length < rule.minMove) || !context.allowsAnotherPass()) {
            break;
        }
        if (passes(alpha)) {
            return alpha;
        }
    }
    return std::nullopt;
}

/// Keeps the trials of a line search until they are shown, and nothing when recording is off.
class SearchLog {
public:
    /// `describe` returns the LineSearch, with its first curve. It is called only when recording.
    template <typename Describe>
    void begin(const SolveContext& context, Describe describe) {
        m_search = context.isRecording() ? std::make_shared<LineSearch>(describe()) : nullptr;
        m_firstUnreported = 0;
    }

    [[nodiscard]] bool isActive() const { return m_search != nullptr; }
    [[nodiscard]] bool hasUnreported() const { return m_search && m_firstUnreported < m_search->trials.size(); }

    /// Adds a copy of a curve that passes through that curve's point at alpha, moved by the offset. Returns its index.
    std::size_t addBentCurve(const char* label, std::size_t curve, double alpha, const Vector& offset);
    /// Adds a straight line from the first curve's origin, with a direction in two parts. Returns its index.
    std::size_t addLine(const char* label, const Vector& inX, const Vector& inOthers);
    /// The trial's x is ignored in favour of the given one, so that callers need not copy it when recording is off.
    void add(Trial trial, const Vector& x);

    /// Records a phase with the trials that no phase has yet, or the first few of them.
    Phase* record(SolveContext& context, const StepSpec& step, std::size_t maxTrials = SIZE_MAX);
    /// The same, with a sentence on how they fared by the merit function.
    Phase* show(SolveContext& context, const StepSpec& step, std::size_t maxTrials = SIZE_MAX);

private:
    std::shared_ptr<LineSearch> m_search;
    std::size_t m_firstUnreported = 0;
};

} // namespace innerpath
