#include "ui/figures/legend.h"

#include "ui/style/glyphs.h"
#include "ui/style/shaped_text.h"

namespace innerpath {
namespace {

constexpr double sampleWidth = 20.0;

} // namespace

LegendEntry LegendEntry::line(const QString& text, const QPen& pen) {
    return {text, [pen](QPainter& painter, const QRectF& box) {
                painter.setPen(pen);
                painter.drawLine(QLineF(box.left(), box.center().y(), box.right(), box.center().y()));
            }};
}

LegendEntry LegendEntry::patch(const QString& text, const QColor& colour) {
    return ramp(text, colour, colour);
}

LegendEntry LegendEntry::ramp(const QString& text, const QColor& low, const QColor& high) {
    return {text, [low, high](QPainter& painter, const QRectF& box) {
                constexpr int steps = 4;
                painter.fillRect(box, low);
                for (int step = 1; step < steps && high != low; ++step) {
                    painter.fillRect(
                        QRectF(box.left() + step * box.width() / steps, box.top(), box.width() / steps, box.height()),
                        withOpacity(high, step / (steps - 1.0)));
                }
                painter.setPen(QPen(QColor(128, 128, 128, 110), 0.8));
                painter.setBrush(Qt::NoBrush);
                painter.drawRect(box);
            }};
}

LegendEntry LegendEntry::hatched(const QString& text, const Theme& theme) {
    return {text, [ground = patch("", theme.groundBlank),
                   pen = roundPen(theme.hatch, 0.8 * theme.scale)](QPainter& painter, const QRectF& box) {
                ground.drawSample(painter, box);
                painter.setPen(pen);
                painter.drawLines(hatchLines({QPolygonF(box)}, 0.3 * box.width()));
            }};
}

Legend::Legend(std::vector<LegendEntry> entries, const Theme& theme, double width, int fixedRows)
    : m_entries(std::move(entries)) {
    const double fixedHeight = fixedRows * (QFontMetricsF(theme.figureFont(m_textSize)).height() + 3.0 * theme.scale);
    layOut(theme, width);
    while (fixedRows > 0 && m_height > fixedHeight + 2.0 && m_textSize > 0.6) {
        m_textSize -= 0.08;
        layOut(theme, width);
    }
    m_height = fixedRows > 0 ? fixedHeight : m_height;
}

void Legend::layOut(const Theme& theme, double width) {
    m_boxes.clear();
    m_height = 0.0;
    const QFont font = theme.figureFont(m_textSize);
    const double gap = 13.0 * theme.scale;
    const double rowHeight = QFontMetricsF(font).height() + 3.0 * theme.scale;
    std::size_t rowStart = 0;
    double used = 0.0;
    const auto endRow = [&] {
        for (; rowStart < m_boxes.size(); ++rowStart) {
            m_boxes[rowStart].translate(0.5 * (width - used + gap), 0.0);
        }
        used = 0.0;
        m_height += rowHeight;
    };
    for (LegendEntry& entry : m_entries) {
        const double room = width - 3.0 * sampleWidth * theme.scale;
        const double needed = widthOf(entry.text, font);
        entry.text = fittedTo(room, entry.text, font);
        const double length = (sampleWidth + 5.0) * theme.scale + std::min(needed, room);
        if (used > 0.0 && used + length > width - gap) {
            endRow();
        }
        m_boxes.emplace_back(used, m_height, length, rowHeight);
        used += length + gap;
    }
    if (!m_entries.empty()) {
        endRow();
    }
}

void Legend::draw(QPainter& painter, double top, const Theme& theme) const {
    painter.setFont(theme.figureFont(m_textSize));
    for (std::size_t i = 0; i < m_entries.size(); ++i) {
        const QRectF box = m_boxes[i].translated(0.0, top);
        m_entries[i].drawSample(
            painter, {box.left(), box.center().y() - 5.5 * theme.scale, sampleWidth * theme.scale, 11.0 * theme.scale});
        painter.setPen(theme.muted);
        drawShaped(painter, box.adjusted((sampleWidth + 5.0) * theme.scale, 0, 0, 0), Qt::AlignLeft, m_entries[i].text);
    }
}

QList<QLineF> hatchLines(const QList<QPolygonF>& outlines, double spacing) {
    // Stripe i is x + y = (i + ½)·spacing. Its crossings with the outlines pair up from left to right.
    std::map<int, std::vector<QPointF>> crossings;
    const auto stripeOf = [spacing](const QPointF& point) { return (point.x() + point.y()) / spacing - 0.5; };
    for (const QPolygonF& outline : outlines) {
        for (qsizetype i = 0; i < outline.size(); ++i) {
            const QLineF edge(outline[i], outline[(i + 1) % outline.size()]);
            const Interval stripes{stripeOf(edge.p1()), stripeOf(edge.p2())};
            for (int stripe = qCeil(std::min(stripes.lower, stripes.upper));
                 stripe < std::max(stripes.lower, stripes.upper); ++stripe) {
                crossings[stripe].push_back(edge.pointAt(stripes.fractionOf(stripe)));
            }
        }
    }
    QList<QLineF> lines;
    for (auto& [stripe, points] : crossings) {
        std::ranges::sort(points, {}, &QPointF::x);
        for (std::size_t i = 1; i < points.size(); i += 2) {
            lines.append({points[i - 1], points[i]});
        }
    }
    return lines;
}

} // namespace innerpath
