#include "ui/figures/plane_figure.h"

#include "ui/figures/enlarging.h"
#include "ui/style/controls.h"
#include "ui/style/glyphs.h"
#include "ui/style/shaped_text.h"

namespace innerpath {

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

Vector PlaneFigure::pixelSizes() const {
    const std::vector<Interval>& ranges = frame().view().ranges;
    const Vector others =
        Vector::NullaryExpr(std::ssize(ranges), [&](Index j) { return ranges[j].width() / plotArea().width(); });
    return plane().lift(
        {visibleWindow().x.width() / plotArea().width(), visibleWindow().y.width() / plotArea().height()}, others);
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

CurvePainter PlaneFigure::curvePainter(Canvas& canvas) const {
    return {canvas, frame(), curves(), m_litConstraint, [this](const Polyline& line) { return toPixels(line); }};
}

Index PlaneFigure::constraintAt(const QPointF& pixel) const {
    Index nearest = noIndex;
    double distance = 5.0 * theme().scale;
    for (const Curve& curve : frame().isEmpty() ? std::span<const Curve>() : curves()) {
        for (const Polyline& line : curve.lines) {
            for (std::size_t i = 1; i < line.size() && curve.isConstraint(); ++i) {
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
