#include "ui/figures/filter_painter.h"

#include "ui/figures/canvas.h"
#include "ui/style/controls.h"
#include "ui/style/glyphs.h"

namespace innerpath {
namespace {

/// Room to the left of θ = 0, as a fraction of the axis, so that a feasible point is seen whole.
constexpr double roomBeforeZero = 0.04;
/// With more trials than this, only the first and the last are named.
constexpr std::size_t maxNamedTrials = 6;
constexpr double entryRadius = 3.2;

QColor forbiddenColour(const Theme& theme) {
    return theme.tint(theme.bad, 0.24);
}

QColor marginColour(const Theme& theme) {
    return theme.tint(theme.warning, 0.42);
}

QColor noProgressColour(const Theme& theme) {
    return theme.tint(theme.muted, 0.16);
}

void drawTrialMark(QPainter& painter, const QPointF& centre, double radius, bool isAccepted, const Theme& theme) {
    painter.setPen(QPen(isAccepted ? theme.paper : theme.bad, (isAccepted ? 1.2 : 2.0) * theme.scale));
    painter.setBrush(isAccepted ? theme.good : theme.paper);
    const double size = isAccepted ? radius + theme.scale : radius - 0.5 * theme.scale;
    painter.drawEllipse(centre, size, size);
}

class FilterPainter {
public:
    FilterPainter(QPainter& painter, const QCPAxisRect& rect, const FilterAxes& axes, const FilterView& view,
                  const Notation& notation, const Theme& theme)
        : m_canvas(painter, rect.rect(), theme, {}), m_rect(rect), m_axes(axes), m_view(view), m_notation(notation),
          m_theme(theme), m_area(rect.rect()) {}

    void draw(bool hasLabels) {
        const FilterChart& chart = m_view.chart;
        if (std::ranges::count(m_view.trials, Trial::Ground::Progress, &Trial::ground) > 0) {
            drawRegion({chart.iterate.corner}, noProgressColour(m_theme),
                       roundPen(m_theme.muted, unit(), Qt::DashLine));
        }
        drawForbidden();
        if (m_axes.across(chart.filter.smallViolation) > 0.03) {
            drawThreshold(chart.filter.smallViolation, "θₘᵢₙ", m_theme.muted, Qt::DotLine);
        }
        drawThreshold(m_view.returnViolation, "restoration must get left of this", m_theme.arrows[2], Qt::DashLine);
        if (!m_view.trials.empty() && m_view.trials.back().ground == Trial::Ground::Armijo) {
            const double y = pixelOf({0.0, m_view.trials.back().maxAllowed}).y();
            drawNamedLine(QLineF(m_area.left(), y, m_area.right(), y), "Armijo bound", m_theme.muted, Qt::DashLine);
        }
        m_canvas.avoid(pixelOf(chart.iterate.pair), 7.0 * unit());
        drawStep();
        drawTrials();
        if (hasLabels) {
            m_canvas.drawLabels();
        }
    }

private:
    [[nodiscard]] double unit() const { return m_theme.scale; }
    [[nodiscard]] QPointF pixelOf(const FilterPair& pair) const { return pixelOfPair(m_rect, m_axes, pair); }
    [[nodiscard]] QPointF heldInside(const QPointF& point, double inset = 0.0) const {
        return {std::max(m_area.left() + inset, std::min(point.x(), m_area.right() - inset)),
                std::max(m_area.top() + inset, std::min(point.y(), m_area.bottom() - inset))};
    }

    /// All that is above and to the right of one of the pairs.
    void drawRegion(std::vector<FilterPair> pairs, const QColor& colour, const QPen& edge) {
        if (pairs.empty()) {
            return;
        }
        std::ranges::sort(pairs, {}, &FilterPair::violation);
        QPolygonF stairs;
        double lowest = -1e6;
        for (const FilterPair& pair : pairs) {
            if (const QPointF corner = pixelOf(pair); corner.y() > lowest) {
                stairs << QPointF(corner.x(), lowest) << corner;
                lowest = corner.y();
            }
        }
        stairs << QPointF(1e6, lowest);
        QPolygonF inside;
        for (const QPointF& point : stairs) {
            inside << heldInside(point);
        }
        m_canvas.painter().setPen(Qt::NoPen);
        m_canvas.painter().setBrush(colour);
        m_canvas.painter().drawPolygon(inside << m_area.topRight());
        m_canvas.polyline(stairs, edge);
    }

