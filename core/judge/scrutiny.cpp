#include "core/judge/scrutiny.h"

#include "core/judge/contact.h"
#include "core/judge/local_shape.h"
#include "core/judge/thresholds.h"
#include "core/proof/fritz_john.h"
#include "core/proof/interval_evaluator.h"

namespace innerpath {
namespace {

/// Then no slope can fade away.
bool isLinearAt(const Problem& problem, const Nearness& nearness) {
    return problem.graph.isConstant(problem.objective) ||
           (problem.hasAffineObjective &&
            std::ranges::all_of(nearness.binding, [&problem](Index i) { return problem.constraints[i].isAffine; }));
}

/// So far from the start that all that f has gained on the way has few sure digits.
bool isLostInRounding(Evaluator& evaluator, const Point& point, const Vector& start, const Ruling& ruling,
                      const Enclosure& objective) {
    const double error = objective.width() + thresholds::noise * thresholds::noise * ruling.nearness.variation;
    return maxNorm(point.x.cwiseQuotient(ruling.sizes)) >= thresholds::runAway &&
           error > thresholds::blurredSlope * std::abs(point.f - evaluator.at(start).f);
}

/// As that of √x is at the bound x ≥ 0: it has no bound on the way to the limit, and grows along it.
bool isSlopeInfinite(Evaluator& evaluator, const Point& point, const Nearness& nearness) {
    Enclosures way = pointBox(point.x);
    for (Index j = 0; j < point.x.size(); ++j) {
        way[j] = hull(way[j], widened(Enclosure::of(nearness.limit[j]), thresholds::noise * std::abs(point.x[j])));
    }
    IntervalEvaluator intervals(evaluator.problem().tape);
    intervals.moveTo(way);
    Enclosures weights(point.c.size() + 1);
    weights[0] = Enclosure::of(1.0);
    if (intervals.regularity(0) == Regularity::Smooth || isBoundedBox(intervals.gradient(weights))) {
        return false;
    }
    const Point nearer = evaluator.at(nearness.limit + 1e-3 * (point.x - nearness.limit));
    return maxNorm(nearer.gradient) > thresholds::multiplierGrowth * maxNorm(point.gradient);
}

/// A near point claims a KKT point within the distance d of its limit, where dᵖ is the allowed error.
bool isKktPointRuledOut(const Problem& problem, const Point& point, const Ruling& ruling, double tolerance) {
    constexpr Index maxVariables = 5; // the test expands determinants
    if (point.x.size() > maxVariables) {
        return false;
    }
    const Nearness& nearness = ruling.nearness;
    const double allowed = thresholds::leeway * std::max(tolerance, thresholds::usefulTolerances.lower);
    const Vector radii = std::pow(allowed, 1.0 / nearness.order) * nearness.lengths +
                         (point.x - nearness.limit).cwiseAbs() + thresholds::negligibleStep * ruling.sizes;
    Enclosures box = pointBox(nearness.limit);
    std::ranges::transform(box, radii, box.begin(), widened);
    IntervalEvaluator intervals(problem.tape);
    intervals.moveTo(box);
    IndexList maybeActive;
    for (Index function = 0; function <= problem.constraintCount(); ++function) {
        if (intervals.regularity(function) != Regularity::Smooth) {
            return false;
        }
        if (function > 0 && intervals.value(function).contains(0.0)) {
            maybeActive.push_back(function - 1);
        }
    }
    return testFritzJohn(problem, intervals.jacobian(), maybeActive).isRuledOut;
}

} // namespace

IndexList suspectVariables(const Nearness& nearness, const EnclosedResiduals& residuals, const Vector& x,
                           const Vector& start) {
    IndexList suspects = nearness.unresolved;
    for (Index j = 0; j < x.size(); ++j) {
        const Enclosure& slope = residuals.lagrangianGradient[j];
        const bool isBlurred =
            slope.width() > thresholds::blurredSlope * (nearness.gradientTerms[j] + slope.minAbs()) + 1e-290;
        const double step = std::abs(nearness.step[j]);
        const double travel = std::abs(x[j] - start[j]);
        // A longer step has been followed by others already.
        const bool isStillMoving = step > thresholds::stepOfTravel * travel && 2.0 * step < travel &&
                                   step <= thresholds::negligibleStep * std::abs(x[j]);
        if (isBlurred || isStillMoving) {
            suspects.push_back(j);
        }
    }
    return suspects;
}

void scrutinise(Evaluator& evaluator, const Point& point, const Vector& multipliers, const Vector& start,
                double tolerance, Ruling& ruling) {
    using Kind = Nearness::Kind;
    const Problem& problem = evaluator.problem();
    Nearness& nearness = ruling.nearness;
    const EnclosedResiduals residuals = encloseResiduals(problem, point.x, multipliers);
    const Optimality worst = measureOptimality(problem, point, multipliers, thresholds::leeway * tolerance, residuals);
    ruling.roundingOfError = std::max(0.0, worst.kktError - ruling.optimality.kktError);
    const bool isUncertain = ruling.optimality.isOptimal && !worst.isOptimal;

    const IndexList suspects = suspectVariables(nearness, residuals, point.x, start);
    const bool maySlope = (nearness.isFlat || !suspects.empty()) && !isLinearAt(problem, nearness);
    const Index sloping = maySlope ? slopingVariable(evaluator, point, nearness, ruling.sizes, suspects) : noIndex;
    const bool isSteep = nearness.multipliersRise && isSlopeInfinite(evaluator, point, nearness);
    Kind kind = nearness.kind;
    if (problem.hasKinks && isAtJump(problem, nearness.limit, ruling.sizes)) {
        kind = Kind::Jump;
    } else if (isSteep || !areMultipliersBounded(evaluator, point, multipliers, ruling.sizes)) {
        kind = Kind::NoMultipliers;
    } else if (sloping != noIndex) {
        kind = Kind::Sloped;
    } else if (residuals.isNearOverflow ||
               (maySlope && isLostInRounding(evaluator, point, start, ruling, residuals.objective))) {
        kind = Kind::Blurred;
    } else if (maySlope && isKktPointRuledOut(problem, point, ruling, tolerance)) {
        kind = Kind::RuledOut;
    }
    if ((isUncertain || kind != nearness.kind) && !proveLimit(problem, nearness).proof) {
        ruling.isSlopeInfinite = isSteep;
        ruling.isErrorUncertain = isUncertain;
        ruling.optimality.isOptimal = ruling.optimality.isOptimal && !isUncertain;
        nearness.kind = kind;
        nearness.variable = sloping;
    }
}

} // namespace innerpath
