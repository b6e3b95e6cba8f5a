#include "ui/figures/basin_figure.h"

#include "core/text/numbers.h"
#include "ui/figures/path_painter.h"
#include "ui/style/controls.h"
#include "ui/style/glyphs.h"

namespace innerpath {
namespace {

bool isSameMap(const BasinRequest& left, const BasinRequest& right) {
    return left.problem == right.problem && left.configuration == right.configuration && left.slice == right.slice &&
           left.window == right.window && left.columns == right.columns && left.rows == right.rows;
}

/// Up to six classes of about equal fraction, among the cells that ended optimal.
std::vector<int> iterationSteps(const BasinMap& map) {
    std::vector<int> counts;
    for (const BasinCell& cell : map.cells) {
        if (cell.isSolved() && cell.status == Status::Optimal) {
            counts.push_back(cell.iterations);
        }
    }
    std::ranges::sort(counts);
    std::vector<int> steps;
    for (std::size_t part = 1; part <= 6 && !counts.empty(); ++part) {
        steps.push_back(counts[(counts.size() - 1) * part / 6]);
    }
    steps.erase(std::unique(steps.begin(), steps.end()), steps.end());
    return steps;
}

} // namespace

bool BasinFigure::hasMap() const {
    return m_map && m_map->request.problem->variables == frame().problem().variables &&
           m_map->request.slice.horizontal == frame().view().horizontal;
}

QString BasinFigure::subtitle() const {
    return "basins" + ofMethod() +
           (frame().problem().variableCount() > 2
                ? ", starts with " + otherCoordinates(frame().solution().current().request.start)
                : "");
}

std::span<const Curve> BasinFigure::curves() const {
    return hasMap() && m_curves ? *m_curves : std::span<const Curve>();
}

void BasinFigure::arrange() {
    PlaneFigure::arrange();
    xAxis->setLabel("start: " + xAxis->label());
    yAxis->setLabel(yAxis->label().isEmpty() ? QString() : "start: " + yAxis->label());
}

Work BasinFigure::neededWork() {
    colourMap();
    const Slice slice{plane().horizontal, plane().vertical, frame().solution().current().request.start};
    const QSize cells =
        m_grid.value_or((plotArea().size() / (3.0 * theme().scale)).toSize().boundedTo({500, 500}).expandedTo({4, 4}));
    const BasinRequest request{frame().run().request.problem,
                               frame().run().request.configuration,
                               slice,
                               visibleWindow(),
                               cells.width(),
                               slice.vertical == noIndex ? 1 : cells.height()};
    // A drag rewrites the start in the text, which gives a new problem with the same functions.
    if (m_requested && m_requested->problem->hasSameFunctions(*request.problem)) {
        m_requested->problem = request.problem;
    }
    const bool isSame = m_requested && isSameMap(*m_requested, request);
    if (isSame) {
        return {};
    }
    m_requested = request;
    return [this, request](const CancelToken& cancel, const Deliver& deliver) {
        SlicedProblem sliced(*request.problem, request.slice, request.slice.through);
        std::vector<Curve> traced = traceCurves(*request.problem, sliced, request.slice, request.window, 260, 200, {},
                                                {.showsStarts = true}, cancel);
        const std::shared_ptr<const std::vector<Curve>> curves =
            std::make_shared<const std::vector<Curve>>(std::move(traced));
        static_cast<void>(computeBasins(request, 0, cancel, [&](const BasinMap& partial) {
            BasinMap shown{partial.request, partial.cells, {}, partial.solutions, partial.solvedCount, partial.seconds};
            deliver([this, curves, map = std::make_shared<const BasinMap>(std::move(shown))] {
                m_map = map;
                m_curves = curves;
                m_colouredFor = {};
                colourMap();
                redraw();
                emit progressed();
            });
        }));
    };
}

void BasinFigure::stop() {
    cancelWork();
}

void BasinFigure::resume() {
    m_requested.reset();
    refresh();
}

/// The statuses come first, then the finer classes that stand in for `optimal`.
std::size_t BasinFigure::categoryOf(const BasinCell& cell) const {
    const BasinColouring colouring = frame().view().colouring;
    if (colouring == BasinColouring::Ending || cell.status != Status::Optimal) {
        return static_cast<std::size_t>(cell.status);
    }
    return statusNames.size() +
           (colouring == BasinColouring::Solution
                ? cell.solution
                : std::ranges::lower_bound(m_iterationSteps, cell.iterations) - m_iterationSteps.begin());
}

void BasinFigure::colourMap() {
    const BasinColouring colouring = frame().view().colouring;
    if (!m_map || std::exchange(m_colouredFor, {m_map.get(), colouring, theme().isDark}) ==
                      std::tuple(m_map.get(), colouring, theme().isDark)) {
        return;
    }
    m_categories.clear();
    for (std::size_t i = 0; i < statusNames.size(); ++i) {
        const QColor colour = theme().statusColour(static_cast<Status>(i));
        // Failures are grey where the colours tell optimal runs apart. Red and green also differ in lightness.
        m_categories.push_back(
            {toQt(statusNames[i]), colouring == BasinColouring::Ending
                                       ? theme().tint(colour, i == 0 ? 0.2 : 0.42)
                                       : theme().tint(theme().ink, 0.2 + 0.06 * static_cast<double>(i))});
    }
    m_iterationSteps = colouring == BasinColouring::Iterations ? iterationSteps(*m_map) : std::vector<int>();
    for (std::size_t i = 0; i < m_iterationSteps.size(); ++i) {
        const bool isOneCount = i > 0 && m_iterationSteps[i - 1] + 1 == m_iterationSteps[i];
        const QString from = i == 0 ? "≤ " : (isOneCount ? "" : QString::number(m_iterationSteps[i - 1] + 1) + "–");
        m_categories.push_back({from + QString::number(m_iterationSteps[i]) + (i == 0 ? " iterations" : ""),
                                theme().tint(theme().accent, 0.08 + 0.13 * static_cast<double>(i))});
    }
    constexpr std::array<std::size_t, BasinCell::maxSolutions + 1> notGrey = {2, 3, 4, 5, 1, 9, 8, 7};
    for (std::size_t i = 0; colouring == BasinColouring::Solution && i <= m_map->solutions.size(); ++i) {
        m_categories.push_back({i < m_map->solutions.size()
                                    ? toQt(formatPoint(m_map->solutions[i].x, 3)).replace('-', u'−')
                                    : "other solutions",
                                theme().tint(theme().runColour(notGrey.at(i)), 0.4)});
    }
    const BasinRequest& request = m_map->request;
    m_image = QImage(request.columns, request.rows, QImage::Format_RGB32);
    for (int row = 0; row < request.rows; ++row) {
        for (int column = 0; column < request.columns; ++column) {
            const BasinCell& cell = m_map->shownAt(column, row);
            Category* const category = cell.isSolved() ? &m_categories[categoryOf(cell)] : nullptr;
            m_image.setPixel(column, request.rows - 1 - row,
                             (category != nullptr ? category->colour : theme().paper).rgb());
            if (category != nullptr) {
                ++category->count;
            }
        }
    }
    redraw();
}

std::vector<LegendEntry> BasinFigure::legendEntries() const {
    std::vector<LegendEntry> entries;
    for (const Category& category : hasMap() ? m_categories : std::vector<Category>()) {
        const double percent = 100.0 * static_cast<double>(category.count) / static_cast<double>(m_map->cells.size());
        if (category.count > 0) {
            entries.push_back(LegendEntry::patch(
                category.name + ": " +
                    (percent < 0.1 ? "< 0.1"
                                   : QString::number(percent, 'f',
                                                     percent < 1.0 || (percent > 99.0 && percent < 100.0) ? 1 : 0)) +
                    "%",
                category.colour));
        }
    }
    return entries;
}

void BasinFigure::setPointer(const std::optional<QPointF>& pixel) {
    PlaneFigure::setPointer(pixel);
    if (!pointer() || frame().isEmpty()) {
        m_previewJob.cancel();
        m_preview = nullptr;
        return;
    }
    const RunRequest& shown = frame().run().request;
    const RunRequest request{shown.problem, shown.configuration,
                             plane().lift(toPlane(*pointer()), frame().solution().current().request.start)};
    m_previewJob.submitSoon([this, request](const CancelToken& cancel, const Deliver& deliver) {
        deliver([this, run = recordRun(request, cancel)] {
            m_preview = run;
            update();
        });
    });
}

QString BasinFigure::readout() const {
    if (!m_preview) {
        return "…";
    }
    return "from " + toQt(formatVector(m_preview->request.start, 3, 3)).replace('-', u'−') + ": " +
           toQt(statusName(m_preview->verdict.status)) + " after " + QString::number(m_preview->verdict.iterations) +
           ". Click to start here.";
}

void BasinFigure::drawCells(QPainter& painter) const {
    if (!output().isVector) {
        drawImage(painter, m_image, m_map->request.window, false);
        return;
    }
    // Runs of equal cells, one path per colour. Each reaches into the row below, so no viewer shows seams.
    const QRectF area = plotArea();
    const QSizeF cell(area.width() / m_image.width(), area.height() / m_image.height());
    std::map<QRgb, QPainterPath> paths;
    for (int row = 0; row < m_image.height(); ++row) {
        for (int first = 0, end = 1; first < m_image.width(); first = end++) {
            while (end < m_image.width() && m_image.pixel(end, row) == m_image.pixel(first, row)) {
                ++end;
            }
            const QRectF box(area.left() + first * cell.width(), area.top() + row * cell.height(),
                             (end - first + 0.15) * cell.width(), 1.15 * cell.height());
            paths[m_image.pixel(first, row)].addRect(box.intersected(area));
        }
    }
    for (auto& [colour, path] : paths) {
        path.setFillRule(Qt::WindingFill);
        painter.fillPath(path, QColor(colour));
    }
}

void BasinFigure::drawContent(QPainter& painter) {
    if (hasMap()) {
        drawCells(painter);
    }
    Canvas canvas = canvasOn(painter);
    const CurvePainter shapes = curvePainter(canvas);
    shapes.draw();
    const Frame alone(frame().sharedSolution(), frame().view(), frame().moment(), frame().focus(), true);
    reservePaths(canvas, alone);
    if (!isThumbnail()) {
        shapes.label();
    }
    drawPathLines(canvas, alone);
    setLabels(canvas.drawLabels());
    drawPathMarkers(canvas, alone);
    if (m_preview && m_preview->request.start.size() == plane().through.size()) {
        canvas.polyline(pathOf(canvas, *m_preview, 0, m_preview->lastIteration()),
                        roundPen(theme().ink, 1.6 * canvas.unit()));
        if (const QPointF end = canvas.at(m_preview->verdict.x); canvas.shows(end)) {
            drawEnding(painter, end, m_preview->verdict.status, theme().ink, theme(), 0.8);
        }
    }
    drawReadout(painter);
}

QPointF BasinFigure::pixelOf(const Vector& x) const {
    return plane().vertical == noIndex ? toPixel({x[0], 0.5}) : PlaneFigure::pixelOf(x);
}

} // namespace innerpath