    void drawForbidden() {
        const Filter& filter = m_view.chart.filter;
        std::vector<FilterPair> pairs;
        std::vector<FilterPair> corners;
        for (const FilterEntry& entry : filter.entries) {
            pairs.push_back(entry.pair);
            corners.push_back(entry.corner);
        }
        pairs.push_back({filter.maxViolation, -infinity});
        corners.push_back(pairs.back());
        drawRegion(corners, marginColour(m_theme), QPen(Qt::NoPen));
        drawRegion(pairs, forbiddenColour(m_theme), QPen(Qt::NoPen));
        drawRegion(corners, Qt::transparent, roundPen(m_theme.bad, 1.5 * unit()));
        drawThreshold(filter.maxViolation, "θₘₐₓ", m_theme.bad, Qt::SolidLine);
        for (const FilterEntry& entry : filter.entries) {
            if (const QPointF point = pixelOf(entry.pair); m_canvas.shows(point)) {
                m_canvas.dot(point, entryRadius * unit(), m_theme.bad);
                m_canvas.avoid(point, 4.0 * unit());
            }
        }
    }

    void drawThreshold(double violation, const char* name, const QColor& colour, Qt::PenStyle style) {
        const double x = pixelOf({violation, m_axes.objective.centre()}).x();
        drawNamedLine(QLineF(x, m_area.top(), x, m_area.bottom()), name, colour, style);
    }

    void drawNamedLine(const QLineF& line, const char* name, const QColor& colour, Qt::PenStyle style) {
        if (m_canvas.shows(line.center())) {
            m_canvas.polyline(QPolygonF({line.p1(), line.p2()}), roundPen(colour, 1.3 * unit(), style));
            m_canvas.label(toQt(m_notation.label(name)), colour,
                           {line.pointAt(0.9), line.pointAt(0.1), line.pointAt(0.7)}, Canvas::Need::Optional, 3.0);
        }
    }

    void drawStep() {
        QLineF step(pixelOf(m_view.chart.iterate.pair), pixelOf(m_view.destination));
        if (step.length() > 12.0 * unit()) {
            step.setLength(step.length() - 7.0 * unit());
            m_canvas.arrow(step, roundPen(m_theme.runColour(0), 1.8 * unit()));
            m_canvas.avoid(QPolygonF({step.p1(), step.p2()}));
        }
        if (const QPointF end = pixelOf(m_view.destination); m_view.trials.empty() && m_canvas.shows(end)) {
            m_canvas.dot(end, 3.5 * unit(), m_theme.runColour(0));
        }
    }

    void drawTrials() {
        std::vector<std::pair<QPointF, const Trial*>> marks;
        for (const Trial& trial : m_view.trials) {
            const QPointF point = pixelOf({trial.violation, trial.merit});
            if (trial.outcome == Trial::Outcome::Undefined || std::isnan(point.x() + point.y())) {
                continue;
            }
            const bool isAccepted = trial.outcome == Trial::Outcome::Accepted;
            const QPointF mark = m_canvas.shows(point) ? point : heldInside(point, 16.0 * unit());
            if (mark != point) { // an arrow says where it really lies
                QLineF pointer(mark, heldInside(point, 2.0));
                pointer.setLength(15.0 * unit());
                m_canvas.arrow(pointer, roundPen(m_theme.bad, 1.3 * unit()));
            }
            const double radius = (m_view.isAtTrial && &trial == &m_view.trials.back() ? 6.5 : 4.5) * unit();
            drawTrialMark(m_canvas.painter(), mark, radius, isAccepted, m_theme);
            m_canvas.avoid(mark, radius);
            marks.emplace_back(mark, &trial);
        }
        for (std::size_t left = marks.size(); left > 0; --left) {
            const auto& [mark, trial] = marks[left - 1];
            if (marks.size() <= maxNamedTrials || left == marks.size() || left == 1) {
                m_canvas.label(trial->curve == 0 ? toQt(m_notation.label("α")) + " = " + shownNumber(trial->alpha, 3)
                                                 : "corrected",
                               trial->outcome == Trial::Outcome::Accepted ? m_theme.good : m_theme.bad, {mark},
                               Canvas::Need::Optional, 9.0);
            }
        }
    }

