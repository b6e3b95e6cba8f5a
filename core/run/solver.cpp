#include "core/run/solver.h"

#include "core/run/recorder.h"

#include <algorithm>

namespace innerpath {

const Optimality& SolveContext::assess(const Point& point, const Vector& multipliers) {
    m_multipliers = multipliers;
    m_optimality = measureOptimality(problem(), point, multipliers, tolerance());
    m_isAssessed = true;

    // Where the active gradients are dependent, a method's multipliers can drift off although modest ones exist.
    // The point is a solution all the same. At a Fritz John point the fit is as large as the estimate, and is not
    // taken.
    const double size = maxNorm(multipliers);
    if (!m_optimality.isOptimal && m_optimality.violation <= tolerance() && size > 100.0 * point.gradientScale()) {
        const Vector fitted = estimateMultipliers(problem(), point, tolerance());
        const Optimality refitted = measureOptimality(problem(), point, fitted, tolerance());
        if (refitted.isOptimal && maxNorm(fitted) <= std::min(0.01 * size, 1e4 * point.gradientScale())) {
            m_multipliers = fitted;
            m_optimality = refitted;
        }
    }
    return m_optimality;
}

void SolveContext::warn(const char* text) {
    if (std::ranges::find(m_warnings, text, &std::pair<const char*, Index>::first) == m_warnings.end()) {
        m_warnings.emplace_back(text, m_iteration);
    }
}

void SolveContext::reportNewMerit() {
    if (m_recorder != nullptr) {
        m_recorder->refreshMerit();
    }
}

bool SolveContext::isRecording() const {
    return m_recorder != nullptr && m_recorder->keepsPhases();
}

Phase* SolveContext::record(std::string_view step) {
    return isRecording() ? &m_recorder->addPhase(step, !std::isnan(m_stepLength)) : nullptr;
}

} // namespace innerpath
