#include "ui/figures/curve_painter.h"

#include "core/text/strings.h"
#include "ui/style/controls.h"
#include "ui/style/glyphs.h"

#include <QPainterPath>

namespace innerpath {
namespace {

using Kind = Curve::Kind;

/// With more curves than this, numbers on all of them would hide the picture.
constexpr std::size_t maxNumberedCurves = 16;

QString labelOf(const Curve& curve) {
    switch (curve.kind) {
    case Kind::Inequality:
    case Kind::Equality: return toQt(typographic(curve.label));
    case Kind::ShiftedBoundary: return QStringLiteral("shifted barrier of (%1)").arg(curve.constraint + 1);
    case Kind::Linearised: return QStringLiteral("(%1) linearised").arg(curve.constraint + 1);
    default: return toQt(curve.label);
    }
}

/// What belongs to the step at the cursor is labelled first, and what its number already names last.
int urgencyOf(Kind kind) {
    constexpr std::array order = {
        Kind::Linearised,      Kind::Level, Kind::Band,   Kind::Starts,     Kind::Equality,  Kind::EarlierContour,
        Kind::ShiftedBoundary, Kind::Label, Kind::Region, Kind::Annotation, Kind::Inequality};
    return static_cast<int>(std::ranges::find(order, kind) - order.begin());
}

} // namespace

CurvePainter::CurvePainter(Canvas& canvas, const Frame& frame, std::span<const Curve> curves, Index lit,
                           ToPixels toPixels)
    : m_canvas(canvas), m_frame(frame), m_curves(curves), m_lit(lit), m_toPixels(std::move(toPixels)),
      m_active(frame.activeConstraints()) {
    for (const Curve& curve : curves) {
        std::ranges::transform(curve.lines, std::back_inserter(m_pixels.emplace_back()), m_toPixels);
    }
}

QColor CurvePainter::colourOf(const Curve& curve) const {
    const bool isColoured = curve.constraint != noIndex &&
                            (curve.constraint == m_lit || std::ranges::binary_search(m_active, curve.constraint));
    return isColoured ? m_canvas.theme().constraintColour(curve.constraint) : m_canvas.theme().ink;
}

QPen CurvePainter::penOf(const Curve& curve) const {
    const Theme& theme = m_canvas.theme();
    const double unit = theme.scale;
    switch (curve.kind) {
    case Kind::Inequality: return roundPen(colourOf(curve), 1.0 * unit);
    case Kind::Equality: return roundPen(colourOf(curve), (m_frame.problem().inequalities.empty() ? 2.8 : 2.0) * unit);
    case Kind::FeasibleArc: return roundPen(colourOf(curve), 4.2 * unit);
    case Kind::ShiftedBoundary: return roundPen(colourOf(curve), 1.2 * unit, Qt::DashLine);
    case Kind::Linearised: return roundPen(colourOf(curve), 1.4 * unit, Qt::DashDotLine);
    case Kind::Level: return roundPen(theme.arrows[2], 1.6 * unit, Qt::DashLine);
    case Kind::EarlierContour: return roundPen(theme.accent, 1.4 * unit, Qt::DashLine);
    case Kind::ObjectiveLevel:
    case Kind::MovedContour: return roundPen(theme.accent, 1.9 * unit);
    case Kind::Band: return roundPen(theme.warning, 0.8 * unit);
    default: return roundPen(theme.annotation, 1.6 * unit, Qt::DotLine);
    }
}

/// What an author has drawn often tells the outcome.
bool CurvePainter::isWithheld(const Curve& curve) const {
    const bool isOfRun = curve.kind == Kind::EarlierContour || curve.kind == Kind::MovedContour;
    return (isOfRun ? m_frame.view().withholdsOutcome : !m_frame.showsVerdict()) && curve.constraint == noIndex &&
           !curve.isConstraint() && curve.kind != Kind::ObjectiveLevel;
}

void CurvePainter::fillRegion(const std::vector<Polyline>& outlines, const QColor& colour) const {
    const QRectF& area = m_canvas.area();
    QPainterPath path;
    for (const Polyline& outline : outlines) {
        QPolygonF pixels = m_toPixels(outline);
        for (QPointF& pixel : pixels) { // matters only while an outline of an earlier window is still shown
            pixel = {std::clamp(pixel.x(), area.left(), area.right()),
                     std::clamp(pixel.y(), area.top(), area.bottom())};
        }
        path.addPolygon(pixels);
    }
    m_canvas.painter().fillPath(path, colour);
}

void CurvePainter::draw() const {
    const Theme& theme = m_canvas.theme();
    const double edgeWidth = (m_frame.problem().equalities.empty() ? 2.4 : 1.6) * theme.scale;
    for (const Curve& curve : m_curves) {
        if (isWithheld(curve)) {
            continue;
        }
        const QPen pen = penOf(curve);
        if (curve.isRegion()) {
            fillRegion(curve.lines, withOpacity(curve.kind == Kind::Band ? theme.solution : pen.color(),
                                                curve.kind == Kind::Starts ? 0.24 : 0.12));
        }
        const bool isShifted = curve.kind == Kind::ShiftedBoundary;
        QPen beyondEdges = isShifted ? roundPen(withOpacity(pen.color(), 0.45), theme.scale, Qt::DashLine) : pen;
        if ((isShifted || curve.kind == Kind::Inequality) && m_frame.problem().inequalities.size() == 1) {
            beyondEdges = Qt::NoPen; // there is nothing but edge
        }
        for (const QPolygonF& pixels : m_pixels[&curve - m_curves.data()]) {
            if (curve.constraint == m_lit && m_lit != noIndex && !curve.isRegion()) {
                m_canvas.polyline(pixels, roundPen(withOpacity(theme.highlight, 0.8), 8.0 * theme.scale));
            }
            if (curve.isConstraint() && m_frame.isInConflict(curve.constraint)) {
                m_canvas.polyline(pixels, conflictPen(theme));
            }
            if (curve.kind == Kind::Annotation) { // shows even on top of a constraint
                m_canvas.polyline(pixels, roundPen(withOpacity(pen.color(), 0.16), 7.0 * theme.scale));
            }
            m_canvas.polyline(pixels, beyondEdges);
            if (!isShifted && curve.kind != Kind::EarlierContour && curve.kind != Kind::MovedContour) { // those move
                m_canvas.avoid(pixels);
            }
        }
        for (const Polyline& edge : curve.edges) {
            m_canvas.polyline(m_toPixels(edge), isShifted ? pen : roundPen(pen.color(), edgeWidth));
        }
    }
}

bool CurvePainter::isNearAnother(const Curve& curve, const QPointF& pixel) const {
    const auto passesNear = [&](const QPolygonF& line) {
        return std::ranges::adjacent_find(line, [&](const QPointF& from, const QPointF& to) {
                   return distanceTo(pixel, {from, to}) < 5.0 * m_canvas.unit();
               }) != line.end();
    };
    return std::ranges::any_of(m_curves, [&](const Curve& other) {
        return &other != &curve && other.isConstraint() &&
               std::ranges::any_of(m_pixels[&other - m_curves.data()], passesNear);
    });
}

/// Those on the edge of the feasible set come first, and those beside another constraint are left out.
std::vector<QPointF> CurvePainter::anchorsOf(const Curve& curve) const {
    std::vector<QPointF> anchors;
    for (const std::vector<Polyline>* const lines : {&curve.edges, &curve.lines}) {
        std::vector<const Polyline*> longest(lines->size());
        std::ranges::transform(*lines, longest.begin(), [](const Polyline& line) { return &line; });
        std::ranges::stable_sort(longest, std::greater(), &Polyline::size);
        for (const Polyline* line : std::span(longest).first(std::min<std::size_t>(longest.size(), 3))) {
            const QPolygonF pixels = m_toPixels(*line);
            if (curve.isRegion() && pixels.containsPoint(pixels.boundingRect().center(), Qt::OddEvenFill)) {
                anchors.push_back(pixels.boundingRect().center());
            }
            std::ranges::copy(anchorsAlong(pixels), std::back_inserter(anchors));
        }
    }
    if (m_curves.size() <= maxNumberedCurves && curve.constraint != noIndex && !curve.isRegion()) {
        const auto doubtful = std::ranges::stable_partition(
            anchors, [&](const QPointF& anchor) { return !isNearAnother(curve, anchor); });
        if (doubtful.begin() != anchors.begin() || curve.kind == Kind::ShiftedBoundary) {
            anchors.erase(doubtful.begin(), doubtful.end());
        }
    }
    if (curve.kind == Kind::ShiftedBoundary) { // the middle is for its constraint's label
        std::ranges::rotate(anchors, anchors.begin() + std::ssize(anchors) / 3);
    }
    return anchors;
}

void CurvePainter::label() const {
    std::vector<const Curve*> named(m_curves.size());
    std::ranges::transform(m_curves, named.begin(), [](const Curve& curve) { return &curve; });
    std::ranges::stable_sort(named, {}, [isMap = m_frame.view().kind == ViewKind::Basins](const Curve* curve) {
        return urgencyOf(isMap && curve->kind == Kind::Equality ? Kind::Inequality
                                                                : curve->kind); // a map is about starts
    });
    QSet<QString> written;
    bool hasNamedShift = false; // one explains the others
    for (const Curve* const curve : named) {
        const QString text = labelOf(*curve);
        if (text.isEmpty() || written.contains(text) || isWithheld(*curve)) {
            continue;
        }
        written.insert(text);
        const std::vector<QPointF> anchors = anchorsOf(*curve);
        const bool isAskedFor = (curve->constraint != noIndex && curve->constraint == m_lit) ||
                                std::ranges::any_of(m_pixels[curve - m_curves.data()], [this](const QPolygonF& line) {
                                    return m_canvas.isUnderPointer(line);
                                });
        if (curve->kind == Kind::ShiftedBoundary && hasNamedShift && !isAskedFor) {
            continue;
        }
        const Canvas::Need need = isAskedFor ? Canvas::Need::AskedFor : Canvas::Need::Optional;
        const QColor colour = penOf(*curve).color();
        const bool isPlaced = curve->isRegion() || curve->kind == Kind::Label
                                  ? m_canvas.label(text, colour, anchors, need, 5.0)
                                  : m_canvas.tag(text, colour, anchors, need);
        hasNamedShift = hasNamedShift || (isPlaced && curve->kind == Kind::ShiftedBoundary);
        if (!isPlaced && curve->isConstraint() && m_curves.size() <= maxNumberedCurves) {
            m_canvas.number(curve->constraint, colour, anchors);
        }
    }
}

} // namespace innerpath
