#include "core/methods/common/line_search.h"

#include <algorithm>

namespace innerpath {
namespace {

std::size_t rejectedIn(const Phase& phase) {
    return phase.trials().size() - (phase.trials().back().outcome == Trial::Outcome::Accepted ? 1 : 0);
}

} // namespace

StepLimit fractionToBoundary(const Vector& values, const Vector& changes, double fraction, const IndexList& entries) {
    StepLimit limit;
    for (const Index i : entries) {
        if (changes[i] < 0.0 && fraction * values[i] / -changes[i] < limit.alpha) {
            limit = {fraction * values[i] / -changes[i], i};
        }
    }
    return limit;
}

Vector roundingReach(const Matrix& jacobian, const Vector& x) {
    return jacobian.cwiseAbs().lazyProduct(x.cwiseAbs());
}

Vector stacked(std::initializer_list<std::reference_wrapper<const Vector>> parts) {
    Index size = 0;
    for (const Vector& part : parts) {
        size += part.size();
    }
    Vector whole(size);
    double* next = whole.data();
    for (const Vector& part : parts) {
        next = std::copy_n(part.data(), part.size(), next);
    }
    return whole;
}

std::size_t SearchLog::addBentCurve(const char* label, std::size_t curve, double alpha, const Vector& offset) {
    if (!m_search) {
        return 0;
    }
    SearchCurve bent = m_search->curves[curve];
    bent.label = label;
    bent.bend = bent.bend.size() == 0 ? Vector(offset / (alpha * alpha)) : Vector(bent.bend + offset / (alpha * alpha));
    m_search->curves.push_back(std::move(bent));
    return m_search->curves.size() - 1;
}

std::size_t SearchLog::addLine(const char* label, const Vector& inX, const Vector& inOthers) {
    if (!m_search) {
        return 0;
    }
    m_search->curves.push_back({label, m_search->curves.front().origin, stacked({inX, inOthers})});
    return m_search->curves.size() - 1;
}

void SearchLog::add(Trial trial, const Vector& x) {
    if (m_search) {
        trial.x = x;
        m_search->trials.push_back(std::move(trial));
    }
}

Phase* SearchLog::record(SolveContext& context, const StepSpec& step, std::size_t maxTrials) {
    Phase* const phase = m_search ? context.record(step) : nullptr;
    if (phase == nullptr) {
        return nullptr;
    }
    phase->search = m_search;
    phase->firstTrial = m_firstUnreported;
    phase->endTrial = m_firstUnreported + std::min(maxTrials, m_search->trials.size() - m_firstUnreported);
    m_firstUnreported = phase->endTrial;
    if (!phase->trials().empty()) {
        const std::size_t rejected = rejectedIn(*phase);
        phase->number("alpha", "step length", phase->trials().back().alpha)
            .number("rejected", "trials rejected", static_cast<double>(rejected))
            .flag(Event::TrialRejected, rejected > 0);
    }
    return phase;
}

Phase* SearchLog::show(SolveContext& context, const StepSpec& step, std::size_t maxTrials) {
    Phase* const phase = record(context, step, maxTrials);
    if (phase == nullptr || phase->trials().empty()) {
        return phase;
    }
    const Trial& last = phase->trials().back();
    phase->number("start_merit", "merit at the iterate", m_search->startMerit)
        .number("trial_merit", "merit at the trial", last.merit)
        .number("armijo_bound", "Armijo bound", last.maxAllowed);
    if (last.outcome == Trial::Outcome::Accepted) {
        return &phase->say(phase->endTrial == 1 ? "The first trial, at step length $alpha$, is accepted: the merit "
                                                  "goes from $start_merit$ to $trial_merit$."
                                                : "This trial, at step length $alpha$, is the first to pass: the merit "
                                                  "goes from $start_merit$ to $trial_merit$.");
    }
    return &phase->say(rejectedIn(*phase) > 1 ? "All $rejected$ trials are rejected, down to step length $alpha$."
                                              : "$trial_sentence$");
}

} // namespace innerpath
