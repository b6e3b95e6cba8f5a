#include "ui/figures/point_check_painter.h"

#include "core/picture/cones.h"
#include "core/text/numbers.h"
#include "ui/style/controls.h"
#include "ui/style/glyphs.h"

#include <QPainterPath>

namespace innerpath {
namespace {

struct DrawnCone {
    QString name;
    std::vector<Fan> fans;
    QColor colour;
    double radius; ///< as a fraction of the reach; they differ so that cones which overlap can be told apart
};

/// A slice would show the shadows of cones, which mislead. While a class predicts, they would tell the answer.
std::vector<DrawnCone> conesOf(const Frame& frame, const PointCheck& check, const Theme& theme) {
    const Problem& problem = frame.problem();
    if (frame.view().withholdsOutcome || problem.variableCount() == 1 ||
        (problem.variableCount() == 3 && frame.view().kind != ViewKind::Space)) {
        return {};
    }
    std::vector<DrawnCone> cones = {{"linearised feasible directions", linearisedCone(problem, check), theme.good, 0.8},
                                    {"cone of the active gradients", gradientCone(problem, check), theme.solution, 0.6},
                                    {"critical cone", criticalCone(problem, check), theme.annotation, 0.42}};
    std::erase_if(cones, [](const DrawnCone& cone) { return cone.fans.empty(); });
    return cones;
}

class PointCheckPainter {
public:
    PointCheckPainter(Canvas& canvas, const Frame& frame, const DirectionView& view)
        : m_canvas(canvas), m_frame(frame), m_view(view), m_check(frame.pointCheck()),
          m_origin(canvas.at(m_check.point.x)) {}

    void draw() {
        if (!m_canvas.shows(m_origin)) {
            return;
        }
        const Theme& theme = m_canvas.theme();
        for (const DrawnCone& cone : conesOf(m_frame, m_check, theme)) {
            drawCone(cone);
        }
        const bool maximizes = m_frame.problem().maximizes;
        if (m_check.isKkt.has_value() || !m_check.isFeasible) { // at a kink there is no gradient
            drawArrow(m_check.settled.gradient, 1.0, roundPen(theme.ink, 3.6 * theme.scale), maximizes ? "−∇f" : "∇f");
        }
        for (const Index i : m_check.isKkt.has_value() ? m_check.active : IndexList()) {
            drawArrow(m_check.settled.jacobian.row(i), 0.7, roundPen(theme.constraintColour(i), 2.4 * theme.scale),
                      toQt(withSubscript("∇c", i)));
        }
        const QPen improving = roundPen(theme.bad, 2.2 * theme.scale, Qt::DashLine);
        // A shadow of an improving direction need not improve.
        const bool isShadow = m_check.point.x.size() == 3 && m_frame.view().kind != ViewKind::Space;
        const bool showsFailure = !isShadow && !m_frame.view().withholdsOutcome;
        if (showsFailure && m_check.descent.size() > 0) {
            drawArrow(m_check.descent, 1.0, improving, maximizes ? "f rises" : "f falls");
        } else if (showsFailure && m_check.secondOrder == PointCheck::SecondOrder::Violated) {
            drawArrow(m_check.curvature.direction, 1.0, improving, "negative curvature");
        }
        if (isShadow) {
            m_canvas.inset({{"These arrows are shadows on the slice. 3-D shows them whole.", theme.muted}});
        }
        drawStartHandle(m_canvas.painter(), m_origin, theme.accent, theme, 0.8);
        m_canvas.avoid(m_origin, 10.0);
        for (const auto& [name, colour, anchors] : m_labels) {
            m_canvas.label(name, colour, anchors, Canvas::Need::Required, 10.0);
        }
    }

private:
    [[nodiscard]] Vector onEllipsoid(const Vector& direction) const {
        return direction.cwiseQuotient(m_view.reach).stableNormalized().cwiseProduct(m_view.reach);
    }

    [[nodiscard]] QPointF endOf(const Vector& direction, double radius) const {
        return m_origin + radius * m_view.onScreen(onEllipsoid(direction));
    }

