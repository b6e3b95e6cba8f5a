#include "ui/figures/canvas.h"

#include "ui/style/glyphs.h"
#include "ui/style/shaped_text.h"

namespace innerpath {
namespace {

constexpr double coveredLabelCost = 1000.0;

double lengthOf(const QPointF& vector) {
    return std::hypot(vector.x(), vector.y());
}

/// The segments of a line, or its dashes. Qt would start the pattern again on each segment.
QList<QLineF> segmentsOf(const QPolygonF& points, const QPen& pen) {
    const QList<double> pattern = pen.style() == Qt::SolidLine ? QList<double>{infinity, 0.0} : pen.dashPattern();
    const double unit = std::max(1.0, pen.widthF());
    QList<QLineF> segments;
    qsizetype entry = 0; // the even ones are dashes
    double rest = pattern[0] * unit;
    for (qsizetype i = 1; i < points.size(); ++i) {
        const QLineF line(points[i - 1], points[i]);
        const double length = line.length();
        for (double done = 0.0; done < length;) {
            const bool endsHere = rest < length - done;
            const double next = endsHere ? done + rest : length;
            if (entry % 2 == 0) {
                segments.append({line.pointAt(done / length), line.pointAt(next / length)});
            }
            entry = endsHere ? (entry + 1) % pattern.size() : entry;
            rest = endsHere ? pattern[entry] * unit : rest - (next - done);
            done = next;
        }
    }
    return segments;
}

} // namespace

Canvas::Canvas(QPainter& painter, const QRectF& area, const Theme& theme, Projector projector)
    : m_painter(&painter), m_area(area), m_theme(&theme), m_projector(std::move(projector)) {}

std::optional<QLineF> Canvas::clipped(const QLineF& line) const {
    // Measured from the end that is nearer, a far end costs no digits.
    const bool isReversed = lengthOf(line.p2() - m_area.center()) < lengthOf(line.p1() - m_area.center());
    const QPointF from = isReversed ? line.p2() : line.p1();
    const QPointF change = (isReversed ? line.p1() : line.p2()) - from;
    Interval part{0.0, 1.0};
    const std::array<std::pair<double, double>, 4> limits = {{{-change.x(), from.x() - m_area.left()},
                                                              {change.x(), m_area.right() - from.x()},
                                                              {-change.y(), from.y() - m_area.top()},
                                                              {change.y(), m_area.bottom() - from.y()}}};
    for (const auto& [speed, room] : limits) {
        if (!std::isfinite(speed + room) || (speed == 0.0 && room < -1e-6)) {
            return std::nullopt;
        }
        part.lower = speed < 0.0 ? std::max(part.lower, room / speed) : part.lower;
        part.upper = speed > 0.0 ? std::min(part.upper, room / speed) : part.upper;
    }
    if (part.lower > part.upper) {
        return std::nullopt;
    }
    const QPointF entry = from + part.lower * change;
    const QPointF exit = from + part.upper * change;
    return isReversed ? QLineF(exit, entry) : QLineF(entry, exit);
}

void Canvas::polyline(const QPolygonF& points, const QPen& pen) {
    if (pen.style() == Qt::NoPen) {
        return;
    }
    // On screen, separate segments with straight ends are many times faster than one joined outline.
    const int device = m_painter->device()->devType();
    const bool isInSegments =
        (device == QInternal::Widget || device == QInternal::Pixmap) && pen.widthF() < 4.5 * unit();
    QPen chosen = pen;
    if (isInSegments) {
        chosen.setStyle(Qt::SolidLine);
        chosen.setCapStyle(pen.style() == Qt::SolidLine && pen.color().alpha() == 255 ? Qt::SquareCap : Qt::FlatCap);
    }
    m_painter->setPen(chosen);
    m_painter->setBrush(Qt::NoBrush);
    QPolygonF piece;
    const auto flush = [&] {
        if (piece.size() > 1 && isInSegments) {
            m_painter->drawLines(segmentsOf(piece, pen));
        } else if (const QRectF box = piece.boundingRect(); box.width() + box.height() > 1e-6) {
            // PDF readers complain of a line of length 0.
            m_painter->drawPolyline(piece);
        }
        piece.clear();
    };
    for (qsizetype i = 1; i < points.size(); ++i) {
        const std::optional<QLineF> line = clipped({points[i - 1], points[i]});
        // A path that crosses itself thousands of times takes quadratic time to stroke as a whole.
        if (!line || (!piece.isEmpty() && lengthOf(piece.back() - line->p1()) > 1.0) || piece.size() > 200) {
            flush();
        }
        if (line && piece.isEmpty()) {
            piece << line->p1();
        }
        if (line && (lengthOf(piece.back() - line->p2()) > 0.7 || i + 1 == points.size())) {
            piece << line->p2();
        }
    }
    flush();
}

std::optional<QLineF> Canvas::arrow(const QLineF& line, const QPen& pen) {
    const std::optional<QLineF> visible = clipped(line);
    if (!visible || visible->length() < 3.0) {
        return std::nullopt;
    }
    const QPointF along = (visible->p2() - visible->p1()) / visible->length();
    const double head = shows(line.p2()) ? std::min(10.0 * unit(), 0.6 * visible->length()) : 0.0;
    const QPointF neck = visible->p2() - head * along;
    const QPointF across = 0.42 * head * QPointF(-along.y(), along.x());
    m_painter->setPen(pen);
    m_painter->drawLine(visible->p1(), neck);
    m_painter->setPen(Qt::NoPen);
    m_painter->setBrush(pen.color());
    m_painter->drawPolygon(QPolygonF({visible->p2(), neck + across, neck - across}));
    avoid(QPolygonF({visible->p1(), visible->p2()}));
    return visible;
}

void Canvas::dot(const QPointF& centre, double radius, const QColor& colour) {
    if (shows(centre)) {
        drawDot(*m_painter, centre, radius * unit(), colour);
    }
}

void Canvas::avoid(const QPointF& centre, double radius) {
    m_solid.emplace_back(centre - QPointF(radius, radius) * unit(), QSizeF(2.0 * radius, 2.0 * radius) * unit());
}

void Canvas::avoid(const QPolygonF& line) {
    constexpr std::size_t maxPoints = 1500;
    const double spacing = 7.0 * unit();
    for (qsizetype i = 1; i < line.size() && m_linePoints.size() < maxPoints; ++i) {
        const std::optional<QLineF> visible = clipped({line[i - 1], line[i]});
        const int count = visible ? static_cast<int>(visible->length() / spacing) + 1 : 0;
        for (int step = 0; step < count; ++step) {
            const QPointF point = visible->pointAt((step + 0.5) / count);
            if (m_linePoints.empty() || lengthOf(point - m_linePoints.back()) > 0.4 * spacing) {
                m_linePoints.push_back(point);
            }
        }
    }
}

double Canvas::costOf(const QRectF& box) const {
    if (!m_area.adjusted(2, 2, -2, -2).contains(box)) {
        return infinity;
    }
    const QRectF padded = box.adjusted(-2, -2, 2, 2);
    const auto covers = [&padded](const QPointF& point) {
        return point.x() > padded.left() && point.x() < padded.right() && point.y() > padded.top() &&
               point.y() < padded.bottom();
    };
    return coveredLabelCost * static_cast<double>(std::ranges::count_if(
                                  m_solid, [&](const QRectF& other) { return other.intersects(box); })) +
           static_cast<double>(std::ranges::count_if(m_linePoints, covers));
}

bool Canvas::isUnderPointer(const QPolygonF& line) const {
    for (qsizetype i = 0; m_pointer && i < line.size(); ++i) {
        if (distanceTo(*m_pointer, {line[std::max<qsizetype>(0, i - 1)], line[i]}) < 8.0 * unit()) {
            return true;
        }
    }
    return false;
}

bool Canvas::label(const QString& text, const QColor& colour, const std::vector<QPointF>& anchors, Need need,
                   double distance) {
    const bool isBeyondLimit = need != Need::Required && m_labelCount >= m_labelLimit;
    if (isBeyondLimit && need == Need::Optional && !isUnderPointer(QList<QPointF>(anchors.begin(), anchors.end()))) {
        return false;
    }
    const QFont font = m_theme->figureFont();
    const QString shown = fittedTo(std::min(0.8 * m_area.width(), 300.0 * unit()), text, font);
    const QSizeF size(widthOf(shown, font) + 7.0 * unit(), QFontMetricsF(font).height() + 2.0 * unit());
    constexpr std::array<QPointF, 8> sides = {{{1, -1}, {1, 1}, {-1, -1}, {-1, 1}, {1, 0}, {-1, 0}, {0, -1}, {0, 1}}};
    QRectF best;
    QPointF anchor;
    double minCost = need == Need::Required || isBeyondLimit ? infinity : coveredLabelCost;
    for (std::size_t i = 0; i < anchors.size() * sides.size() && !text.isEmpty() && minCost > 0.5; ++i) {
        const QPointF& side = sides[i % sides.size()];
        const double gap = distance * unit() / lengthOf(side);
        QRectF box({}, size);
        box.moveCenter(anchors[i / sides.size()] +
                       QPointF(side.x() * (0.5 * size.width() + gap), side.y() * (0.5 * size.height() + gap)));
        const double cost = costOf(box) + 0.002 * static_cast<double>(i);
        if (cost < minCost) {
            minCost = cost;
            best = box;
            anchor = anchors[i / sides.size()];
        }
    }
    if (!best.isNull()) {
        m_labelCount += isBeyondLimit ? 0 : 1;
        m_solid.push_back(best);
        m_labels.push_back({best, shown, colour, Qt::AlignCenter, anchor});
    }
    return !best.isNull();
}

bool Canvas::tag(const QString& text, const QColor& colour, const std::vector<QPointF>& anchors, Need need,
                 double distance) {
    const bool isPlaced = label(text, colour, anchors, need, distance);
    if (isPlaced) {
        m_labels.back().hasLeader = true;
    }
    return isPlaced;
}

void Canvas::number(Index constraint, const QColor& colour, const std::vector<QPointF>& anchors) {
    const QString text = QStringLiteral("(%1)").arg(constraint + 1);
    const QFont font = m_theme->figureFont();
    const QSizeF size(widthOf(text, font) + 4.0 * unit(), QFontMetricsF(font).height());
    QRectF best;
    double minCost = coveredLabelCost;
    for (const QPointF& anchor : anchors) {
        const QRectF box(anchor - 0.5 * QPointF(size.width(), size.height()), size);
        if (const double cost = costOf(box); cost < minCost - 1.5) { // its own line always costs a little
            minCost = cost;
            best = box;
        }
    }
    if (!best.isNull()) {
        m_solid.push_back(best);
        m_labels.push_back({best, text, colour, Qt::AlignCenter});
    }
}

void Canvas::contourValue(const QString& text, const QPolygonF& places) {
    if (m_labelCount >= maxLabels || m_labelCount + static_cast<std::size_t>(m_contourValues.size()) > maxLabels) {
        return;
    }
    const QFont font = m_theme->figureFont(0.8);
    QRectF box(0.0, 0.0, widthOf(text, font) + 4.0 * unit(), QFontMetricsF(font).height());
    for (const QPointF& place : places) {
        box.moveCenter(place);
        const auto isNear = [&](const QPointF& other) { return lengthOf(other - place) < 42.0 * unit(); };
        if (costOf(box) < 0.5 && std::ranges::none_of(m_contourValues, isNear)) {
            m_contourValues << place;
            m_written << text;
            m_solid.push_back(box);
            m_painter->setPen(Qt::NoPen);
            m_painter->setBrush(withOpacity(m_theme->paper, 0.6));
            m_painter->drawRoundedRect(box, 3.0 * unit(), 3.0 * unit());
            m_painter->setFont(font);
            m_painter->setPen(withOpacity(m_theme->ink, 0.8));
            drawShaped(*m_painter, box, Qt::AlignHCenter, text);
            return;
        }
    }
}

void Canvas::inset(const std::vector<std::pair<QString, QColor>>& lines) {
    const QFont font = m_theme->figureFont();
    const double lineHeight = QFontMetricsF(font).height() + 3.0 * unit();
    QSizeF size(0.0, lineHeight * static_cast<double>(lines.size()));
    for (const auto& [text, colour] : lines) {
        size.setWidth(std::max(size.width(), widthOf(text, font) + 8.0 * unit()));
    }
    if (size.width() + 12.0 > m_area.width() || size.height() > 0.4 * m_area.height()) {
        return;
    }
    const QRectF inner = m_area.adjusted(6, 6, -6 - size.width(), -6 - size.height());
    const std::array corners = {inner.topLeft(), inner.topRight(), inner.bottomLeft(), inner.bottomRight()};
    QPointF origin = std::ranges::min(corners, {}, [&](const QPointF& corner) { return costOf({corner, size}); });
    m_solid.emplace_back(origin, size);
    for (const auto& [text, colour] : lines) {
        m_labels.push_back(
            {{origin, QSizeF(size.width(), lineHeight)}, " " + text, colour, Qt::AlignLeft | Qt::AlignVCenter});
        origin.ry() += lineHeight;
    }
}

QStringList Canvas::drawLabels() {
    m_painter->setFont(m_theme->figureFont());
    for (const Label& label : m_labels) {
        if (label.hasLeader) {
            m_painter->setPen(QPen(label.colour, unit()));
            m_painter->drawLine(label.anchor, {std::clamp(label.anchor.x(), label.box.left(), label.box.right()),
                                               std::clamp(label.anchor.y(), label.box.top(), label.box.bottom())});
        }
        m_painter->setPen(Qt::NoPen);
        m_painter->setBrush(withOpacity(m_theme->paper, 0.84));
        const double rounding = label.alignment == Qt::AlignCenter ? 3.0 * unit() : 0.0;
        m_painter->drawRoundedRect(label.box, rounding, rounding);
        m_painter->setPen(label.colour);
        drawShaped(*m_painter, label.box, label.alignment & Qt::AlignHorizontal_Mask, label.text);
        m_written << (label.alignment == Qt::AlignCenter ? QStringList(label.text) : QStringList());
    }
    m_labels.clear();
    return m_written;
}

double distanceTo(const QPointF& point, const QLineF& line) {
    const QPointF along = line.p2() - line.p1();
    const double fraction =
        QPointF::dotProduct(point - line.p1(), along) / std::max(1e-9, QPointF::dotProduct(along, along));
    return QLineF(point, line.pointAt(std::clamp(fraction, 0.0, 1.0))).length();
}

std::vector<QPointF> anchorsAlong(const QPolygonF& line) {
    std::vector<double> distances = {0.0};
    for (qsizetype i = 1; i < line.size(); ++i) {
        distances.push_back(distances.back() + lengthOf(line[i] - line[i - 1]));
    }
    if (!(distances.back() > 0.0) || !std::isfinite(distances.back())) {
        return {line.begin(), line.begin() + std::min<qsizetype>(1, line.size())};
    }
    std::vector<QPointF> anchors;
    for (const double fraction : {0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9, 0.28, 0.72, 0.04, 0.96}) {
        const double distance = fraction * distances.back();
        const qsizetype end = std::ranges::upper_bound(distances, distance) - distances.begin();
        anchors.push_back(QLineF(line[end - 1], line[end])
                              .pointAt(Interval{distances[end - 1], distances[end]}.fractionOf(distance)));
    }
    return anchors;
}

} // namespace innerpath
