#include "ui/figures/kkt_point_painter.h"

#include "ui/style/controls.h"
#include "ui/style/glyphs.h"

#include <set>

namespace innerpath {
namespace {

QColor colourOfUndecided(const Theme& theme) {
    return withOpacity(theme.warning, 0.55);
}

QPen penOfRegion(const Theme& theme) {
    return roundPen(theme.muted, 1.2 * theme.scale, Qt::DashLine);
}

bool hasRegionToShow(const Frame& frame) {
    return frame.kktPoints() != nullptr && !frame.kktPoints()->holdsFeasibleSet && frame.problem().variableCount() > 1;
}

/// A star says more, and the two shapes together read as neither.
bool isUnderStar(const Canvas& canvas, const Frame& frame, const QPointF& centre) {
    const auto isHere = [&](const Vector& x) { return QLineF(canvas.at(x), centre).length() < 2.0; };
    return (frame.betterPoint() != nullptr && isHere(*frame.betterPoint())) ||
           std::ranges::any_of(frame.shownRuns(), [&](std::size_t run) {
               const Verdict& verdict = frame.solution().runs[run]->verdict;
               return frame.showsVerdict() && verdict.status == Status::Optimal && isHere(verdict.x);
           });
}

/// A dot per few pixels. There can be many thousands of boxes, nearly all smaller than that.
void drawUndecided(Canvas& canvas, const KktPoints& found) {
    constexpr std::size_t maxBoxes = 3000;
    const double radius = 3.5 * canvas.unit();
    std::set<std::pair<int, int>> drawn;
    for (std::size_t i = 0; i < found.undecided.size(); i += 1 + found.undecided.size() / maxBoxes) {
        const QPointF centre = canvas.at(centreOf(found.undecided[i]));
        if (canvas.shows(centre) && drawn.emplace(qRound(centre.x() / radius), qRound(centre.y() / radius)).second) {
            canvas.dot(centre, radius, colourOfUndecided(canvas.theme()));
        }
    }
}

} // namespace

void drawKktPoints(Canvas& canvas, const Frame& frame) {
    const KktPoints* const found = frame.kktPoints();
    if (found == nullptr) {
        return;
    }
    drawUndecided(canvas, *found);
    const double size = found->points.size() > 40 ? 0.6 : 1.0;
    for (const KktPoint& point : found->points) {
        if (const QPointF centre = canvas.at(point.x()); canvas.shows(centre) && !isUnderStar(canvas, frame, centre)) {
            drawKktPointMark(canvas.painter(), centre, kindName(frame.problem(), point.kind), canvas.theme().ink,
                             canvas.theme(), size);
            canvas.avoid(centre, 9.0 * size);
        }
    }
}

void drawSearchedRegion(Canvas& canvas, const Frame& frame) {
    if (!hasRegionToShow(frame)) {
        return;
    }
    const Enclosures& region = frame.kktPoints()->region;
    const ViewState& view = frame.view();
    QPolygonF outline;
    Vector corner = centreOf(region);
    for (const int turn : {0, 1, 3, 2, 0}) {
        corner[view.horizontal] = turn % 2 == 0 ? region[view.horizontal].lower : region[view.horizontal].upper;
        corner[view.vertical] = turn / 2 == 0 ? region[view.vertical].lower : region[view.vertical].upper;
        outline << canvas.at(corner);
    }
    canvas.polyline(outline, penOfRegion(canvas.theme()));
}

void addKktPointsToLegend(std::vector<LegendEntry>& entries, const Frame& frame, const Theme& theme, bool hasRegion) {
    const KktPoints* const found = frame.kktPoints();
    if (found == nullptr) {
        return;
    }
    for (const PointKind kind : {PointKind::Minimum, PointKind::Maximum, PointKind::Saddle, PointKind::Undecided}) {
        if (std::ranges::count(found->points, kind, &KktPoint::kind) > 0) {
            const std::string_view name = kindName(frame.problem(), kind);
            entries.push_back({kind == PointKind::Undecided ? "KKT point" : toQt(name),
                               [name, theme](QPainter& painter, const QRectF& box) {
                                   drawKktPointMark(painter, box.center(), name, theme.ink, theme, 0.8);
                               }});
        }
    }
    if (!found->isComplete()) {
        entries.push_back(LegendEntry::patch("undecided", colourOfUndecided(theme)));
    }
    if (hasRegion && hasRegionToShow(frame)) {
        entries.push_back(LegendEntry::line("searched", penOfRegion(theme)));
    }
}

} // namespace innerpath
