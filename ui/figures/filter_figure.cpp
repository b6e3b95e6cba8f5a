#include "ui/figures/filter_figure.h"

#include "core/run/penalty_story.h"
#include "ui/figures/filter_painter.h"
#include "ui/style/controls.h"

namespace innerpath {
namespace {

FilterPair pairBetween(const FilterAxes& axes, const FilterPair& from, const FilterPair& to, double fraction) {
    const double along =
        std::lerp(std::asinh(from.violation / axes.knee), std::asinh(to.violation / axes.knee), fraction);
    return {axes.knee * std::sinh(along), std::lerp(from.objective, to.objective, fraction)};
}

} // namespace

QString FilterFigure::subtitle() const {
    const FilterMoment moment = filterMomentOf(frame());
    if (moment.nearer().empty()) {
        return "no filter";
    }
    const std::string penalties = describePenalties(frame().run(), penaltiesAt(frame().run(), moment.cursor));
    return (moment.nearer().size() > 1 ? "restoration phase at k = " : "filter at k = ") +
           QString::number(moment.cursor.iteration) + (penalties.empty() ? "" : ":  " + toQt(penalties)) +
           (frame().run().iterates[moment.cursor.iteration].units ? ", in natural units" : "");
}

std::optional<QString> FilterFigure::caption() const {
    const FilterMoment moment = filterMomentOf(frame());
    return moment.nearer().empty() ? QString() : toQt(describeFilterAt(frame().run(), moment.cursor));
}

std::vector<LegendEntry> FilterFigure::legendEntries() const {
    const FilterMoment moment = filterMomentOf(frame());
    return moment.nearer().empty() ? std::vector<LegendEntry>()
                                   : filterLegend(theme(), std::ranges::any_of(moment.nearer(), hasOnlyThinMargins));
}

FilterAxes FilterFigure::axesOf(std::size_t chart) const {
    const bool isInBoth = chart < m_moment.from.size() && chart < m_moment.to.size();
    return isInBoth ? m_moment.from[chart].axes.blendedTowards(m_moment.to[chart].axes, m_moment.change)
                    : m_moment.nearer()[chart].axes;
}

FilterPair FilterFigure::iterateIn(std::size_t chart) const {
    if (chart >= m_moment.from.size()) {
        return m_moment.to[chart].chart.iterate.pair;
    }
    const FilterView& from = m_moment.from[chart];
    FilterPair pair = from.chart.iterate.pair;
    if (!std::isnan(from.destination.violation)) {
        pair = pairBetween(axesOf(chart), pair, from.destination, m_moment.glide);
    }
    return chart < m_moment.to.size()
               ? pairBetween(axesOf(chart), pair, m_moment.to[chart].chart.iterate.pair, m_moment.change)
               : pair;
}

QPointF FilterFigure::pixelOf(int chart, const FilterPair& pair) const {
    return pixelOfPair(*axisRect(chart), axesOf(static_cast<std::size_t>(chart)), pair);
}

void FilterFigure::arrange() {
    m_moment = filterMomentOf(frame());
    const std::vector<FilterView>& views = m_moment.nearer();
    setChartCount(std::max(1, static_cast<int>(views.size())));
    axisRect(0)->setVisible(!views.empty());
    const Notation notation(frame().run());
    for (std::size_t chart = 0; chart < views.size(); ++chart) {
        QCPAxisRect& rect = *axisRect(static_cast<int>(chart));
        styleAxes(rect, theme(), false);
        rect.setMinimumMargins(axisMargins());
        const bool isOwn = views[chart].isOfRestoration;
        arrangeFilterAxes(rect, axesOf(chart),
                          toQt(notation.label(isOwn ? "θ of the restoration problem" : "violation θ")),
                          toQt(notation.label(isOwn ? "φ of the restoration problem" : "barrier objective φ")),
                          views.size() > 1 || isThumbnail() ? 4 : 6);
    }
}

void FilterFigure::drawContent(QPainter& painter) {
    const Run& run = frame().run();
    if (m_moment.nearer().empty()) {
        painter.setFont(theme().figureFont(1.1));
        painter.setPen(theme().muted);
        painter.drawText(plotArea(), Qt::AlignCenter | Qt::TextWordWrap,
                         hasFilter(run) ? "No filter was kept for this iteration."
                                        : "This run has no filter to show. The method “filter” records one.");
        return;
    }
    const Notation notation(run);
    for (std::size_t chart = 0; chart < m_moment.nearer().size(); ++chart) {
        const QCPAxisRect& rect = *axisRect(static_cast<int>(chart));
        const FilterAxes axes = axesOf(chart);
        for (const auto& [views, opacity] :
             {std::pair(&m_moment.from, 1.0 - m_moment.change), std::pair(&m_moment.to, m_moment.change)}) {
            if (chart < views->size() && opacity > 0.0) {
                // A region that both have stays solid through the change.
                const double strength = opacity < 1.0 ? std::min(0.999, 2.0 * opacity) : 1.0;
                drawFilter(painter, rect, axes, (*views)[chart], notation, theme(), strength);
            }
        }
        if (const QPointF centre = pixelOfPair(rect, axes, iterateIn(chart));
            !std::isnan(centre.x() + centre.y()) && QRectF(rect.rect()).contains(centre)) {
            drawFilterIterate(painter, centre, theme());
        }
    }
}

} // namespace innerpath
