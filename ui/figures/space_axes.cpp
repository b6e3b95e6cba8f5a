#include "ui/figures/space_axes.h"

#include "ui/figures/plot_style.h"
#include "ui/style/controls.h"
#include "ui/style/glyphs.h"
#include "ui/style/shaped_text.h"

namespace innerpath {
namespace {

class AxesPainter {
public:
    AxesPainter(Canvas& canvas, const SpaceBox& box, const ToWidget& toWidget)
        : m_canvas(canvas), m_box(box), m_toWidget(toWidget) {
        for (Index axis = 0; axis < 3; ++axis) {
            m_far[axis] =
                m_toWidget(box.at(SpacePoint::Unit(axis))).z() > m_toWidget(box.at(SpacePoint::Zero())).z() + 1e-6
                    ? 1.0
                    : 0.0;
        }
    }

    void drawPane(Index normal) {
        const Theme& theme = m_canvas.theme();
        const auto corner = [&](Index along, double alongFraction, double acrossFraction) {
            SpacePoint fractions = SpacePoint::Constant(acrossFraction);
            fractions[normal] = m_far[normal];
            fractions[along] = alongFraction;
            return pixel(fractions);
        };
        const Index first = (normal + 1) % 3;
        const QPolygonF pane(
            {corner(first, 0, 0), corner(first, 1, 0), corner(first, 1, 1), corner(first, 0, 1), corner(first, 0, 0)});
        m_canvas.painter().setPen(Qt::NoPen);
        // Only paper lies behind the panes, and opaque colours are several times faster to paint.
        const double shade = normal == 2 ? 0.09 : 0.04;
        m_canvas.painter().setBrush(theme.tint(theme.muted, shade));
        m_canvas.painter().setRenderHint(QPainter::Antialiasing, false); // its outline covers the steps
        m_canvas.painter().drawPolygon(pane.intersected(m_canvas.area()));
        m_canvas.painter().setRenderHint(QPainter::Antialiasing);
        for (const Index along : {first, (normal + 2) % 3}) {
            for (const double tick : ticks(along)) {
                const double fraction = m_box.ranges[along].fractionOf(tick);
                m_canvas.polyline({{corner(along, fraction, 0), corner(along, fraction, 1)}},
                                  roundPen(theme.tint(theme.muted, 0.2 + 0.8 * shade), 0.8 * theme.scale));
            }
        }
        m_canvas.polyline(pane, roundPen(theme.tint(theme.muted, 0.5), theme.scale));
    }

    void drawScale(Index axis, const QString& name) {
        // The horizontal axes run along the near edges of the floor, and the vertical one up the leftmost edge.
        SpacePoint from(1.0 - m_far[0], 1.0 - m_far[1], m_far[2]);
        if (axis == 2) {
            const std::array<SpacePoint, 4> feet = {{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}}};
            from = std::ranges::min(feet, {}, [this](const SpacePoint& foot) { return pixel(foot).x(); });
        }
        from[axis] = 0.0;
        const QLineF edge(pixel(from), pixel(from + SpacePoint::Unit(axis)));
        if (edge.length() < 30.0) {
            return; // seen end on
        }
        QPointF outwards = QPointF(edge.dy(), -edge.dx()) / edge.length();
        outwards *= QPointF::dotProduct(outwards, edge.center() - pixel(SpacePoint::Constant(0.5))) < 0.0 ? -1.0 : 1.0;
        const Theme& theme = m_canvas.theme();
        double reach = 0.0;
        for (const double tick : ticks(axis)) {
            const QPointF foot = edge.pointAt(m_box.ranges[axis].fractionOf(tick));
            m_canvas.polyline({{foot, foot + 4.0 * theme.scale * outwards}}, roundPen(theme.muted, theme.scale));
            reach = std::max(reach, write(shownNumber(tick, 5), theme.figureFont(0.92), theme.muted,
                                          foot + 6.0 * theme.scale * outwards, outwards));
        }
        std::vector<QRectF> ofTicks = std::exchange(m_written, {}); // the name gives way to nothing
        write(name, theme.figureFont(1.05, true), theme.ink, edge.center() + (reach + 9.0 * theme.scale) * outwards,
              outwards);
        m_written = std::move(ofTicks); // two axes meet at a corner
    }

    [[nodiscard]] const std::vector<QRectF>& written() const { return m_written; }

private:
    [[nodiscard]] QPointF pixel(const SpacePoint& fractions) const {
        const SpacePoint point = m_toWidget(m_box.at(fractions));
        return {point.x(), point.y()};
    }

    [[nodiscard]] std::vector<double> ticks(Index axis) const { return roundTicks(m_box.ranges[axis], 5); }

    /// Writes beyond a point, unless other text is there. Returns how far the text reaches in that direction.
    double write(const QString& text, const QFont& font, const QColor& colour, const QPointF& point,
                 const QPointF& direction) {
        const QFontMetricsF metrics(font);
        QRectF box(0.0, 0.0, widthOf(text, font), 0.8 * metrics.height());
        const double reach = std::abs(direction.x()) * box.width() + std::abs(direction.y()) * box.height();
        box.moveCenter(point + 0.5 * reach * direction);
        if (m_canvas.area().contains(box) &&
            std::ranges::none_of(m_written, [&](const QRectF& other) { return other.intersects(box); })) {
            m_canvas.painter().setFont(font);
            m_canvas.painter().setPen(colour);
            drawShaped(m_canvas.painter(), box, Qt::AlignHCenter, text);
            m_canvas.avoid(box.center(), 0.5 * box.width() / m_canvas.unit());
            m_written.push_back(box.adjusted(-2, 0, 2, 0));
        }
        return reach;
    }

    Canvas& m_canvas;
    const SpaceBox& m_box;
    const ToWidget& m_toWidget;
    SpacePoint m_far; ///< per axis, the end that is away from the eye
    std::vector<QRectF> m_written;
};

} // namespace

void drawSpacePanes(Canvas& canvas, const SpaceBox& box, const ToWidget& toWidget) {
    AxesPainter painter(canvas, box, toWidget);
    for (Index axis = 0; axis < 3; ++axis) {
        painter.drawPane(axis);
    }
}

std::vector<QRectF> drawSpaceScales(Canvas& canvas, const SpaceBox& box, const ToWidget& toWidget,
                                    const std::array<QString, 3>& names) {
    AxesPainter painter(canvas, box, toWidget);
    for (Index axis = 0; axis < 3; ++axis) {
        painter.drawScale(axis, names[axis]);
    }
    return painter.written();
}

} // namespace innerpath
