#include "core/judge/judge.h"

#include "core/judge/feasibility.h"
#include "core/judge/local_shape.h"
#include "core/judge/unboundedness.h"
#include "core/problem/natural_units.h"

namespace innerpath {
namespace {

/// Beside a cusp, a violation of 1e-12 is still a distance of 1e-4. So a Fritz John point is as feasible as a regular
/// one is near its limit.
constexpr double metShareAtCusp = 1e-3;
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
    if (ruling.nearness.kind < Nearness::Kind::NoMultipliers) {
        ruling.unmet = unmetConstraints(m_evaluator, point, m_sizes);
    }
    ruling.hasDiverged = claim == Status::Unbounded && (!ruling.isFeasible() || point.f >= m_evaluator.at(m_start).f);
    ruling.status = claim == Status::NotApplicable ? claim : statusOf(ruling, point, multipliers);
    return ruling;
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
        ruling.isAtSingularity = ruling.isFeasible() && improvesIntoSingularity(m_evaluator, point, m_sizes);
        if (ruling.isAtSingularity ||
            (claim == Status::Unbounded && improvesWithoutLimit(m_evaluator, m_start, point.x, m_sizes))) {
            return Status::Unbounded;
        }
    }
    if (claim == Status::IterationLimit || claim == Status::EvaluationError || claim == Status::NoInterior) {
        return claim;
    }
    if (!ruling.nearness.isNear() && ruling.contradicting.empty() &&
        maxNorm(point.x.cwiseQuotient(m_sizes)) < runAwayFactor &&
        unmetConstraints(m_evaluator, point, m_sizes, metShareAtCusp).empty()) {
        const bool diverges = ruling.nearness.kind == Nearness::Kind::NoMultipliers;
        ruling.cancelling =
            cancellingConstraints(m_evaluator, point, diverges ? ruling.nearness.multipliers : multipliers, m_sizes);
        if (!ruling.cancelling.empty()) {
            ruling.unmet.clear();
            return Status::Degenerate;
        }
    }
    ruling.isViolationStationary =
        !ruling.isFeasible() && isViolationStationary(m_evaluator, point, m_sizes, ruling.norm) &&
        // A method that stopped for another reason at a saddle of the violation has shown nothing about feasibility.
        (claim == Status::Infeasible || !lessInfeasibleNeighbour(m_evaluator, point, m_sizes, ruling.norm));
    return ruling.isViolationStationary || !ruling.contradicting.empty() ? Status::Infeasible : Status::Stalled;
}

} // namespace innerpath
