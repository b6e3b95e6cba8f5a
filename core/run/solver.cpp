#include "core/run/solver.h"

#include "core/run/recorder.h"

#include <algorithm>
#include <utility>

namespace innerpath {

void SolveContext::warn(const char* text) {
    if (std::ranges::find(m_state.warnings, text, &std::pair<const char*, Index>::first) == m_state.warnings.end()) {
        m_state.warnings.emplace_back(text, m_state.iteration);
    }
}

// NOLINTNEXTLINE(readability-make-member-function-const): it changes the record
void SolveContext::reportNewMerit() {
    if (m_state.recorder != nullptr) {
        m_state.recorder->refreshMerit();
    }
}

bool SolveContext::isRecording() const {
    return m_state.recorder != nullptr && m_state.recorder->keepsPhases();
}

// NOLINTNEXTLINE(readability-make-member-function-const): it changes the record
Phase* SolveContext::addPhase(const StepSpec& step) {
    return isRecording() ? &m_state.recorder->addPhase(step.name, !std::isnan(m_state.stepLength)) : nullptr;
}

} // namespace innerpath
