#include "ui/figures/model_figure.h"

#include "core/text/strings.h"
#include "ui/style/controls.h"
#include "ui/style/glyphs.h"

#include <ranges>

namespace innerpath {
namespace {

constexpr std::size_t maxCharts = 6;

bool isDrawable(double value) {
    return std::abs(value) < 1e100;
}

QCPGraph* addCurve(QCPAxisRect& axes, const IndexedVariable& variable, const Vector& x, const QPen& pen) {
    QCPGraph* const graph = axes.parentPlot()->addGraph(axes.axis(QCPAxis::atBottom), axes.axis(QCPAxis::atLeft));
    for (std::size_t k = 0; k < variable.members.size(); ++k) {
        const double value = x[variable.members[k]];
        graph->addData(variable.positions[k], isDrawable(value) ? value : notANumber);
    }
    graph->setPen(pen);
    return graph;
}

Interval withMargin(const Interval& range) {
    if (!(range.lower <= range.upper)) {
        return {0.0, 1.0};
    }
    const double margin = std::max(0.06 * range.width(), 1e-6 * std::abs(range.centre()));
    return {range.lower - (margin > 1e-100 ? margin : 1.0), range.upper + (margin > 1e-100 ? margin : 1.0)};
}

} // namespace

QString ModelFigure::subtitle() const {
    return QStringLiteral("variables at k = %1").arg(frame().cursor().iteration);
}

std::optional<QString> ModelFigure::caption() const {
    std::vector<std::string> hidden;
    for (const IndexedVariable& variable : indexedVariables(frame().problem()) | std::views::drop(maxCharts)) {
        hidden.push_back(variable.name);
    }
    return hidden.empty() ? std::nullopt
                          : std::optional(toQt("Not drawn: " + shortened(listInWords(hidden), 80) + "."));
}

QPen ModelFigure::startPen() const {
    return roundPen(theme().muted, 1.2 * theme().scale, Qt::DotLine);
}

QPen ModelFigure::boundPen() const {
    return roundPen(withOpacity(theme().ink, 0.7), 1.2 * theme().scale, Qt::DashLine);
}

std::vector<LegendEntry> ModelFigure::legendEntries() const {
    std::vector<LegendEntry> entries;
    for (const std::size_t run : frame().shownRuns()) {
        entries.push_back(LegendEntry::line(toQt(frame().nameOf(run)), runPen(run, theme(), 2.2)));
    }
    entries.push_back(LegendEntry::line("start", startPen()));
    if (std::ranges::any_of(frame().problem().bounds, [](const Interval& bounds) { return bounds != Interval(); })) {
        entries.push_back(LegendEntry::line("bound", boundPen()));
    }
    return entries;
}

void ModelFigure::arrange() {
    const std::vector<IndexedVariable> variables = indexedVariables(frame().problem());
    const int count = static_cast<int>(std::min(variables.size(), maxCharts));
    clearGraphs();
    setChartCount(count, count == 4 ? 2 : 3);
    for (int i = 0; i < count; ++i) {
        fillChart(*axisRect(i), variables[i]);
    }
}

void ModelFigure::fillChart(QCPAxisRect& axes, const IndexedVariable& variable) {
    Interval range{infinity, -infinity};
    const auto makeRoomFor = [&](const Vector& x) {
        for (const Index j : variable.members) {
            range = isDrawable(x[j]) ? Interval{std::min(range.lower, x[j]), std::max(range.upper, x[j])} : range;
        }
    };
    const Run& run = frame().run();
    const std::vector<Interval>& bounds = frame().problem().bounds;
    for (double Interval::*const side : {&Interval::lower, &Interval::upper}) {
        addCurve(axes, variable, Vector::NullaryExpr(std::ssize(bounds), [&](Index j) { return bounds[j].*side; }),
                 boundPen());
    }
    QCPGraph* const start = addCurve(axes, variable, run.iterates.front().x(), QPen(Qt::NoPen));
    start->setLineStyle(QCPGraph::lsNone);
    start->setScatterStyle({QCPScatterStyle::ssDisc, withOpacity(theme().muted, 0.6), 2.0 * theme().scale});
    makeRoomFor(run.iterates.front().x());
    if (run.verdict.status == Status::Optimal &&
        !frame().view().withholdsOutcome) { // so that the axis mostly stands still
        makeRoomFor(run.verdict.x);
    }
    const std::vector<std::size_t> runs = frame().shownRuns();
    for (const std::size_t shown : std::views::reverse(runs)) {
        const Vector x = frame().position(shown);
        makeRoomFor(x);
        QCPGraph* const graph = addCurve(axes, variable, x, runPen(shown, theme(), 2.0));
        if (variable.members.size() <= 60) {
            graph->setScatterStyle({QCPScatterStyle::ssDisc, theme().runColour(shown), 4.0 * theme().scale});
        }
        graph->setLineStyle(variable.name.empty() ? QCPGraph::lsImpulse : QCPGraph::lsLine);
    }
    styleAxes(axes, theme(), true);
    axes.setMinimumMargins(QMargins(8, 6, 12, 4) * theme().scale);
    setLinearRange(*axes.axis(QCPAxis::atLeft), withMargin(range),
                   variable.name.empty() ? "value" : toQt(variable.name), 4);
    setLinearRange(*axes.axis(QCPAxis::atBottom), withMargin({variable.positions.front(), variable.positions.back()}),
                   variable.name.empty() ? "number of the variable" : "index", 3);
}

} // namespace innerpath
