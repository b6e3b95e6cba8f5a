#include "core/judge/valley.h"

#include "core/judge/feasibility.h"
#include "core/judge/optimality.h"

#include <utility>

namespace innerpath {

Valley::Valley(Evaluator& evaluator, const Vector& sizes, Index variable)
    : m_evaluator(evaluator), m_intervals(evaluator.problem().tape), m_sizes(sizes), m_variable(variable),
      m_passesLeft(8 +
                   2'000'000 /
                       (sizes.size() * sizes.size() * (sizes.size() + evaluator.problem().constraintCount()) + 2000)) {}

Enclosure Valley::lagrangianAt(const Vector& x, const KktStep& step) {
    m_intervals.moveTo(x);
    Enclosure lagrangian = m_intervals.value(0);
    for (const Index i : step.binding) {
        lagrangian += -step.multipliers[i] * m_intervals.value(i + 1);
    }
    return lagrangian.isEmpty() ? Enclosure::all() : lagrangian;
}

std::optional<FloorPoint> Valley::floorNear(const Vector& x, double level) {
    constexpr int maxSteps = 40;
    constexpr double settledFraction = 1e-4;
    constexpr double gainsToCome = 10.0; // times the next step's, where the steps shrink slowly
    Point point = m_evaluator.at(x);
    double lastViolation = infinity;
    int setbacks = 0; // in the violation; with the variable fixed, no point may be feasible
    for (int count = 0; count < maxSteps && std::isfinite(point.f) && m_passesLeft > 0; ++count) {
        std::optional<KktStep> next = stepTowardsKktPoint(m_evaluator, point, m_sizes, m_variable);
        if (!next) {
            break;
        }
        m_passesLeft -= next->passes;
        const Vector lengths = point.x.cwiseAbs() + 1e-3 * m_sizes;
        const double noise = thresholds::noise * thresholds::noise * next->gradientTerms.dot(lengths) +
                             machineEpsilon * next->multipliers.cwiseAbs().dot(termSizes(point, lengths));
        const double gain = std::abs(point.lagrangianGradient(next->multipliers).dot(next->step)) +
                            next->multipliers.cwiseAbs().dot(point.c.cwiseAbs());
        const double violation = maxNorm(
            violatedParts(m_evaluator.problem(), point.c).cwiseQuotient(termSizes(point, lengths).cwiseMax(1e-290)));
        const bool isFeasible = violation <= thresholds::rounding;
        const Enclosure lagrangian = isFeasible ? lagrangianAt(point.x, *next) : Enclosure();
        if (isFeasible && gain <= noise + lagrangian.width() + settledFraction * std::abs(point.f - level)) {
            std::ranges::sort(next->binding);
            return FloorPoint{point.x, widened(lagrangian, gainsToCome * (gain + noise)), next->binding};
        }
        setbacks += !isFeasible && violation >= std::exchange(lastViolation, violation) ? 1 : 0;
        if (setbacks > 2 || maxNorm(next->step.cwiseQuotient(lengths)) <= machineEpsilon) {
            break;
        }
        point = m_evaluator.at(point.x + next->step);
    }
    return std::nullopt;
}

std::optional<FloorPoint> Valley::floorBeside(const FloorPoint& from, const Vector& move, double level) {
    std::optional<FloorPoint> there = floorNear(from.x + move, level);
    return there && there->binding == from.binding ? there : std::nullopt;
}

bool Valley::fallsFrom(const FloorPoint& centre, const Vector& move) {
    const auto fallOver = [&](double fraction) {
        const std::optional<FloorPoint> there = floorBeside(centre, fraction * move, centre.f.centre());
        return there ? centre.f.lower - there->f.upper : 0.0;
    };
    const double fall = fallOver(1.0);
    return fall > 0.0 && fallOver(0.1) >= thresholds::fallOfSlope * fall;
}

/// Finds where a level floor first changes clearly. From a true end it changes like a power of the distance, and the
/// logarithm of that is concave. On a tail such as exp(−x) or 1/x it is not.
bool Valley::isTailOfSlope(const FloorPoint& centre, Vector direction) {
    const double farthest = 32.0 * std::max(1.0, m_sizes[m_variable] / std::abs(direction[m_variable]));
    constexpr int maxProbes = 80; // enough to halve the way down to its last bit
    const double clear = 1e3 * centre.f.width();
    FloorPoint level = centre;
    Interval distances{0.0, infinity}; // of the last level point, and of the first other one
    std::optional<FloorPoint> there;
    bool endsLevel = false; // at another constraint, with no change on the way
    const auto changeAt = [&](double distance) {
        there = floorNear(level.x + (distance - distances.lower) * direction, centre.f.centre());
        // An enclosure that is too wide to show a clear change does not show a level floor either.
        const bool isKnown = there && (there->f.width() <= clear || (there->f - centre.f).minAbs() > clear);
        const double difference = isKnown ? (there->f - centre.f).minAbs() : infinity;
        if (there && there->binding != level.binding) {
            endsLevel = difference <= clear;
            return infinity;
        }
        return difference;
    };
    double foot = 0.0;
    double change = 0.0;
    for (int probe = 0; !(change > clear && change < 10.0 * clear); ++probe) {
        if (probe == maxProbes || distances.lower >= farthest || endsLevel) {
            return false;
        }
        if (std::isinf(distances.upper)) {
            foot = std::max({0.5, 4.0 * distances.lower, probe > 0 ? 1e-4 * farthest : 0.0});
        } else {
            foot = distances.lower > 0.0 ? std::sqrt(distances.lower * distances.upper) : 0.5 * distances.upper;
        }
        change = changeAt(foot);
        if (change > clear) {
            distances.upper = foot;
        } else if (there) {
            direction = (there->x - level.x) / (foot - distances.lower);
            distances.lower = foot;
            level = *there;
        }
    }
    double stride = 1e-3 * distances.width();
    for (int probe = 0; probe < maxProbes && changeAt(foot + stride) > 10.0 * change; ++probe) {
        stride *= 0.25;
    }
    for (int probe = 0; probe < maxProbes && changeAt(foot + stride) < 1.5 * change; ++probe) {
        stride *= 1.3;
    }
    const double first = std::log(changeAt(foot + stride) / change);
    const double both = std::log(changeAt(foot + 2.0 * stride) / change);
    return first > std::log(1.5) && std::isfinite(both) &&
           both > thresholds::maxOrder * std::log1p(2.0 * std::expm1(first / thresholds::maxOrder));
}

bool Valley::doStepsPersistFrom(const Vector& start) {
    Vector x = start;
    KktStep last;
    for (int count = 0; count < 3; ++count) {
        std::optional<KktStep> next = stepTowardsKktPoint(m_evaluator, m_evaluator.at(x), m_sizes);
        if (!next || (count > 0 && !(next->step[m_variable] / last.step[m_variable] > thresholds::slowestRatio))) {
            return false;
        }
        last = std::move(*next);
        x += last.step;
    }
    // On constraints that are nearly dependent, rounding can make such steps too. Those gain nothing.
    return last.binding.empty() || lagrangianAt(x, last).upper < lagrangianAt(start, last).lower;
}

bool Valley::slopesAt(const FloorPoint& centre, const Vector& direction) {
    const auto isWayDownClosed = [&](const Vector& side) {
        const std::optional<FloorPoint> there = floorNear(centre.x + 0.5 * side, centre.f.centre());
        return there ? there->f.lower > centre.f.upper : !floorBeside(centre, 1e-3 * side, centre.f.centre());
    };
    const std::array<Vector, 2> sides = {direction, -direction};
    const std::array isClosed = {isWayDownClosed(sides[0]), isWayDownClosed(sides[1])};
    for (std::size_t side = 0; side < 2 && !(isClosed[0] && isClosed[1]); ++side) {
        if ((!isClosed[side] && (fallsFrom(centre, 0.5 * sides[side]) || fallsFrom(centre, 0.05 * sides[side]))) ||
            isTailOfSlope(centre, sides[side])) {
            return true;
        }
    }
    return false;
}

} // namespace innerpath
