#include "core/judge/unboundedness.h"

#include "core/judge/feasibility.h"
#include "core/judge/valley.h"
#include "core/proof/feasible_box.h"

namespace innerpath {
namespace {

/// Where overflow or rounding ends the search sooner, this many powers of ten must have been seen.
constexpr double minDecades = 3.0;

/// The way to the singularity, if f behaves like ln t or −1/tᵖ here: slope/|curvature| is then about the distance t.
std::optional<Vector> stepToSingularity(Evaluator& evaluator, const Point& point, const Vector& lengths) {
    const Vector gradient = point.gradient.cwiseProduct(lengths);
    const double slope = gradient.stableNorm();
    const Vector uphill = (gradient / slope).cwiseProduct(lengths);
    Matrix hessian;
    evaluator.hessian(point.x, Vector::Zero(point.c.size()), hessian);
    const double curvature = uphill.dot(hessian * uphill);
    const double distance = std::isfinite(curvature) ? slope / -curvature : 1.0 / slope;
    return distance > 0.0 && distance < thresholds::singularityDistance && std::isfinite(slope)
               ? std::optional<Vector>(-distance * uphill)
               : std::nullopt;
}

/// Straight on from x, as far as the constraints allow.
bool improvesAlongRay(Evaluator& evaluator, const Vector& start, const Vector& x, const Vector& sizes) {
    IntervalEvaluator intervals(evaluator.problem().tape);
    const auto enclosureAt = [&intervals](const Point& point) {
        intervals.moveTo(point.x);
        // The constraints are met only to rounding, so a feasible point may lie that far off.
        const double shift = thresholds::rounding * point.gradient.cwiseAbs().dot(point.x.cwiseAbs());
        return widened(intervals.value(0), std::isfinite(shift) ? shift : 0.0);
    };
    std::optional<Point> here = restoreFeasibility(evaluator, x, sizes);
    if (!here) {
        return false;
    }
    const auto decadesOf = [&](const Vector& at) { return std::log10(maxNorm((at - start).cwiseQuotient(sizes))); };
    // Coordinates that have settled stay, or their small errors would be blown up.
    const Eigen::ArrayXd travelled = (here->x - start).cwiseQuotient(sizes).cwiseAbs();
    const Vector runs = (travelled >= std::min(1e3, std::sqrt(travelled.maxCoeff()))).cast<double>();
    const double firstDecades = decadesOf(here->x);
    Vector direction = here->x - start;
    double firstGain = 0.0;
    double stride = 9.0;
    for (int link = 0; link < 150 && decadesOf(here->x) < firstDecades + thresholds::decades; ++link) {
        const Vector ahead = here->x + stride * runs.cwiseProduct(direction);
        std::optional<Point> next = restoreFeasibility(evaluator, ahead, sizes);
        const double decades = next ? decadesOf(next->x) - decadesOf(here->x) : 0.0;
        if (!next && stride > 0.01) {
            stride *= 0.25;
            continue;
        }
        if (!next || !(decades > 0.05 * std::log10(1.0 + stride))) {
            // Either a constraint closes the way, or its numbers overflow there.
            return !evaluator.at(ahead).c.allFinite() && decadesOf(here->x) > 100.0;
        }
        const double gain =
            next->f == -infinity ? infinity : (enclosureAt(*here).lower - enclosureAt(*next).upper) / decades;
        if (!(gain > thresholds::keptGain * firstGain)) {
            return false;
        }
        firstGain = firstGain > 0.0 || std::isinf(gain) ? firstGain : gain;
        // The last link gives the direction, at the length of the whole way.
        direction = next->x - here->x;
        direction *= std::pow(10.0, decadesOf(next->x)) / maxNorm(direction.cwiseQuotient(sizes));
        here = std::move(next);
        stride = std::min(9.0, 1.5 * stride);
    }
    return decadesOf(here->x) >= firstDecades + minDecades;
}

/// In a valley any error of a ray climbs the sides in the end. So this follows the floor, from the start outwards,
/// until rounding hides it.
bool improvesAlongValley(Evaluator& evaluator, const Vector& start, const Vector& x, const Vector& sizes) {
    Index variable = 0;
    const double travelled = (x - start).cwiseQuotient(sizes).cwiseAbs().maxCoeff(&variable);
    Valley valley(evaluator, sizes, variable);
    const double level = evaluator.at(start).f;
    std::optional<FloorPoint> here;
    Vector direction = (x - start) / travelled;
    double lastGain = 0.0;
    int decades = 0; // in a row, with undiminished gains
    for (double distance = 1.0; distance < travelled * std::pow(10.0, thresholds::decades); distance *= 10.0) {
        const Vector ahead = here ? Vector(here->x + 0.9 * distance * direction) : Vector(start + distance * direction);
        std::optional<FloorPoint> next = valley.floorNear(ahead, here ? here->f.centre() : level);
        const Enclosure gain = here && next ? here->f - next->f : Enclosure();
        const double needed = std::max(thresholds::undiminishedGain * lastGain, std::numeric_limits<double>::min());
        if (gain.lower < needed && gain.upper >= needed && decades >= minDecades) {
            // Rounding hides the rest. No constraint may close the way.
            const std::optional<Point> farOut =
                restoreFeasibility(evaluator, ahead + 1e20 * distance * direction, sizes);
            return farOut && (farOut->x[variable] - start[variable]) / direction[variable] > 1e19 * distance;
        }
        decades = gain.lower >= needed ? decades + 1 : 0;
        if (decades == 0 && distance > 100.0 * travelled) {
            return false;
        }
        lastGain = decades > 0 ? gain.lower : 0.0;
        direction = here && next ? Vector((next->x - here->x) / (0.9 * distance)) : direction;
        here = std::move(next);
    }
    return decades >= minDecades;
}

} // namespace

bool improvesWithoutLimit(Evaluator& evaluator, const Vector& start, const Vector& x, const Vector& sizes) {
    // Far out, a violation can underflow, as that of exp(x) ≤ 0 does.
    IntervalEvaluator intervals(evaluator.problem().tape);
    Enclosures space(x.size(), Enclosure::all());
    const Enclosures ranges = feasibleRanges(evaluator.problem(), infinity);
    for (int pass = 0; pass < 3; ++pass) {
        if (!intervals.narrow(space, ranges)) {
            return false;
        }
    }
    return improvesAlongRay(evaluator, start, x, sizes) || improvesAlongValley(evaluator, start, x, sizes);
}

bool improvesIntoSingularity(Evaluator& evaluator, const Point& point, const Vector& sizes) {
    const Vector lengths = point.x.cwiseAbs().cwiseMax(sizes);
    std::optional<Vector> step = stepToSingularity(evaluator, point, lengths);
    if (!step) {
        return false;
    }
    // Each tenfold approach must have gained as much as the one before; for √t the gains shrink and f stays bounded.
    Point probe;
    std::array<double, 3> values{};
    for (std::size_t i = 0; i < values.size(); ++i) {
        probe.x = point.x - std::pow(10.0, static_cast<double>(i) + 2.0) * *step;
        evaluator.values(probe);
        values[i] = probe.f;
    }
    const double farGain = values[2] - values[1];
    if (!(farGain > 0.0 && values[1] - values[0] >= thresholds::undiminishedGain * farGain)) {
        return false;
    }
    // No constraint may stop the rest of the way, and no small constant, as in ln(t + 1e-12).
    probe = point;
    for (int approach = 0; approach < 100 && step; ++approach) {
        const Vector closer = probe.x + 0.9 * *step;
        if ((step->array().abs() <= 1e-14 * probe.x.array().abs()).all() || !std::isfinite(evaluator.at(closer).f)) {
            break;
        }
        probe = evaluator.at(closer);
        step = stepToSingularity(evaluator, probe, lengths);
        if (!unmetConstraints(evaluator, probe, Vector::Zero(sizes.size()), thresholds::rounding).empty() ||
            (!step && probe.gradient.allFinite())) {
            return false;
        }
    }
    return true;
}

} // namespace innerpath
