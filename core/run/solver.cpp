#include "core/run/solver.h"

#include "core/run/recorder.h"

#include <algorithm>
#include <utility>

namespace innerpath {
namespace {

/// Enough for μ to fall by another 70 powers of ten, or for Newton's method to cross a factor e¹⁰⁰ of a plateau.
constexpr Index mostRefusals = 100;
/// Iterations after the first that could be called optimal: enough to resolve a trace of 1e-40.
constexpr Index mostRefinements = 30;
/// Iterations near a KKT point in which the typed KKT error need not halve. Rounding may forbid that it ever does.
constexpr Index mostIdleIterations = 8;

} // namespace

SolveContext::SolveContext(const RunRequest& request, Recorder* recorder, CancelToken cancellation)
    : m_request(&request), m_cancellation(std::move(cancellation)), m_evaluator(*request.problem),
      m_judge(*request.problem, request.start), m_recorder(recorder), m_settings(request.configuration.stopSettings()),
      m_persists(request.configuration.persists()) {}

const Optimality& SolveContext::assess(const Point& point, const Vector& multipliers, MultiplierSource source) {
    m_multipliers = multipliers;
    m_source = source;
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
            m_source = MultiplierSource::Estimate;
            m_optimality = refitted;
        }
    }
    m_ruling.reset();
    translate(point);
    if (!m_persists) {
        m_standing = m_typedOptimality.isOptimal ? Standing::Final : Standing::NotYet;
    } else if (m_standing == Standing::NotYet) { // a second assessment in one iteration does not count twice
        m_standing = consultJudge(inTypedUnits(point));
    }
    m_optimality.isOptimal = m_standing == Standing::Final;
    return m_optimality;
}

void SolveContext::translate(const Point& point) {
    const std::shared_ptr<const Units>& units = m_evaluator.units();
    m_typedMultipliers = m_multipliers;
    m_typedOptimality = m_optimality;
    if (!units) {
        return;
    }
    m_typedPoint.x = point.x.cwiseProduct(units->variables);
    m_judge.evaluator().complete(m_typedPoint);
    m_typedMultipliers.array() *= units->multipliers().array();
    m_typedOptimality = measureOptimality(problem(), m_typedPoint, m_typedMultipliers, tolerance());
    // The products λᵢcᵢ are μ times the objective's unit.
    m_aimForUnits = std::fmin(1.0, mostComplementarity(m_typedPoint, tolerance()) / tolerance() / units->objective);
}

Standing SolveContext::consultJudge(const Point& typed) {
    if (!m_optimality.isOptimal && !m_typedOptimality.isOptimal && !m_fallback && m_iteration != m_forcedEnd) {
        return Standing::NotYet;
    }
    const Nearness& nearness = m_judge.nearness(typed, tolerance());
    if (nearness.isNear() && !m_typedOptimality.isOptimal) { // the judge's multipliers have no barrier in them
        const Optimality refitted = measureOptimality(problem(), typed, nearness.multipliers, tolerance());
        if (refitted.isOptimal) {
            m_typedMultipliers = nearness.multipliers;
            m_source = MultiplierSource::Estimate;
            m_typedOptimality = refitted;
        }
    }
    const bool passesBoth = m_optimality.isOptimal && m_typedOptimality.isOptimal;
    if (m_iteration == m_forcedEnd) {
        return Standing::Final;
    }
    if (passesBoth && (nearness.kind == Nearness::Kind::Settled || nearness.kind == Nearness::Kind::Flat)) {
        return Standing::Final;
    }
    if (m_optimality.isOptimal) {
        m_aimForJudge = std::max(1e-100, 0.01 * m_aimForJudge);
    }
    if (nearness.isNear()) {
        noteNearIterate();
    }
    if (m_fallback && m_iteration >= m_deadline) {
        return Standing::Final;
    }
    if (nearness.isNear() || !m_optimality.isOptimal) { // the method itself has claimed nothing
        return nearness.isNear() ? Standing::Refining : Standing::NotYet;
    }
    // At a Fritz John point there is no more to gain once the printed digits stand.
    const bool hasArrived = nearness.kind == Nearness::Kind::NoMultipliers &&
                            maxNorm(nearness.step.cwiseQuotient(typed.x.cwiseAbs().cwiseMax(m_judge.sizes()))) < 1e-7;
    return !hasArrived && goesOnAfterRefusal() ? Standing::Refused : Standing::Final;
}

void SolveContext::noteNearIterate() {
    const bool wasOptimal = m_fallback && m_fallback->optimality.isOptimal;
    if (m_typedOptimality.isOptimal) {
        m_deadline = wasOptimal ? m_deadline : m_iteration + mostRefinements;
        m_fallback = {m_iteration, m_typedOptimality};
    } else if (!m_fallback || (!wasOptimal && m_typedOptimality.kktError < 0.5 * m_fallback->optimality.kktError)) {
        m_deadline = m_iteration + mostIdleIterations;
        m_fallback = {m_iteration, m_typedOptimality};
    }
}

bool SolveContext::goesOnAfterRefusal() {
    m_refusals += std::exchange(m_isRefused, true) ? 0 : 1;
    return m_refusals <= mostRefusals;
}

bool SolveContext::mayClaim(Status claim) {
    return !m_persists || ruling(claim).status != Status::Stalled || ruling(claim).hasDiverged || !goesOnAfterRefusal();
}

const Ruling& SolveContext::ruling(Status claim) {
    if (!m_ruling || m_ruling->claim != claim) {
        const std::shared_ptr<const Units>& units = m_evaluator.units();
        ViolationNorm norm = m_solver->violationNorm();
        if (units) {
            norm.weights = norm.weights.size() > 0 ? Vector(norm.weights.cwiseQuotient(units->constraints))
                                                   : Vector(units->constraints.cwiseInverse());
        }
        m_ruling = m_judge.rule(claim, units ? m_typedPoint : m_solver->point(), m_typedMultipliers, norm, tolerance());
    }
    return *m_ruling;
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

Phase* SolveContext::addPhase(const StepSpec& step) {
    return isRecording() ? &m_recorder->addPhase(step.name, !std::isnan(m_stepLength)) : nullptr;
}

} // namespace innerpath
