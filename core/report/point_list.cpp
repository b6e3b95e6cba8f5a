#include "core/report/point_list.h"

#include "core/report/answer_card.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace innerpath {
namespace {

/// "0 ≤ x ≤ 1, y ≈ 2".
std::string describeBox(const Problem& problem, const Enclosures& box, const Enclosures& region) {
    std::vector<std::string> ranges;
    for (std::size_t j = 0; j < box.size(); ++j) {
        const double negligible = 1e-4 * scalesOf(region)[static_cast<Index>(j)];
        const auto shown = [negligible](double value) {
            return formatCoordinate(std::abs(value) <= negligible ? 0.0 : value, 4);
        };
        const std::string& name = problem.variables[j];
        ranges.push_back(box[j].width() <= negligible || shown(box[j].lower) == shown(box[j].upper)
                             ? name + " ≈ " + shown(box[j].centre())
                             : shown(box[j].lower) + " ≤ " + name + " ≤ " + shown(box[j].upper));
    }
    return join(ranges, ", ");
}

std::string summaryOf(const Problem& problem, const KktPoints& found) {
    if (found.region.empty()) {
        return "There are none, since no point meets the constraints and gives f a value.";
    }
    const std::string count =
        found.points.empty() ? "no KKT point" : formatCount(std::ssize(found.points), "KKT point");
    const std::string place = found.holdsFeasibleSet ? "the problem" : "the view";
    const std::string claim = found.isComplete() ? "It is proved that " + place + " has " + count +
                                                       (found.points.empty() ? "." : ", and no more.")
                                                 : "The search found " + count + ", but " + place + " may have more.";
    return found.holdsFeasibleSet
               ? claim
               : claim + " The feasible set is not shown to be bounded, so only this was searched: " +
                     describeBox(problem, found.region, found.region) + ".";
}

PointList::Row rowOf(const Problem& problem, const KktPoint& point, const std::string& lambda) {
    const std::string kind(kindName(problem, point.kind));
    const std::string name = point.kind == PointKind::Undecided
                                 ? "Kind undecided"
                                 : (point.kind == PointKind::Saddle ? "Saddle" : "Local " + kind);
    const Vector multipliers = point.multipliers();
    std::vector<std::string> terms;
    for (Index i = 0; i < multipliers.size(); ++i) {
        if (multipliers[i] != 0.0) {
            terms.push_back(withSubscript(lambda, i) + " = " + formatNumber(multipliers[i], 6));
        }
    }
    const bool hasZeros = std::ssize(terms) < multipliers.size();
    const std::string zeros = terms.empty() ? "all " + lambda + " = 0" : "the other " + lambda + " = 0";
    if (hasZeros) {
        terms.push_back(zeros);
    }
    return {name + ", f = " + formatNumber(point.objective(), 7),
            "at " + formatPoint(point.x()) + (terms.empty() ? "" : ", with " + listInWords(terms)) +
                (point.isProved ? "" : "; checked to within rounding")};
}

std::string undecidedOf(const Problem& problem, const KktPoints& found) {
    constexpr std::size_t maxNamed = 4;
    const std::vector<Enclosures> parts = found.undecidedParts();
    std::vector<std::string> places;
    for (std::size_t i = 0; i < std::min(parts.size(), maxNamed); ++i) {
        places.push_back(describeBox(problem, parts[i], found.region));
    }
    if (parts.size() > maxNamed) {
        places.push_back("and " + formatCount(std::ssize(parts) - Index{maxNamed}, "other place"));
    }
    return parts.empty() ? ""
                         : "Undecided: " + join(places, "; ") + ". " +
                               (found.isOutOfBudget
                                    ? "The search reached its limit, as it does on a curve of KKT points."
                                    : "That happens at a kink, a cusp, a very flat point, or the edge of a domain.");
}

} // namespace

PointList listOf(const Run& run, const KktPoints& found) {
    const Problem& problem = run.problem();
    const std::string lambda = Notation(run).label("λ");
    PointList list{summaryOf(problem, found), {}, undecidedOf(problem, found)};
    for (const KktPoint& point : found.points) {
        list.rows.push_back(rowOf(problem, point, lambda));
    }
    return list;
}

Sheet sheetOf(const PointList& list) {
    using Kind = SheetLine::Kind;
    Sheet sheet = {{Kind::Heading, "All KKT points"}, {Kind::Words, list.summary}};
    for (const PointList::Row& row : list.rows) {
        sheet.push_back({Kind::Words, row.title + " " + row.details});
    }
    if (!list.undecided.empty()) {
        sheet.push_back({Kind::Words, list.undecided});
    }
    return sheet;
}

} // namespace innerpath