    /// By halving, so that a fan of nearly 180° has an even rim too.
    [[nodiscard]] QPolygonF rimOf(const Fan& fan, double radius) const {
        constexpr std::size_t pieces = 32;
        std::vector<Vector> directions(pieces + 1);
        directions.front() = onEllipsoid(fan.from);
        directions.back() = onEllipsoid(fan.to);
        for (std::size_t half = pieces / 2; half > 0; half /= 2) {
            for (std::size_t i = half; i < pieces; i += 2 * half) {
                directions[i] = onEllipsoid(directions[i - half] + directions[i + half]);
            }
        }
        QPolygonF rim;
        for (const Vector& direction : directions) {
            rim << endOf(direction, radius);
        }
        return rim;
    }

    void drawCone(const DrawnCone& cone) {
        QPainterPath area;
        area.setFillRule(Qt::WindingFill);
        std::vector<QLineF> rays;
        for (const Fan& fan : cone.fans) {
            QPolygonF rim = rimOf(fan, cone.radius);
            if (fan.from.isApprox(fan.to)) {
                rays.emplace_back(m_origin, rim.front());
                continue;
            }
            m_canvas.polyline(rim, roundPen(cone.colour, 1.2 * m_canvas.unit()));
            const QPointF first = rim.front() - m_origin;
            const QPointF middle = rim[rim.size() / 2] - m_origin;
            if (first.x() * middle.y() < first.y() * middle.x()) { // all turn one way, so that none cancels another
                std::ranges::reverse(rim);
            }
            rim << m_origin;
            area.addPolygon(rim.intersected(m_canvas.area()));
        }
        // A smaller cone lies on the larger ones, and is more opaque to keep its colour.
        m_canvas.painter().fillPath(area, withOpacity(cone.colour, 0.85 - 0.75 * cone.radius));
        QPen pen(withOpacity(cone.colour, 0.75), (1.0 + 3.0 / cone.radius) * m_canvas.unit(), Qt::SolidLine,
                 Qt::FlatCap);
        for (const QLineF& ray : rays) {
            // The edge of a piece is no ray of its own.
            const bool isEdge = std::ranges::any_of(cone.fans, [&](const Fan& fan) {
                const auto endsHere = [&](const Vector& side) {
                    return QLineF(endOf(side, cone.radius), ray.p2()).length() < 0.5;
                };
                return !fan.from.isApprox(fan.to) && (endsHere(fan.from) || endsHere(fan.to));
            });
            m_canvas.polyline(QPolygonF({ray.p1(), ray.p2()}),
                              isEdge ? roundPen(cone.colour, 1.2 * m_canvas.unit()) : pen);
        }
    }

    void drawArrow(const Vector& direction, double radius, const QPen& pen, const QString& name) {
        if (!direction.allFinite()) {
            return;
        }
        if (maxNorm(direction) == 0.0) {
            m_labels.emplace_back(name + " = 0", pen.color(), std::vector{m_origin});
        } else if (const std::optional<QLineF> line = m_canvas.arrow({m_origin, endOf(direction, radius)}, pen)) {
            m_labels.emplace_back(name, pen.color(), std::vector{line->p2()});
        }
    }

    Canvas& m_canvas;
    const Frame& m_frame;
    const DirectionView& m_view;
    PointCheck m_check;
    QPointF m_origin;
    std::vector<std::tuple<QString, QColor, std::vector<QPointF>>> m_labels;
};

} // namespace

void drawPointCheck(Canvas& canvas, const Frame& frame, const DirectionView& view) {
    if (frame.checksPoint()) {
        PointCheckPainter(canvas, frame, view).draw();
    }
}

void addPointCheckToLegend(std::vector<LegendEntry>& entries, const Frame& frame, const Theme& theme) {
    if (!frame.checksPoint()) {
        return;
    }
    if (frame.view().kind == ViewKind::Landscape && frame.problem().variableCount() > 1) {
        entries.push_back(LegendEntry::line("level of the point", roundPen(theme.accent, 1.9 * theme.scale)));
    }
    for (const DrawnCone& cone : conesOf(frame, frame.pointCheck(), theme)) {
        entries.push_back(LegendEntry::patch(cone.name, withOpacity(cone.colour, 0.5)));
    }
}

} // namespace innerpath
