#include "ui/figures/convergence_figure.h"

#include "ui/style/controls.h"
#include "ui/style/glyphs.h"

namespace innerpath {

QString ConvergenceFigure::subtitle() const {
    return "convergence" + ofMethod();
}

std::optional<QString> ConvergenceFigure::caption() const {
    return m_measures.empty() || !frame().view().showsVerdict ? QString() : toQt(m_measures.front().second.summary);
}

/// A pinned run that failed would seem to converge well, to the wrong point.
bool ConvergenceFigure::isCharted(std::size_t run) const {
    const Status status = frame().solution().runs[run]->verdict.status;
    return run == frame().focus() || status == Status::Optimal || status == Status::Degenerate;
}

QPen ConvergenceFigure::measurePen(std::size_t measure) const {
    const std::array colours = {theme().arrows[0], theme().arrows[1], theme().arrows[2], theme().equality,
                                theme().muted};
    return roundPen(colours[measure % colours.size()], 1.8 * theme().scale,
                    measure % 2 == 0 ? Qt::SolidLine : Qt::DashLine);
}

std::vector<LegendEntry> ConvergenceFigure::legendEntries() const {
    std::vector<LegendEntry> entries;
    for (const std::size_t run : frame().shownRuns()) {
        const Status status = frame().solution().runs[run]->verdict.status;
        entries.push_back(isCharted(run) ? runEntry(run)
                                         : LegendEntry::line(toQt(frame().nameOf(run)) + ": " +
                                                                 toQt(statusName(status)) + ", not shown",
                                                             QPen(Qt::NoPen)));
    }
    if (!m_measures.empty()) {
        const Convergence& convergence = m_measures.front().second;
        entries.push_back(LegendEntry::line(toQt(convergence.ratios.name), measurePen(0)));
        entries.push_back(LegendEntry::line(toQt(convergence.quadraticRatios.name), measurePen(1)));
        for (std::size_t i = 0; i < convergence.others.size(); ++i) {
            entries.push_back(LegendEntry::line(toQt(convergence.others[i].name), measurePen(2 + i)));
        }
    }
    return entries;
}

Work ConvergenceFigure::neededWork() {
    std::vector<std::size_t> shown = frame().shownRuns();
    std::erase_if(shown, [this](std::size_t run) { return !isCharted(run); });
    std::vector<RunPtr> runs(shown.size());
    std::ranges::transform(shown, runs.begin(), [this](std::size_t run) { return frame().solution().runs[run]; });
    if (std::exchange(m_requested, runs) == runs) {
        return {};
    }
    return [this, shown, runs](const CancelToken& cancel, const Deliver& deliver) {
        Measures measures;
        for (std::size_t i = 0; i < runs.size() && !cancel.isCancelled(); ++i) {
            measures.emplace_back(shown[i], measureConvergence(*runs[i]));
        }
        deliver([this, measures] {
            m_measures = measures;
            m_builtFor.reset();
            redraw();
        });
    };
}

void ConvergenceFigure::arrange() {
    if (std::exchange(m_builtFor, std::pair(theme().isDark, theme().scale)) !=
        std::pair(theme().isDark, theme().scale)) {
        buildCharts();
    }
}

void ConvergenceFigure::buildCharts() {
    clearGraphs();
    const bool hasOthers = !m_measures.empty() && !m_measures.front().second.others.empty();
    const int count = hasOthers ? 3 : 2;
    setChartCount(count);
    Index last = 0;
    for (const auto& [run, convergence] : m_measures) {
        addSeries(*axisRect(0), convergence.errors.values, runPen(run, theme(), 2.2));
        last = std::max(last, std::ssize(convergence.errors.values) - 1);
    }
    QStringList names = {"error e", "ratio of errors", "error of the Hessian"};
    if (!m_measures.empty()) {
        const Convergence& convergence = m_measures.front().second;
        names[0] = "e = " + toQt(convergence.errors.name) +
                   (convergence.rate == Rate::NotConverged ? ", with x* the last iterate" : "");
        addSeries(*axisRect(1), convergence.ratios.values, measurePen(0));
        addSeries(*axisRect(1), convergence.quadraticRatios.values, measurePen(1));
        for (std::size_t i = 0; i < convergence.others.size(); ++i) {
            addSeries(*axisRect(2), convergence.others[i].values, measurePen(2 + i));
        }
    }
    for (int i = 0; i < count; ++i) {
        QCPAxisRect& axes = *axisRect(i);
        styleAxes(axes, theme(), true);
        axes.setMinimumMargins(QMargins(8, 6, 12, 4) * theme().scale);
        fitLogRange(*axes.axis(QCPAxis::atLeft), 8);
        setIterationRange(*axes.axis(QCPAxis::atBottom), i == 0 || m_measures.empty()
                                                             ? last
                                                             : std::ssize(m_measures.front().second.errors.values) - 1);
        axes.axis(QCPAxis::atLeft)->setLabel(names[i]);
        axes.axis(QCPAxis::atBottom)->setLabel("iteration k");
    }
}

std::optional<Index> ConvergenceFigure::iterationAt(const QPointF& pixel) const {
    const QCPAxisRect* const axes = axisRectAt(pixel);
    return axes == nullptr ? std::nullopt
                           : std::optional<Index>(std::lround(axes->axis(QCPAxis::atBottom)->pixelToCoord(pixel.x())));
}

void ConvergenceFigure::drawContent(QPainter& painter) {
    painter.setPen(roundPen(withOpacity(theme().ink, 0.45), theme().scale));
    for (const QCPAxisRect* axes : isOnScreen() ? axisRects() : QList<QCPAxisRect*>()) {
        const double x = axes->axis(QCPAxis::atBottom)->coordToPixel(frame().travelled(frame().focus()));
        painter.drawLine(QLineF(x, axes->top(), x, axes->bottom()));
    }
}

} // namespace innerpath
