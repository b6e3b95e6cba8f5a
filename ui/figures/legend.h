#pragma once

#include "ui/style/theme.h"

#include <QPainter>

namespace innerpath {

struct LegendEntry {
    QString text;
    std::function<void(QPainter&, const QRectF&)> drawSample;

    [[nodiscard]] static LegendEntry line(const QString& text, const QPen& pen);
    [[nodiscard]] static LegendEntry patch(const QString& text, const QColor& colour);
    [[nodiscard]] static LegendEntry ramp(const QString& text, const QColor& low, const QColor& high);
    [[nodiscard]] static LegendEntry hatched(const QString& text, const Theme& theme);
};

/// Entries in centred rows, under a plot and never over it.
class Legend {
public:
    Legend() = default;
    /// With `fixedRows` above 0 it has that height, and its type shrinks until the entries fit.
    Legend(std::vector<LegendEntry> entries, const Theme& theme, double width, int fixedRows);

    [[nodiscard]] double height() const { return m_height; }
    [[nodiscard]] const std::vector<LegendEntry>& entries() const { return m_entries; }
    void draw(QPainter& painter, double top, const Theme& theme) const;

private:
    void layOut(const Theme& theme, double width);

    std::vector<LegendEntry> m_entries;
    std::vector<QRectF> m_boxes;
    double m_height = 0.0;
    double m_textSize = 0.92;
};

/// Diagonal stripes as lines, cut to a region by geometry rather than by a clip path.
[[nodiscard]] QList<QLineF> hatchLines(const QList<QPolygonF>& outlines, double spacing);

} // namespace innerpath
