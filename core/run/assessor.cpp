#include "core/run/assessor.h"

#include "core/run/solver.h"

#include <utility>

namespace innerpath {

Assessor::Assessor(const RunRequest& request) : m_problem(*request.problem), m_judge(m_problem, request.start) {
    configure(request.configuration);
}

void Assessor::watch(const Solver& solver, std::shared_ptr<const Units> units) {
    m_solver = &solver;
    m_units = std::move(units);
    m_assessment.multipliers.setZero(m_problem.constraintCount());
    m_assessment.source = MultiplierSource::None;
    m_factorForPolicy = 1.0;
}

void Assessor::configure(const Configuration& configuration) {
    m_tolerance = configuration.stopSettings().tolerance;
    m_persists = configuration.persists();
}

void Assessor::beginIteration(Index iteration) {
    m_hasAssessed = false;
    m_assessment.state = ConvergenceState::NotYet;
    m_policy.beginIteration(iteration);
}

void Assessor::assess(const Point& point, const Vector& multipliers, MultiplierSource source) {
    Assessment& result = m_assessment;
    result.multipliers = multipliers;
    result.source = source;
    result.optimality = measureOptimality(m_problem, point, multipliers, m_tolerance);
    m_hasAssessed = true;
    m_ruling.reset();
    replaceDriftingMultipliers(point);
    translate(point);
    if (!m_persists) {
        result.state = result.typedOptimality.isOptimal ? ConvergenceState::Final : ConvergenceState::NotYet;
    } else if (result.state == ConvergenceState::NotYet) { // a second assessment in one iteration does not count twice
        result.state = consultPolicy(inTypedUnits(point));
    }
    result.optimality.isOptimal = result.state == ConvergenceState::Final;
}

/// Where the active gradients are dependent, a method's multipliers can drift off although modest ones exist. The point
/// is a solution all the same. At a Fritz John point the fit is as large as the estimate, and is not taken.
void Assessor::replaceDriftingMultipliers(const Point& point) {
    Assessment& result = m_assessment;
    const double size = maxNorm(result.multipliers);
    if (!result.optimality.isOptimal && result.optimality.violation <= m_tolerance &&
        size > 100.0 * point.gradientScale()) {
        const Vector fitted = estimateMultipliers(m_problem, point, m_tolerance);
        const Optimality refitted = measureOptimality(m_problem, point, fitted, m_tolerance);
        if (refitted.isOptimal && maxNorm(fitted) <= std::min(0.01 * size, 1e4 * point.gradientScale())) {
            result.multipliers = fitted;
            result.source = MultiplierSource::Estimate;
            result.optimality = refitted;
        }
    }
}

void Assessor::translate(const Point& point) {
    Assessment& result = m_assessment;
    result.typedMultipliers = result.multipliers;
    result.typedOptimality = result.optimality;
    if (!m_units) {
        return;
    }
    m_typedPoint.x = point.x.cwiseProduct(m_units->variables);
    m_judge.evaluator().complete(m_typedPoint);
    result.typedMultipliers.array() *= m_units->multipliers().array();
    result.typedOptimality = measureOptimality(m_problem, m_typedPoint, result.typedMultipliers, m_tolerance);
    // The products λᵢcᵢ are μ times the objective's unit.
    m_factorForUnits = std::fmin(1.0, maxComplementarity(m_typedPoint, m_tolerance) / m_tolerance / m_units->objective);
}

ConvergenceState Assessor::consultPolicy(const Point& typed) {
    Assessment& result = m_assessment;
    if (!m_policy.needsJudge(result.optimality.isOptimal || result.typedOptimality.isOptimal)) {
        return ConvergenceState::NotYet;
    }
    const Nearness& nearness = m_judge.nearness(typed, m_tolerance);
    if (nearness.isNear() && !result.typedOptimality.isOptimal) { // the judge's multipliers have no barrier in them
        const Optimality refitted = measureOptimality(m_problem, typed, nearness.multipliers, m_tolerance);
        if (refitted.isOptimal) {
            result.typedMultipliers = nearness.multipliers;
            result.source = MultiplierSource::Estimate;
            result.typedOptimality = refitted;
        }
    }
    const double relativeStep = nearness.step.size() == typed.x.size()
                                    ? maxNorm(nearness.step.cwiseQuotient(typed.x.cwiseAbs().cwiseMax(m_judge.sizes())))
                                    : notANumber;
    const StopPolicy::Decision decision =
        m_policy.onIterate({result.optimality.isOptimal, result.typedOptimality, nearness.kind, relativeStep});
    if (decision.action == StopPolicy::Action::Tighten) {
        m_factorForPolicy = std::max(1e-100, 0.01 * m_factorForPolicy);
    }
    return decision.state;
}

bool Assessor::mayClaim(Status claim) {
    return !m_persists || m_policy.onClaim(ruling(claim)) == StopPolicy::Action::Stop;
}

const Ruling& Assessor::ruling(Status claim) {
    if (!m_ruling || m_ruling->claim != claim) {
        ViolationNorm norm = m_solver->violationNorm();
        if (m_units) {
            norm.weights = norm.weights.size() > 0 ? Vector(norm.weights.cwiseQuotient(m_units->constraints))
                                                   : Vector(m_units->constraints.cwiseInverse());
        }
        m_ruling =
            m_judge.rule(claim, inTypedUnits(m_solver->point()), m_assessment.typedMultipliers, norm, m_tolerance);
    }
    return *m_ruling;
}

Ruling Assessor::takeRuling(Status claim) {
    static_cast<void>(ruling(claim));
    return std::exchange(m_ruling, std::nullopt).value_or(Ruling());
}

} // namespace innerpath
