#include "core/run/stop_policy.h"

#include <utility>

namespace innerpath {
namespace {

/// Enough for μ to fall by another 70 powers of ten, or for Newton's method to cross a factor e¹⁰⁰ of a plateau.
constexpr Index maxRefusals = 100;
/// Iterations after the first that could be called optimal: enough to resolve a variable of 1e-40.
constexpr Index maxRefinements = 30;
/// Iterations near a KKT point in which the typed KKT error need not halve. Rounding may forbid that it ever does.
constexpr Index maxIdleIterations = 8;
/// At a Fritz John point there is no more to gain once the printed digits stand.
constexpr double stepBelowPrintedDigits = 1e-7;

} // namespace

void StopPolicy::beginIteration(Index iteration) {
    m_iteration = iteration;
    m_hasRefused = false;
}

void StopPolicy::forgetIterates() {
    m_fallback.reset();
    m_refusals = 0;
}

bool StopPolicy::needsJudge(bool passesEitherTest) const {
    return passesEitherTest || m_fallback || m_iteration == m_forcedEnd;
}

StopPolicy::Decision StopPolicy::onIterate(const Evidence& evidence) {
    using Kind = Nearness::Kind;
    constexpr Decision stop{Action::Stop, ConvergenceState::Final};
    const bool isSettled = evidence.nearness == Kind::Settled || evidence.nearness == Kind::Flat;
    if (m_iteration == m_forcedEnd || (evidence.passesOwnTest && evidence.typed.isOptimal && isSettled)) {
        return stop;
    }
    const bool isNear = evidence.nearness >= Kind::Near;
    if (isNear) {
        noteNearIterate(evidence.typed);
    }
    if (m_fallback && m_iteration >= m_deadline) {
        return stop;
    }
    if (!evidence.passesOwnTest) { // the method itself has claimed nothing
        return {Action::GoOn, isNear ? ConvergenceState::Refining : ConvergenceState::NotYet};
    }
    if (isNear) {
        return {Action::Tighten, ConvergenceState::Refining};
    }
    const bool hasArrived = evidence.nearness == Kind::NoMultipliers && evidence.relativeStep < stepBelowPrintedDigits;
    return !hasArrived && goesOnAfterRefusal() ? Decision{Action::Tighten, ConvergenceState::Refused} : stop;
}

StopPolicy::Action StopPolicy::onClaim(const Ruling& ruling) {
    return ruling.status == Status::Stalled && !ruling.hasDiverged && goesOnAfterRefusal() ? Action::GoOn
                                                                                           : Action::Stop;
}

StopPolicy::Action StopPolicy::afterIteration(bool hasMethodStopped, const Ruling* ruling) const {
    const bool isAccepted = ruling != nullptr && (ruling->status != Status::Stalled || ruling->nearness.isNear());
    if ((hasMethodStopped || m_hasRefused) && !isAccepted && !m_fallback) {
        return Action::Restart;
    }
    return hasMethodStopped ? Action::Stop : Action::GoOn;
}

std::optional<Index> StopPolicy::betterEnding(const Ruling& ending) const {
    if (!m_fallback || ending.status == Status::Optimal || ending.status == Status::Unbounded ||
        m_fallback->iteration == m_iteration) {
        return std::nullopt;
    }
    const bool isAsGood = !m_fallback->optimality.isOptimal && ending.nearness.isNear() &&
                          ending.optimality.kktError <= m_fallback->optimality.kktError;
    return isAsGood ? std::nullopt : std::optional(m_fallback->iteration);
}

void StopPolicy::noteNearIterate(const Optimality& typed) {
    const bool wasOptimal = hasBeenOptimal();
    if (typed.isOptimal) {
        m_deadline = wasOptimal ? m_deadline : m_iteration + maxRefinements;
        m_fallback = {m_iteration, typed};
    } else if (!m_fallback || (!wasOptimal && typed.kktError < 0.5 * m_fallback->optimality.kktError)) {
        m_deadline = m_iteration + maxIdleIterations;
        m_fallback = {m_iteration, typed};
    }
}

bool StopPolicy::goesOnAfterRefusal() {
    m_refusals += std::exchange(m_hasRefused, true) ? 0 : 1;
    return m_refusals <= maxRefusals;
}

} // namespace innerpath
