#pragma once

#include "core/run/solver.h"

namespace innerpath {

struct StepLimit {
    double alpha = 1.0;
    Index constraint = noIndex; ///< the entry that sets it, if it is below 1
};

/// min(1, fraction·valueᵢ/(−changeᵢ)) over the listed entries with changeᵢ < 0.
[[nodiscard]] StepLimit fractionToBoundary(const Vector& values, const Vector& changes, double fraction,
                                           const IndexList& entries);

/// Per constraint, Σⱼ|Jᵢⱼxⱼ|: times the machine epsilon, how far rounding x moves cᵢ.
[[nodiscard]] Vector roundingReach(const Matrix& jacobian, const Vector& x);

/// The parts of a method's unknowns as one vector.
[[nodiscard]] Vector stacked(std::initializer_list<std::reference_wrapper<const Vector>> parts);

/// Records a line search, and does nothing when recording is off.
class SearchLog {
public:
    explicit SearchLog(SolveContext& context) : m_context(&context) {}

    /// `describe` returns the LineSearch, with its first curve. It is called only when recording.
    template <typename Describe>
    void begin(Describe describe) {
        m_search = m_context->isRecording() ? std::make_shared<LineSearch>(describe()) : nullptr;
        m_firstUnreported = 0;
    }

    [[nodiscard]] bool isActive() const { return m_search != nullptr; }

    /// Adds a copy of a curve that passes through that curve's point at alpha, moved by the offset. Returns its index.
    std::size_t addBentCurve(const char* label, std::size_t curve, double alpha, const Vector& offset);
    /// The trial's x is ignored in favour of the given one, so that callers need not copy it when recording is off.
    void add(Trial trial, const Vector& x);

    /// Records a phase with the trials since the last one, and a sentence on how they ended.
    Phase* record(std::string_view step);

private:
    SolveContext* m_context;
    std::shared_ptr<LineSearch> m_search;
    std::size_t m_firstUnreported = 0;
};

} // namespace innerpath
