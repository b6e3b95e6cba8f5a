#include "core/judge/judge.h"

#include "core/judge/contact.h"
#include "core/judge/feasibility.h"
#include "core/judge/kkt_step.h"
#include "core/judge/local_shape.h"
#include "core/judge/unboundedness.h"
#include "core/problem/natural_units.h"

namespace innerpath {
namespace {

/// This many times its size away, the highest powers swamp all else, and their gradients cancel anywhere.
constexpr double runAwayFactor = 1e8;

} // namespace

Judge::Judge(const Problem& problem, const Vector& start)
    : m_evaluator(problem), m_start(start), m_sizes(variableSizes(m_evaluator, start)) {}

const Nearness& Judge::nearness(const Point& point, double tolerance) {
    if (tolerance != m_measuredWith || point.x != m_measuredAt) {
        m_nearness = measureNearness(m_evaluator, point, m_sizes, tolerance);
        m_measuredAt = point.x;
        m_measuredWith = tolerance;
    }
    return m_nearness;
}

Ruling Judge::rule(Status claim, const Point& point, const Vector& multipliers, const ViolationNorm& norm,
                   double tolerance) {
    Ruling ruling;
    ruling.claim = claim;
    ruling.optimality = measureOptimality(m_evaluator.problem(), point, multipliers, tolerance);
    ruling.nearness = nearness(point, tolerance);
    ruling.sizes = m_sizes;
    ruling.norm = norm;
    if (ruling.nearness.isNear()) {
        scrutinise(ruling, point, multipliers, tolerance);
    }
    if (ruling.nearness.kind < Nearness::Kind::NoMultipliers) {
        ruling.unmet = unmetConstraints(m_evaluator, point, m_sizes);
    }
    ruling.hasDiverged = claim == Status::Unbounded && (!ruling.isFeasible() || point.f >= m_evaluator.at(m_start).f);
    ruling.status = claim == Status::NotApplicable ? claim : statusOf(ruling, point, multipliers);
    return ruling;
}

void Judge::scrutinise(Ruling& ruling, const Point& point, const Vector& multipliers, double tolerance) {
    const Problem& problem = m_evaluator.problem();
    Nearness& nearness = ruling.nearness;
    const EnclosedResiduals residuals = encloseResiduals(problem, point.x, multipliers);
    const Optimality worst = measureOptimality(problem, point, multipliers, tolerance, residuals);
    ruling.roundingOfError = std::max(0.0, worst.kktError - ruling.optimality.kktError);
    IndexList blurred = nearness.unresolved;
    for (Index j = 0; j < point.x.size(); ++j) {
        if (residuals.lagrangianGradient[j].width() > 1e-6 * nearness.gradientTerms[j] + 1e-290) {
            blurred.push_back(j);
        }
    }
    Index sloping = noIndex;
    bool isBlurred = residuals.isNearOverflow;
    const bool isLinear = problem.hasAffineObjective && std::ranges::all_of(nearness.binding, [&](Index i) {
                              return problem.constraints[i].isAffine;
                          });
    if (!isLinear && (nearness.isFlat || !blurred.empty())) {
        sloping = slopingVariable(m_evaluator, point, nearness, m_sizes, blurred);
        const double noise = noiseShare * noiseShare * nearness.variation;
        isBlurred |= maxNorm(point.x.cwiseQuotient(m_sizes)) >= runAwayFactor &&
                     residuals.objective.width() + noise > 1e-6 * std::abs(point.f - m_evaluator.at(m_start).f);
    }
    // An iterate may pass by a hair. Its limit has room to spare, unless rounding is as large as tol.
    const auto passesAtLimit = [&] {
        return measureOptimality(problem, m_evaluator.at(nearness.limit), nearness.multipliers, tolerance,
                                 encloseResiduals(problem, nearness.limit, nearness.multipliers))
            .isOptimal;
    };
    const bool isUncertain = ruling.optimality.isOptimal && !worst.isOptimal && !passesAtLimit();
    // Newton's method may have been held up by constraints that only the method's multipliers show to cancel.
    const bool areBounded = maxNorm(multipliers) <= 2.0 * maxNorm(nearness.multipliers) ||
                            areMultipliersBounded(m_evaluator, point, multipliers, m_sizes);
    if ((sloping == noIndex && !isBlurred && !isUncertain && areBounded) || proveLimit(problem, nearness).proof) {
        return;
    }
    ruling.isErrorUncertain = isUncertain;
    ruling.optimality.isOptimal = ruling.optimality.isOptimal && !isUncertain;
    nearness.kind = areBounded ? nearness.kind : Nearness::Kind::NoMultipliers;
    if (sloping != noIndex || isBlurred) {
        nearness.kind = sloping != noIndex ? Nearness::Kind::Sloped : Nearness::Kind::Blurred;
        nearness.variable = sloping;
    }
}

Status Judge::statusOf(Ruling& ruling, const Point& point, const Vector& multipliers) {
    const Status claim = ruling.claim;
    if (ruling.optimality.isOptimal && ruling.nearness.isNear()) {
        return Status::Optimal;
    }
    if (!ruling.nearness.isNear()) {
        ruling.contradicting = contradictingConstraints(m_evaluator, point.x, m_sizes);
    }
    if (ruling.contradicting.empty()) {
        const bool hasRunOff = claim == Status::Unbounded || ruling.nearness.kind == Nearness::Kind::Sloped ||
                               maxNorm((point.x - m_start).cwiseQuotient(m_sizes)) > 1e3;
        ruling.isAtSingularity = ruling.isFeasible() && improvesIntoSingularity(m_evaluator, point, m_sizes);
        if (ruling.isAtSingularity || (hasRunOff && improvesWithoutLimit(m_evaluator, m_start, point.x, m_sizes))) {
            return Status::Unbounded;
        }
    }
    if (claim == Status::EvaluationError || claim == Status::NoInterior) {
        return claim;
    }
    if (ruling.contradicting.empty() && maxNorm(point.x.cwiseQuotient(m_sizes)) < runAwayFactor) {
        const IndexList touching = touchingConstraints(m_evaluator, point, multipliers, m_sizes);
        const auto touches = [&touching](Index i) { return std::ranges::count(touching, i) > 0; };
        if (!touching.empty() && std::ranges::all_of(ruling.unmet, touches)) {
            ruling.cancelling = touching;
            ruling.unmet.clear();
            ruling.nearness.kind = std::min(ruling.nearness.kind, Nearness::Kind::NoMultipliers);
            return Status::Degenerate;
        }
    }
    if (claim == Status::IterationLimit && ruling.contradicting.empty()) {
        return claim;
    }
    ruling.isViolationStationary =
        !ruling.isFeasible() && isViolationStationary(m_evaluator, point, m_sizes, ruling.norm) &&
        // A method that stopped for another reason at a saddle of the violation has shown nothing about feasibility.
        (claim == Status::Infeasible || !lessInfeasibleNeighbour(m_evaluator, point, m_sizes, ruling.norm));
    return ruling.isViolationStationary || !ruling.contradicting.empty() ? Status::Infeasible : Status::Stalled;
}

} // namespace innerpath
