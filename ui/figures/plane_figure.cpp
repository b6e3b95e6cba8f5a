#include "ui/figures/plane_figure.h"

#include "core/text/strings.h"
#include "ui/figures/enlarging.h"
#include "ui/style/controls.h"
#include "ui/style/glyphs.h"
#include "ui/style/shaped_text.h"

namespace innerpath {
namespace {

using Kind = Curve::Kind;

QPen penOf(Kind kind, const Theme& theme) {
    const double unit = theme.scale;
    switch (kind) {
    case Kind::Inequality: return roundPen(theme.ink, 1.6 * unit);
    case Kind::Equality: return roundPen(theme.equality, 2.2 * unit);
    case Kind::FeasibleArc: return roundPen(theme.equality, 4.0 * unit);
    case Kind::ShiftedBoundary: return roundPen(theme.ink, 1.2 * unit, Qt::DashLine);
    case Kind::Linearised: return roundPen(theme.equality, 1.4 * unit, Qt::DashDotLine);
    case Kind::Level: return roundPen(theme.arrows[2], 1.6 * unit, Qt::DashLine);
    case Kind::EarlierContour: return roundPen(theme.accent, 1.4 * unit, Qt::DashLine);
    case Kind::MovedContour: return roundPen(theme.accent, 1.9 * unit);
    case Kind::Band: return roundPen(theme.warning, 0.8 * unit);
    default: return roundPen(theme.annotation, 1.6 * unit, Qt::DotLine);
    }
}

QString labelOf(const Curve& curve) {
    switch (curve.kind) {
    case Kind::Inequality:
    case Kind::Equality: return toQt(typographic(curve.label));
    case Kind::ShiftedBoundary: return "shifted wall";
    case Kind::Linearised: return "linearised " + toQt(typographic(curve.label));
    default: return toQt(curve.label);
    }
}

/// What an author has drawn often tells the outcome.
bool isWithheld(const Curve& curve, const Frame& frame) {
    return frame.view().withholdsOutcome && curve.constraint == noIndex && curve.kind != Kind::FeasibleArc;
}

/// What belongs to the step at the cursor is labelled first, and what the hatching already explains last.
int urgencyOf(Kind kind) {
    constexpr std::array order = {
        Kind::Linearised,      Kind::Level, Kind::Band,   Kind::Starts,     Kind::Equality,  Kind::EarlierContour,
        Kind::ShiftedBoundary, Kind::Label, Kind::Region, Kind::Annotation, Kind::Inequality};
    return static_cast<int>(std::ranges::find(order, kind) - order.begin());
}

} // namespace

void PlaneFigure::arrange() {
    m_area = plotArea();
    m_window = frame().window(m_area.width() / m_area.height());
    m_slice = frame().slice();
    styleAxes(*axisRect(), theme(), false);
    axisRect()->setAutoMargins(QCP::msNone);
    axisRect()->setMargins(axisMargins());
    const std::vector<std::string>& names = frame().problem().variables;
    setLinearRange(*xAxis, m_window.x, toQt(names[m_slice.horizontal]),
                   qRound(m_area.width() / (75.0 * theme().scale)));
    setLinearRange(*yAxis, m_window.y, m_slice.vertical == noIndex ? QString() : toQt(names[m_slice.vertical]),
                   qRound(m_area.height() / (55.0 * theme().scale)));
    yAxis->setTicks(m_slice.vertical != noIndex);

    // The margin is fixed, so that the picture stands still. Long tick labels must leave room in it for the name.
    double widest = 1.0;
    for (const QString& tick : yAxis->ticker().staticCast<QCPAxisTickerText>()->ticks()) {
        widest = std::max(widest, widthOf(tick, yAxis->tickLabelFont()));
    }
    yAxis->setTickLabelFont(theme().figureFont(0.92 * std::clamp(36.0 * theme().scale / widest, 0.75, 1.0)));
}

QPointF PlaneFigure::toPixel(const PlanePoint& point) const {
    return {m_area.left() + m_area.width() * m_window.x.fractionOf(point.x),
            m_area.bottom() - m_area.height() * m_window.y.fractionOf(point.y)};
}

PlanePoint PlaneFigure::toPlane(const QPointF& pixel) const {
    return {m_window.x.at((pixel.x() - m_area.left()) / m_area.width()),
            m_window.y.at((m_area.bottom() - pixel.y()) / m_area.height())};
}

QPolygonF PlaneFigure::toPixels(const Polyline& line) const {
    QPolygonF pixels;
    for (const PlanePoint& point : line) {
        pixels << toPixel(point);
    }
    return pixels;
}

Canvas PlaneFigure::canvasOn(QPainter& painter) const {
    Canvas canvas(painter, m_area, theme(), [this](const Vector& x) { return pixelOf(x); });
    canvas.setPointer(m_pointer);
    return canvas;
}

void PlaneFigure::drawImage(QPainter& painter, const QImage& image, const Window& window, bool isSmooth) const {
    const QRectF whole(toPixel({window.x.lower, window.y.upper}), toPixel({window.x.upper, window.y.lower}));
    const QRectF visible = whole.intersected(m_area);
    const QTransform toImage = QTransform::fromScale(image.width() / whole.width(), image.height() / whole.height())
                                   .translate(-whole.left(), -whole.top());
    const bool isOneToOne = window == m_window && image.width() == qRound(m_area.width() * output().pixelRatio);
    painter.setRenderHint(QPainter::SmoothPixmapTransform, isSmooth && !isOneToOne);
    if (window == m_window && isOnScreen() && image.format() == QImage::Format_RGB32 && image.size() == m_area.size()) {
        drawEnlarged(painter, m_area.topLeft().toPoint(), image);
    } else if (window == m_window) {
        painter.drawImage(m_area, image);
    } else if (!visible.isEmpty() && whole.width() < 1e4 * m_area.width()) {
        painter.drawImage(visible, image, toImage.mapRect(visible));
    }
}

void PlaneFigure::fillRegion(QPainter& painter, const std::vector<Polyline>& outlines, const QColor& colour) const {
    QPainterPath path;
    for (const Polyline& outline : outlines) {
        QPolygonF pixels = toPixels(outline);
        for (QPointF& pixel : pixels) { // matters only while an outline of an earlier window is still shown
            pixel = {std::clamp(pixel.x(), m_area.left(), m_area.right()),
                     std::clamp(pixel.y(), m_area.top(), m_area.bottom())};
        }
        path.addPolygon(pixels);
    }
    painter.fillPath(path, colour);
}

void PlaneFigure::drawCurves(Canvas& canvas) const {
    for (const Curve& curve : curves()) {
        if (isWithheld(curve, frame())) {
            continue;
        }
        const QPen pen = penOf(curve.kind, theme());
        if (curve.isRegion()) {
            fillRegion(canvas.painter(), curve.lines,
                       withOpacity(curve.kind == Kind::Band ? theme().solution : pen.color(),
                                   curve.kind == Kind::Starts ? 0.24 : 0.12));
        }
        for (const Polyline& line : curve.lines) {
            const QPolygonF pixels = toPixels(line);
            if (curve.constraint == m_litConstraint && m_litConstraint != noIndex && !curve.isRegion()) {
                canvas.polyline(pixels, roundPen(withOpacity(theme().highlight, 0.8), 8.0 * canvas.unit()));
            }
            if (frame().isInConflict(curve.constraint) &&
                (curve.kind == Kind::Equality || curve.kind == Kind::Inequality)) {
                canvas.polyline(pixels, conflictPen(theme()));
            }
            if (curve.kind == Kind::Annotation) { // shows even on top of a constraint
                canvas.polyline(pixels, roundPen(withOpacity(pen.color(), 0.16), 7.0 * canvas.unit()));
            }
            canvas.polyline(pixels, pen);
            canvas.avoid(pixels);
        }
    }
}

void PlaneFigure::labelCurves(Canvas& canvas) const {
    QSet<QString> written;
    std::vector<const Curve*> named(isThumbnail() ? 0 : curves().size());
    std::ranges::transform(curves().first(named.size()), named.begin(), [](const Curve& curve) { return &curve; });
    std::ranges::stable_sort(named, {}, [isMap = frame().view().kind == ViewKind::Basins](const Curve* curve) {
        return urgencyOf(isMap && curve->kind == Kind::Equality ? Kind::Inequality
                                                                : curve->kind); // a map is about starts
    });
    for (const Curve* const next : named) {
        const Curve& curve = *next;
        const QString text = labelOf(curve);
        if (written.contains(text) || isWithheld(curve, frame())) {
            continue;
        }
        std::vector<QPointF> anchors;
        std::vector<const Polyline*> lines(curve.lines.size());
        std::ranges::transform(curve.lines, lines.begin(), [](const Polyline& line) { return &line; });
        std::ranges::stable_sort(lines, std::greater(), &Polyline::size);
        for (const Polyline* line : std::span(lines).first(std::min<std::size_t>(lines.size(), 3))) {
            const QPolygonF pixels = toPixels(*line);
            if (curve.isRegion() && pixels.containsPoint(pixels.boundingRect().center(), Qt::OddEvenFill)) {
                anchors.push_back(pixels.boundingRect().center());
            }
            std::ranges::copy(anchorsAlong(pixels), std::back_inserter(anchors));
        }
        const bool isLit = curve.constraint != noIndex && curve.constraint == m_litConstraint;
        const bool isPointedAt = m_pointer && std::ranges::any_of(curve.lines, [&](const Polyline& line) {
                                     return canvas.isUnderPointer(toPixels(line));
                                 });
        canvas.label(text, penOf(curve.kind, theme()).color(), anchors,
                     isLit || isPointedAt ? Canvas::Need::AskedFor : Canvas::Need::Optional, 5.0);
        written.insert(text);
    }
}

Index PlaneFigure::constraintAt(const QPointF& pixel) const {
    Index nearest = noIndex;
    double distance = 5.0 * theme().scale;
    for (const Curve& curve : frame().isEmpty() ? std::span<const Curve>() : curves()) {
        for (const Polyline& line : curve.lines) {
            for (std::size_t i = 1; i < line.size() && (curve.kind == Kind::Equality || curve.kind == Kind::Inequality);
                 ++i) {
                const double away = distanceTo(pixel, {toPixel(line[i - 1]), toPixel(line[i])});
                nearest = away < distance ? curve.constraint : nearest;
                distance = std::min(distance, away);
            }
        }
    }
    return nearest;
}

void PlaneFigure::lightConstraint(Index constraint) {
    if (std::exchange(m_litConstraint, constraint) != constraint) {
        update();
    }
}

void PlaneFigure::setPointer(const std::optional<QPointF>& pixel) {
    m_pointer = pixel && m_area.contains(*pixel) ? pixel : std::nullopt;
}

void PlaneFigure::drawReadout(QPainter& painter) const {
    if (!m_pointer) {
        return;
    }
    const QFont font = theme().figureFont(0.92);
    const QString text = fittedTo(m_area.width() - 14.0, readout(), font);
    QRectF box(0.0, 0.0, widthOf(text, font) + 12.0, QFontMetricsF(font).height() + 4.0);
    box.moveBottomRight(m_area.bottomRight());
    if (box.adjusted(-20, -20, 0, 0).contains(*m_pointer)) {
        box.moveTop(m_area.top());
    }
    painter.fillRect(box, withOpacity(theme().paper, 0.9));
    painter.setFont(font);
    painter.setPen(theme().ink);
    painter.drawText(box, Qt::AlignCenter, text);
}

QString PlaneFigure::otherCoordinates(const Vector& x) const {
    QStringList parts;
    for (Index j = 0; j < x.size(); ++j) {
        if (j != m_slice.horizontal && j != m_slice.vertical) {
            parts << toQt(frame().problem().variables[j]) + " = " + shownNumber(x[j], 3);
        }
    }
    return parts.size() > 2 ? parts.first(2).join(", ") + ", …" : parts.join(", ");
}

} // namespace innerpath
