#include "ui/panels/chart.h"

#include "core/picture/framing.h"
#include "ui/style/controls.h"
#include "ui/style/glyphs.h"
#include "ui/style/shaped_text.h"
#include "ui/style/terms.h"

namespace innerpath {
namespace {

constexpr int titleHeight = 20;

} // namespace

Chart::Chart(Workbench& workbench, const QString& name) : m_workbench(workbench) {
    named(this, name, Qt::NoFocus);
    setMinimumSize(110, 80);
    setCursor(Qt::PointingHandCursor);
    new PaintedLayer(*this, "overlay", [this](QPainter& painter) { drawCursor(painter); });
    // The overlay has a buffer of its own, so a moving cursor does not redraw the graphs.
    connect(&workbench.playback(), &Playback::momentChanged, this, [this] {
        if (isVisible()) {
            layer("overlay")->replot();
        }
    });
}

void Chart::setContent(Content content) {
    m_content = std::move(content);
    const Theme& theme = m_workbench.theme();
    clearGraphs();
    axisRect()->setMinimumMargins(QMargins(4, titleHeight, 10, 2) * theme.scale);
    setBackground(theme.paper);
    styleAxes(*axisRect(), theme, true, 0.92);
    std::size_t longest = 0;
    for (std::size_t run = 0; run < m_content.pinned.size(); ++run) {
        addSeries(*axisRect(), m_content.pinned[run], runPen(run + 1, theme, 1.3), m_content.isLogarithmic)
            ->setScatterStyle({});
        longest = std::max(longest, m_content.pinned[run].size());
    }
    for (const Line& line : m_content.lines) {
        if (!line.isFlat) {
            addSeries(*axisRect(), line.values, roundPen(line.colour, 1.6 * theme.scale), m_content.isLogarithmic);
        }
        // A pinned run that goes on for much longer must not squeeze the current one.
        longest = std::clamp(longest, line.values.size(), 4 * line.values.size());
    }
    setIterationRange(*xAxis, static_cast<Index>(longest) - 1);
    if (m_content.isLogarithmic) {
        fitLogRange(*yAxis, 3);
    } else {
        yAxis->setScaleType(QCPAxis::stLinear);
        yAxis->setRange(0.0, 1.0);
        yAxis->rescale();
        setLinearRange(
            *yAxis,
            windowAround(std::array{PlanePoint{0.0, yAxis->range().lower}, PlanePoint{0.0, yAxis->range().upper}}, 1.15)
                .y,
            {}, 3);
    }
    replot(rpQueuedReplot);
}

bool Chart::event(QEvent* event) {
    const QHelpEvent* const help = event->type() == QEvent::ToolTip ? dynamic_cast<QHelpEvent*>(event) : nullptr;
    QStringList names;
    for (const Line& line : help != nullptr ? m_content.lines : std::vector<Line>()) {
        names << (line.term.isEmpty() ? line.name : line.term);
    }
    return (help != nullptr && help->pos().y() < axisRect()->top() &&
            explainTerms(*this, help->globalPos(), names.join(", "))) ||
           QCustomPlot::event(event);
}

void Chart::mouseMoveEvent(QMouseEvent* event) {
    if (event->buttons().testFlag(Qt::LeftButton)) {
        m_workbench.playback().jumpTo({std::lround(xAxis->pixelToCoord(event->position().x()))});
    }
}

void Chart::drawCursor(QPainter& painter) const {
    const Theme& theme = m_workbench.theme();
    const Moment& moment = m_workbench.playback().moment();
    const double x = xAxis->coordToPixel(std::lerp(static_cast<double>(moment.from.iteration),
                                                   static_cast<double>(moment.to.iteration), moment.progress));
    painter.setPen(roundPen(withOpacity(theme.ink, 0.55), 1.2));
    painter.drawLine(QLineF(x, axisRect()->top(), x, axisRect()->bottom()));

    // The title is the legend: each name in its colour, with its value at the cursor where there is room.
    const QFont font = theme.figureFont(0.92);
    const Index k = m_workbench.cursor().iteration;
    double needed = 0.0;
    for (const Line& line : m_content.lines) {
        needed += widthOf(line.name + " = 0.0e−00", font) + 8.0;
    }
    const QString term = m_content.lines.empty() ? QString() : m_content.lines.front().term;
    const bool hasRoomForTerm = !term.isEmpty() && needed + widthOf(term, font) + 8.0 <= width();
    painter.setFont(font);
    double left = 8.0;
    for (const Line& line : m_content.lines) {
        const bool showsValue = needed <= width() && k < std::ssize(line.values) && !std::isnan(line.values[k]);
        const QString name = (hasRoomForTerm && &line == m_content.lines.data() ? term + " " : QString()) + line.name;
        const QString text = fittedTo(width() - left, name + (showsValue ? " = " + shownNumber(line.values[k], 2) : ""),
                                      font, Qt::ElideMiddle);
        painter.setPen(line.isFlat ? theme.muted : line.colour);
        const QString shown = line.isFlat ? "(" + text + ")" : text;
        painter.drawText(QPointF(left, (titleHeight - 6.0) * theme.scale), shown);
        left += widthOf(shown, font) + 8.0;
    }
}

} // namespace innerpath
