#include "ui/style/glyphs.h"

#include "core/run/run.h"
#include "ui/style/stamps.h"

#include <QPainterPath>

#include <numbers>

namespace innerpath {
namespace {

/// A regular polygon, or a star if every other corner is drawn in.
QPolygonF regularShape(const QPointF& centre, double radius, int corners, double turn, double innerFraction = 1.0) {
    QPolygonF shape;
    for (int i = 0; i < corners; ++i) {
        const double angle = turn + 2.0 * std::numbers::pi * i / corners;
        shape << centre + radius * (i % 2 == 1 ? innerFraction : 1.0) * QPointF(std::sin(angle), -std::cos(angle));
    }
    return shape;
}

/// In a square of side 16.
void drawGlyph(QPainter& painter, Glyph glyph, const QColor& colour) {
    if (glyph == Glyph::First || glyph == Glyph::Back || glyph == Glyph::Up) {
        painter.setTransform(QTransform(-1, 0, 0, -1, 16, 16), true);
    }
    painter.setPen(roundPen(colour, 1.8));
    switch (glyph) {
    case Glyph::First:
    case Glyph::Last:
        painter.drawLine(QLineF(12, 3.5, 12, 12.5));
        painter.drawPolyline(QPolygonF({{4, 3.5}, {8.5, 8}, {4, 12.5}}));
        break;
    case Glyph::Back:
    case Glyph::Forward: painter.drawPolyline(QPolygonF({{6, 3.5}, {10.5, 8}, {6, 12.5}})); break;
    case Glyph::Up:
    case Glyph::Down: painter.drawPolyline(QPolygonF({{3.5, 6}, {8, 10.5}, {12.5, 6}})); break;
    case Glyph::Play:
        painter.setBrush(colour);
        painter.drawPolygon(QPolygonF({{4.5, 2.5}, {13, 8}, {4.5, 13.5}}));
        break;
    case Glyph::Pause:
        painter.setPen(roundPen(colour, 3));
        painter.drawLines({QLineF(5, 3.5, 5, 12.5), QLineF(11, 3.5, 11, 12.5)});
        break;
    case Glyph::Reset:
        painter.drawArc(QRectF(3.5, 3.5, 9, 9), 16 * 200, 16 * 300);
        painter.drawPolyline(QPolygonF({{3.5, 2.5}, {3.5, 6}, {7, 6}}));
        break;
    case Glyph::Close: painter.drawLines({QLineF(4.5, 4.5, 11.5, 11.5), QLineF(4.5, 11.5, 11.5, 4.5)}); break;
    case Glyph::Dot:
        painter.setBrush(colour);
        painter.drawEllipse(QPointF(8, 8), 3.6, 3.6);
        break;
    }
}

void drawShapeOf(QPainter& painter, const QPointF& centre, Status status, const QColor& colour, const Theme& theme,
                 double radius) {
    constexpr double eighthTurn = std::numbers::pi / 4.0;
    painter.setPen(roundPen(status == Status::Optimal ? (theme.isDark ? theme.paper : theme.ink) : theme.paper,
                            1.1 * theme.scale));
    painter.setBrush(status == Status::Optimal ? theme.solution : colour);
    switch (status) {
    case Status::Optimal: painter.drawPolygon(regularShape(centre, 1.3 * radius, 10, 0.0, 0.45)); break;
    case Status::Infeasible: painter.drawPolygon(regularShape(centre, 1.1 * radius, 4, eighthTurn)); break;
    case Status::Degenerate: painter.drawPolygon(regularShape(centre, 1.15 * radius, 4, 0.0)); break;
    case Status::Unbounded: painter.drawPolygon(regularShape(centre, 1.2 * radius, 3, 4.0 * eighthTurn)); break;
    case Status::EvaluationError: painter.drawPolygon(regularShape(centre, 1.2 * radius, 3, 0.0)); break;
    case Status::IterationLimit: painter.drawPolygon(regularShape(centre, radius, 6, 0.0)); break;
    case Status::NoInterior: painter.drawPolygon(regularShape(centre, 1.25 * radius, 8, 0.0, 0.45)); break;
    case Status::NotApplicable:
        painter.drawRect(QRectF(centre - QPointF(radius, 0.3 * radius), QSizeF(2.0 * radius, 0.6 * radius)));
        break;
    case Status::Stalled: {
        const QPolygonF ends = regularShape(centre, 0.95 * radius, 4, eighthTurn);
        for (const QPen& pen : {roundPen(theme.paper, 0.8 * radius), roundPen(colour, 0.5 * radius)}) {
            painter.setPen(pen);
            painter.drawLines({QLineF(ends[0], ends[2]), QLineF(ends[1], ends[3])});
        }
    }
    }
}

} // namespace

QPen roundPen(const QColor& colour, double width, Qt::PenStyle style) {
    return {colour, width, style, style == Qt::SolidLine ? Qt::RoundCap : Qt::FlatCap, Qt::RoundJoin};
}

QPen conflictPen(const Theme& theme) {
    return roundPen(withOpacity(theme.bad, 0.35), 9.0 * theme.scale);
}

QPen runPen(std::size_t run, const Theme& theme, double width) {
    QPen pen = roundPen(theme.runColour(run), width * theme.scale * (run == 0 ? 1.0 : 0.85),
                        run == 0 ? Qt::SolidLine : Qt::DashLine);
    if (run > 0) {
        pen.setDashPattern({4.4 - 0.3 * static_cast<double>(run % 10), 2.2});
    }
    return pen;
}

QIcon iconOf(Glyph glyph, const QColor& colour) {
    QPixmap pixmap(64, 64);
    pixmap.fill(Qt::transparent);
    QPainter painter(&pixmap);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.scale(4, 4);
    drawGlyph(painter, glyph, colour);
    painter.end();
    return pixmap;
}

void drawEnding(QPainter& painter, const QPointF& centre, Status status, const QColor& colour, const Theme& theme,
                double size) {
    const double radius = 8.0 * theme.scale * size;
    stamp(painter, centre, {static_cast<int>(status), colour.rgba(), 1.4 * radius + theme.scale, theme.paper.rgba()},
          [&](QPainter& target, const QPointF& at) { drawShapeOf(target, at, status, colour, theme, radius); });
}

void drawDot(QPainter& painter, const QPointF& centre, double radius, const QColor& colour) {
    stamp(painter, centre, {-1, colour.rgba(), radius, 0}, [&](QPainter& target, const QPointF& at) {
        target.setPen(Qt::NoPen);
        target.setBrush(colour);
        target.drawEllipse(at, radius, radius);
    });
}

void drawKktPointMark(QPainter& painter, const QPointF& centre, std::string_view kind, const QColor& colour,
                      const Theme& theme, double size) {
    const double radius = 8.5 * theme.scale * size;
    painter.setPen(roundPen(colour, 1.8 * theme.scale * size));
    painter.setBrush(theme.paper);
    if (kind == "minimum" || kind == "maximum") {
        painter.drawPolygon(regularShape(centre, radius, 3, kind == "minimum" ? std::numbers::pi : 0.0));
    } else if (kind == "saddle") {
        const QPolygonF corners = regularShape(centre, 0.95 * radius, 4, std::numbers::pi / 4.0);
        painter.drawPolygon(QPolygonF({corners[0], corners[2], corners[1], corners[3]}));
    } else {
        painter.drawEllipse(centre, 0.65 * radius, 0.65 * radius);
    }
}

void drawEnding(QPainter& painter, const QPointF& centre, const Run& run, const QColor& colour, const Theme& theme,
                double size) {
    if (run.verdict.isKktPointOnly()) {
        drawKktPointMark(painter, centre, kindName(run.problem(), run.verdict.kind), colour, theme, 1.15 * size);
    } else {
        drawEnding(painter, centre, run.verdict.status, colour, theme, size);
    }
}

void drawBetterPointMark(QPainter& painter, const QPointF& centre, const Theme& theme, double size) {
    painter.setPen(roundPen(theme.good, 1.8 * theme.scale * size));
    painter.setBrush(theme.paper);
    painter.drawPolygon(regularShape(centre, 10.4 * theme.scale * size, 10, 0.0, 0.45));
}

void drawStartHandle(QPainter& painter, const QPointF& centre, const QColor& colour, const Theme& theme, double size) {
    const double unit = theme.scale * size;
    drawDot(painter, centre, 12.0 * unit, withOpacity(colour, 0.2));
    drawDot(painter, centre, 7.7 * unit, colour);
    drawDot(painter, centre, 5.3 * unit, theme.paper);
}

void drawRestorationMark(QPainter& painter, const QPointF& centre, const QColor& colour, const Theme& theme) {
    painter.setPen(roundPen(colour, 1.4 * theme.scale));
    painter.setBrush(theme.paper);
    painter.drawPolygon(regularShape(centre, 7.0 * theme.scale, 4, 0.0));
}

void drawIterate(QPainter& painter, const QPointF& centre, const QColor& colour, const Theme& theme) {
    painter.setPen(roundPen(theme.paper, 1.4 * theme.scale));
    painter.setBrush(colour);
    painter.drawEllipse(centre, 5.8 * theme.scale, 5.8 * theme.scale);
}

} // namespace innerpath