    Canvas m_canvas;
    const QCPAxisRect& m_rect;
    const FilterAxes& m_axes;
    const FilterView& m_view;
    const Notation& m_notation;
    const Theme& m_theme;
    QRectF m_area;
};

QMap<double, QString> violationTicks(const FilterAxes& axes, int count) {
    QMap<double, QString> ticks = {{0.0, "0"}};
    if (!axes.isLogarithmic()) {
        for (const double value : roundTicks({0.0, axes.lastViolation}, count)) {
            ticks[axes.across(value)] = shownNumber(value, 3);
        }
        return ticks;
    }
    const int lowest = static_cast<int>(std::ceil(std::log10(axes.knee)));
    const int highest = static_cast<int>(std::floor(std::log10(axes.lastViolation)));
    const int stride = 1 + (highest - lowest) / count;
    for (int exponent = lowest; exponent <= highest; ++exponent) {
        const double place = axes.across(std::pow(10.0, exponent));
        if (exponent % stride == 0 && place > 0.5 / count) {
            ticks[place] = powerOfTen(exponent);
        }
    }
    return ticks;
}

} // namespace

void arrangeFilterAxes(QCPAxisRect& rect, const FilterAxes& axes, const QString& violation, const QString& objective,
                       int tickCount) {
    QCPAxis& bottom = *rect.axis(QCPAxis::atBottom);
    setTicks(bottom, violationTicks(axes, tickCount));
    bottom.setRange(-roomBeforeZero, 1.0);
    bottom.setLabel(axes.isLogarithmic() ? violation + " (log scale)" : violation);
    setLinearRange(*rect.axis(QCPAxis::atLeft), axes.objective, objective, tickCount);
}

QPointF pixelOfPair(const QCPAxisRect& rect, const FilterAxes& axes, const FilterPair& pair) {
    constexpr double farOutside = 100.0; // in widths of the chart
    const double across = std::min(axes.across(pair.violation), farOutside);
    const double up = std::clamp(axes.objective.fractionOf(pair.objective), -farOutside, farOutside);
    return {rect.axis(QCPAxis::atBottom)->coordToPixel(across), rect.bottom() - up * rect.height()};
}

void drawFilter(QPainter& painter, const QCPAxisRect& rect, const FilterAxes& axes, const FilterView& view,
                const Notation& notation, const Theme& theme, double opacity) {
    painter.save();
    painter.setOpacity(opacity);
    FilterPainter(painter, rect, axes, view, notation, theme).draw(opacity >= 1.0);
    painter.restore();
}

void drawFilterIterate(QPainter& painter, const QPointF& centre, const Theme& theme) {
    painter.setPen(QPen(theme.paper, 1.5 * theme.scale));
    painter.setBrush(theme.runColour(0));
    painter.drawEllipse(centre, 5.5 * theme.scale, 5.5 * theme.scale);
}

std::vector<LegendEntry> filterLegend(const Theme& theme, bool hasThinMargins) {
    const auto trial = [&theme](const char* text, bool isAccepted) {
        return LegendEntry{text, [theme, isAccepted](QPainter& painter, const QRectF& box) {
                               drawTrialMark(painter, box.center(), 4.5 * theme.scale, isAccepted, theme);
                           }};
    };
    return {
        {"iterate", [theme](QPainter& painter, const QRectF& box) { drawFilterIterate(painter, box.center(), theme); }},
        trial("accepted", true),
        trial("rejected", false),
        {"forbidden by an entry",
         [theme](QPainter& painter, const QRectF& box) {
             LegendEntry::patch({}, forbiddenColour(theme)).drawSample(painter, box);
             painter.setPen(Qt::NoPen);
             painter.setBrush(theme.bad);
             painter.drawEllipse(box.center(), entryRadius * theme.scale, entryRadius * theme.scale);
         }},
        LegendEntry::patch(hasThinMargins ? "its margin (too thin to see)" : "its margin", marginColour(theme)),
        LegendEntry::patch("no progress", noProgressColour(theme))};
}

bool hasOnlyThinMargins(const FilterView& view) {
    constexpr double minFraction = 0.002; // about a pixel
    const std::vector<FilterEntry>& entries = view.chart.filter.entries;
    return !entries.empty() && std::ranges::none_of(entries, [&](const FilterEntry& entry) {
        return view.axes.across(entry.pair.violation) - view.axes.across(entry.corner.violation) > minFraction ||
               entry.pair.objective - entry.corner.objective > minFraction * view.axes.objective.width();
    });
}

} // namespace innerpath
