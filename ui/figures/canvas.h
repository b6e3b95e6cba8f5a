#pragma once

#include "core/picture/geometry.h"
#include "ui/style/theme.h"

#include <QPainter>

namespace innerpath {

/// Draws within a plot area. It clips geometry itself, because SVG output has no clip paths and a deep zoom puts
/// points beyond what a painter can take. Labels are placed where they cover least, and drawn last.
class Canvas {
public:
    static constexpr std::size_t maxLabels = 5;

    /// Where a point of the problem's space appears.
    using Projector = std::function<QPointF(const Vector&)>;

    Canvas(QPainter& painter, const QRectF& area, const Theme& theme, Projector projector);

    [[nodiscard]] QPainter& painter() { return *m_painter; }
    [[nodiscard]] const QRectF& area() const { return m_area; }
    [[nodiscard]] const Theme& theme() const { return *m_theme; }
    [[nodiscard]] double unit() const { return m_theme->scale; }
    [[nodiscard]] QPointF at(const Vector& x) const { return m_projector(x); }
    [[nodiscard]] bool shows(const QPointF& point) const {
        return !std::isnan(point.x() + point.y()) && m_area.adjusted(-1, -1, 1, 1).contains(point);
    }

    [[nodiscard]] std::optional<QLineF> clipped(const QLineF& line) const;
    /// Broken where a point is not finite.
    void polyline(const QPolygonF& points, const QPen& pen);
    /// Returns the part that is in view, if it is long enough to be seen.
    std::optional<QLineF> arrow(const QLineF& line, const QPen& pen);
    void dot(const QPointF& centre, double radius, const QColor& colour);

    /// Asks labels to keep clear of something.
    void avoid(const QPointF& centre, double radius);
    void avoid(const QPolygonF& line);
    /// Optional labels are placed until the picture has this many. More than five are hard to take in.
    void limitLabels(std::size_t count = maxLabels) { m_labelLimit = count; }
    /// A label beyond the limit is still placed if the pointer is on what it names.
    void setPointer(const std::optional<QPointF>& pointer) { m_pointer = pointer; }
    [[nodiscard]] bool isUnderPointer(const QPolygonF& line) const;

    /// Beside the best of the anchors; earlier ones are preferred. An optional label is dropped if it would cover
    /// another. One that is asked for takes no other's place.
    enum class Need { Optional, Required, AskedFor };
    /// Returns whether it was placed.
    bool label(const QString& text, const QColor& colour, const std::vector<QPointF>& anchors,
               Need need = Need::Optional, double distance = 7.0);
    /// A label with a short line to its anchor, for what lies near other things.
    bool tag(const QString& text, const QColor& colour, const std::vector<QPointF>& anchors, Need need,
             double distance = 11.0);
    /// A constraint's number, right on one of the anchors. It does not count as a label.
    void number(Index constraint, const QColor& colour, const std::vector<QPointF>& anchors);
    /// Small, and on the first of the places that covers nothing and is far from other values. Else it is dropped, as
    /// it is in a picture that has its fill of labels.
    void contourValue(const QString& text, const QPolygonF& places);
    /// Lines of text in a box, in whichever corner covers least.
    void inset(const std::vector<std::pair<QString, QColor>>& lines);
    /// Returns their texts, and those of the contour values.
    QStringList drawLabels();

private:
    struct Label {
        QRectF box;
        QString text;
        QColor colour;
        Qt::Alignment alignment;
        QPointF anchor = {};
        bool hasLeader = false;
    };

    [[nodiscard]] double costOf(const QRectF& box) const;

    QPainter* m_painter;
    QRectF m_area;
    const Theme* m_theme;
    Projector m_projector;
    std::vector<QRectF> m_solid;
    std::vector<QPointF> m_linePoints;
    std::vector<Label> m_labels;
    QPolygonF m_contourValues;
    QStringList m_written;
    std::size_t m_labelCount = 0;
    std::size_t m_labelLimit = maxLabels;
    std::optional<QPointF> m_pointer;
};

[[nodiscard]] double distanceTo(const QPointF& point, const QLineF& line);
/// Points spread along a line, those near its middle first.
[[nodiscard]] std::vector<QPointF> anchorsAlong(const QPolygonF& line);

} // namespace innerpath
