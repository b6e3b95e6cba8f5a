#include "core/proof/kkt_points.h"

#include "core/proof/feasible_box.h"
#include "core/proof/fritz_john.h"
#include "core/text/numbers.h"

namespace innerpath {
namespace {

using Zero = BoxSearchResult::Zero;

double shownValue(const Enclosure& enclosure) {
    return enclosure.contains(0.0) ? 0.0 : enclosure.centre();
}

Vector shownValues(const Enclosures& box) {
    return Vector::NullaryExpr(std::ssize(box), [&box](Index j) { return shownValue(box[j]); });
}

/// The constraints in doubt may be 0 at the point, and so cut away directions. That leaves a minimum or a maximum as it
/// is. A saddle stays one if it keeps a half-space of them: one such constraint, with an independent gradient.
KktPoint pointOf(const std::vector<const Zero*>& findings) {
    const auto hasClearSigns = [](const Zero* zero) {
        return std::ranges::find_first_of(zero->active, zero->box.inDoubt) == zero->active.end();
    };
    const auto clear = std::ranges::find_if(findings, hasClearSigns);
    if (clear == findings.end()) {
        return {findings.front()->box, PointKind::Undecided, false};
    }
    const KktBox& box = (*clear)->box;
    const auto addsTheDoubtful = [&](const Zero* other) {
        return other->active.size() > (*clear)->active.size() &&
               std::ranges::count(other->active, box.inDoubt.front()) > 0;
    };
    const bool isKept = box.kind != PointKind::Saddle || box.inDoubt.empty() ||
                        (box.inDoubt.size() == 1 && std::ranges::any_of(findings, addsTheDoubtful));
    return {box, isKept ? box.kind : PointKind::Undecided, box.inDoubt.empty()};
}

/// The number in the range that has the fewest digits.
double roundestIn(const Enclosure& range) {
    for (int digits = 1; digits < 17 && !range.contains(0.0); ++digits) {
        if (const double rounded = parseNumber(formatNumber(range.centre(), digits)).value_or(0.0);
            range.contains(rounded)) {
            return rounded;
        }
    }
    return shownValue(range);
}

/// Krawczyk's test fails at a flat point, such as the minimum of x⁴. In an exercise that is a round number.
std::optional<KktPoint> flatPointIn(const Problem& problem, const Enclosures& part) {
    KktBox box;
    for (const Enclosure& range : part) {
        box.x.push_back(encloseConstant(roundestIn(range)));
    }
    IntervalEvaluator evaluator(problem.tape);
    evaluator.moveTo(box.x);
    const Enclosures ranges = feasibleRanges(problem, infinity);
    IndexList active;
    for (Index function = 0; function < std::ssize(ranges); ++function) {
        if (evaluator.regularity(function) != Regularity::Smooth ||
            intersection(evaluator.value(function), ranges[function]).isEmpty()) {
            return std::nullopt;
        }
        if (function > 0 && evaluator.value(function).contains(0.0)) {
            active.push_back(function - 1);
        }
    }
    const FritzJohnTest test = testFritzJohn(problem, evaluator.jacobian(), active);
    if (test.isRuledOut || !test.multipliers) {
        return std::nullopt;
    }
    box.multipliers.resize(problem.constraints.size());
    for (std::size_t a = 0; a < active.size(); ++a) {
        box.multipliers[active[a]] = (*test.multipliers)[a];
    }
    box.objective = problem.objectiveSign() * evaluator.value(0);
    return KktPoint{std::move(box), PointKind::Undecided, false};
}

/// Adds the flat points, and drops the undecided boxes that agree with a point to six digits.
void settleSmallParts(const Problem& problem, KktPoints& found) {
    const Vector scales = scalesOf(found.region);
    const auto liesWithin = [&scales](const Enclosures& box, const Vector& x, double fraction) {
        for (Index j = 0; j < x.size(); ++j) {
            if (!((box[j] - Enclosure::of(x[j])).maxAbs() <=
                  fraction * (std::abs(x[j]) + 0.1 * std::min(1.0, scales[j])))) {
                return false;
            }
        }
        return true;
    };
    for (const Enclosures& part : found.undecidedParts()) {
        const auto isInPart = [&part](const KktPoint& point) { return overlap(point.box.x, part); };
        if (!liesWithin(part, centreOf(part), 0.01)) {
            continue;
        }
        if (std::optional<KktPoint> flat = flatPointIn(problem, part);
            flat && std::ranges::none_of(found.points, isInPart)) {
            found.points.push_back(std::move(*flat));
        }
        if (const auto point = std::ranges::find_if(found.points, isInPart); point != found.points.end()) {
            std::erase_if(found.undecided,
                          [&, x = point->x()](const Enclosures& box) { return liesWithin(box, x, 1e-6); });
        }
    }
}

} // namespace

Vector KktPoint::x() const {
    return shownValues(box.x);
}

Vector KktPoint::multipliers() const {
    return shownValues(box.multipliers);
}

double KktPoint::objective() const {
    return shownValue(box.objective);
}

std::vector<Enclosures> KktPoints::undecidedParts() const {
    std::vector<Enclosures> parts;
    const Vector scales = isComplete() ? Vector() : scalesOf(region);
    for (Enclosures joined : undecided) {
        // Boxes that were contracted leave gaps between them.
        const auto isBeside = [&](const Enclosures& part) {
            Enclosures reach = joined;
            for (std::size_t j = 0; j < reach.size(); ++j) {
                reach[j] = widened(reach[j], 1e-3 * scales[static_cast<Index>(j)]);
            }
            return overlap(reach, part);
        };
        for (auto part = std::ranges::find_if(parts, isBeside); part != parts.end();
             part = std::ranges::find_if(parts, isBeside)) {
            std::ranges::transform(joined, *part, joined.begin(), hull);
            parts.erase(part);
        }
        parts.push_back(std::move(joined));
    }
    return parts;
}

KktPoints findKktPoints(const Problem& problem, const BoxSearchRequest& request, const CancelToken& cancel) {
    BoxSearchResult result = searchBoxes(problem, request, cancel);
    std::vector<std::vector<const Zero*>> groups;
    for (const Zero& zero : result.zeros) {
        const auto same = std::ranges::find_if(groups, [&zero](const std::vector<const Zero*>& group) {
            return overlap(group.front()->box.x, zero.box.x);
        });
        (same == groups.end() ? groups.emplace_back() : *same).push_back(&zero);
    }
    KktPoints found{request.region, false, {}, std::move(result.undecided), result.isOutOfBudget};
    std::ranges::transform(groups, std::back_inserter(found.points), pointOf);
    settleSmallParts(problem, found);
    // Twins differ in f by rounding alone, so f counts only to the digits of a float.
    std::ranges::stable_sort(found.points, {}, [&problem](const KktPoint& point) {
        const Vector x = point.x();
        return std::pair(static_cast<float>(std::clamp(problem.objectiveSign() * point.objective(), -1e38, 1e38)),
                         std::vector<double>(x.begin(), x.end()));
    });
    return found;
}

KktPoints findKktPoints(const Problem& problem, const std::vector<Interval>& view, const CancelToken& cancel) {
    const Index budget = problem.variableCount() < 3 ? 1'000'000 : 3'000'000;
    std::optional<Enclosures> region = encloseFeasibleSet(problem);
    if (!region) {
        return {{}, true, {}, {}};
    }
    const bool isBounded = isBoundedBox(*region);
    for (std::size_t j = 0; !isBounded && j < view.size(); ++j) {
        (*region)[j] = {view[j].lower, view[j].upper};
    }
    KktPoints found = findKktPoints(problem, {BoxSearchRequest::Goal::AllKktPoints, *region, infinity, budget}, cancel);
    found.holdsFeasibleSet = isBounded;
    return found;
}

} // namespace innerpath
