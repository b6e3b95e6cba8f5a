#include "ui/figures/path_painter.h"

#include "ui/style/controls.h"
#include "ui/style/glyphs.h"

#include <ranges>

namespace innerpath {
namespace {

QPen faded(QPen pen, double opacity, double widthFraction) {
    pen.setColor(withOpacity(pen.color(), opacity));
    pen.setWidthF(pen.widthF() * widthFraction);
    return pen;
}

void drawDots(Canvas& canvas, const Run& run, Index reached, const QColor& colour, double radius, int maxDots) {
    QPointF previous = canvas.at(run.iterates.front().x());
    int count = 0;
    for (Index k = 1; k <= run.lastIteration() && count < maxDots; ++k) {
        const QPointF point = canvas.at(run.iterates[k].x());
        if (canvas.shows(point) && (point - previous).manhattanLength() > 2.0 * radius) {
            if (run.iterates[k - 1].has(Event::Restoration)) {
                drawRestorationMark(canvas.painter(), point, colour, canvas.theme());
            }
            canvas.dot(point, k <= reached ? radius : 0.75 * radius, withOpacity(colour, k <= reached ? 1.0 : 0.42));
            previous = point;
            ++count;
        }
    }
}

/// The mark's label, or at the edge an arrow towards a mark that is out of view.
void labelBetterPoint(Canvas& canvas, const Frame& frame, const Vector& x) {
    const Problem& problem = frame.problem();
    const QString value = "f = " + shownNumber(problem.objectiveSign() * Evaluator(problem).at(x).f, 5);
    const QString words = (frame.solution().current().verdict.ruling.isFeasible() ? "better: " : "feasible: ") + value;
    const QPointF mark = canvas.at(x);
    if (canvas.shows(mark)) {
        canvas.avoid(mark, 10.0);
        canvas.label(words, canvas.theme().good, {mark}, Canvas::Need::Required, 15.0);
    } else if (const std::optional<QLineF> way = canvas.clipped({canvas.area().center(), mark})) {
        const QLineF tip(way->pointAt(1.0 - 34.0 * canvas.unit() / way->length()),
                         way->pointAt(1.0 - 4.0 * canvas.unit() / way->length()));
        canvas.arrow(tip, roundPen(canvas.theme().good, 2.0 * canvas.unit()));
        canvas.avoid(QPolygonF({tip.p1(), tip.p2()}));
        canvas.label(words + ", out of view", canvas.theme().good, {tip.p1()}, Canvas::Need::Required);
    }
}

/// The shown runs that end alike at one place in view.
std::vector<std::vector<std::size_t>> groupsByEnding(const Canvas& canvas, const Frame& frame) {
    std::vector<std::vector<std::size_t>> groups;
    for (const std::size_t index : frame.showsVerdict() ? frame.shownRuns() : std::vector<std::size_t>()) {
        const Run& run = *frame.solution().runs[index];
        const QPointF end = canvas.at(run.verdict.x);
        const auto alike = std::ranges::find_if(groups, [&](const std::vector<std::size_t>& group) {
            const Run& other = *frame.solution().runs[group.front()];
            return other.endingName() == run.endingName() && (canvas.at(other.verdict.x) - end).manhattanLength() < 8.0;
        });
        if (alike != groups.end()) {
            alike->push_back(index);
        } else if (canvas.shows(end)) {
            groups.push_back({index});
        }
    }
    return groups;
}

bool hasEnded(const Frame& frame, std::size_t run) {
    return frame.travelled(run) >= static_cast<double>(frame.solution().runs[run]->lastIteration());
}

/// One mark for the group. In a race it has a ring, with an arc in the colour of each run: faint until that arrives.
void drawEndingOf(const std::vector<std::size_t>& group, Canvas& canvas, const Frame& frame) {
    constexpr int wholeTurn = 360 * 16;
    QPainter& painter = canvas.painter();
    const Theme& theme = canvas.theme();
    const Run& run = *frame.solution().runs[group.front()];
    const QPointF end = canvas.at(run.verdict.x);
    const int count = static_cast<int>(group.size());
    const int gap = count > 1 ? wholeTurn / 50 : 0;
    const QPointF reach = QPointF(14.0, 14.0) * theme.scale;
    const bool isRace = frame.shownRuns().size() > 1;
    for (int i = 0; i < count && isRace; ++i) {
        const QColor colour = withOpacity(theme.runColour(group[i]), hasEnded(frame, group[i]) ? 1.0 : 0.4);
        painter.setPen(QPen(colour, 3.2 * theme.scale, Qt::SolidLine, Qt::FlatCap));
        painter.drawArc(QRectF(end - reach, end + reach), wholeTurn / 4 - i * wholeTurn / count - gap / 2,
                        gap - wholeTurn / count);
    }
    painter.setOpacity(std::ranges::any_of(group, [&](std::size_t index) { return hasEnded(frame, index); }) ? 1.0
                                                                                                             : 0.6);
    drawEnding(painter, end, run, count > 1 ? theme.ink : theme.runColour(group.front()), theme);
    painter.setOpacity(1.0);
}

} // namespace

QPolygonF pathOf(const Canvas& canvas, const Run& run, Index first, Index last) {
    QPolygonF points;
    for (Index k = first; k <= last; ++k) {
        const Iterate& iterate = run.iterates[k];
        if (iterate.arrivedAt.size() > 0 && k > first) {
            points << canvas.at(iterate.arrivedAt) << QPointF(notANumber, notANumber);
        }
        points << canvas.at(iterate.x());
    }
    return points;
}

void reservePaths(Canvas& canvas, const Frame& frame) {
    if (frame.view().withholdsOutcome) {
        canvas.avoid(canvas.at(frame.run().request.start), 10.0);
        return;
    }
    const std::vector<std::size_t> shown = frame.shownRuns();
    for (const std::size_t index : shown) {
        const Run& run = *frame.solution().runs[index];
        if (frame.view().showsPath) {
            canvas.avoid(pathOf(canvas, run, 0, run.lastIteration()));
            canvas.avoid(canvas.at(run.request.start), 10.0);
        }
        canvas.avoid(canvas.at(run.verdict.x), shown.size() > 1 ? 15.0 : 8.0);
    }
    if (const Vector* const better = frame.betterPoint()) {
        labelBetterPoint(canvas, frame, *better);
    }
    for (const std::vector<std::size_t>& group : groupsByEnding(canvas, frame)) {
        const Run& run = *frame.solution().runs[group.front()];
        QStringList names;
        for (const std::size_t index : group) {
            names << toQt(frame.nameOf(index));
        }
        const QString who =
            names.size() > 2 || names.join("").size() > 34
                ? (names.size() > 1 ? QString::number(names.size()) + " runs" : names.first().left(24) + "…")
                : names.join(" and ");
        const QString ending = toQt(run.endingName());
        const QColor colour = names.size() > 1 ? canvas.theme().ink : canvas.theme().runColour(group.front());
        if (shown.size() > 1) {
            canvas.tag(who + ": " + ending, colour, {canvas.at(run.verdict.x)}, Canvas::Need::Required, 27.0);
        } else if (ending != "optimal") {
            canvas.label(ending, colour, {canvas.at(run.verdict.x)}, Canvas::Need::Required, 15.0);
        }
    }
}

void drawPathLines(Canvas& canvas, const Frame& frame, double opacity) {
    const bool isInStep = frame.cursor().phase != noIndex;
    for (const std::size_t index : frame.runsWithPaths()) {
        const Run& run = *frame.solution().runs[index];
        const QPen pen = runPen(index, canvas.theme());
        const Index reached = static_cast<Index>(frame.travelled(index));
        const QPointF here = canvas.at(frame.position(index));
        canvas.polyline({{canvas.at(run.request.start), canvas.at(run.iterates.front().x())}},
                        roundPen(pen.color(), 1.2 * canvas.unit(), Qt::DotLine));
        canvas.polyline(pathOf(canvas, run, reached, run.lastIteration()),
                        faded(pen, opacity * (isInStep ? 0.25 : 0.38), 0.65));
        canvas.polyline(pathOf(canvas, run, 0, reached) << here, faded(pen, opacity, 1.0));
        for (const Edit& edit : run.request.edits) {
            if (const Iterate& forked = run.iterates[std::min(edit.iteration, run.lastIteration())];
                forked.arrivedAt.size() > 0) {
                canvas.polyline({{canvas.at(forked.arrivedAt), canvas.at(forked.x())}},
                                roundPen(pen.color(), 1.2 * canvas.unit(), Qt::DotLine));
            }
        }
    }
}

void drawPathMarkers(Canvas& canvas, const Frame& frame) {
    QPainter& painter = canvas.painter();
    const Theme& theme = canvas.theme();
    std::vector<std::size_t> shown = frame.view().showsPath ? frame.shownRuns() : std::vector<std::size_t>();
    if (const Vector* const better = frame.betterPoint(); better != nullptr && canvas.shows(canvas.at(*better))) {
        drawBetterPointMark(painter, canvas.at(*better), theme);
    }
    std::ranges::reverse(shown); // the run in focus ends up on top
    for (const std::size_t index : shown) {
        const Run& run = *frame.solution().runs[index];
        drawDots(canvas, run, static_cast<Index>(frame.travelled(index)), theme.runColour(index),
                 index == frame.focus() ? 3.4 : 2.5,
                 frame.view().withholdsOutcome ? 0 : (index == frame.focus() ? 300 : 40));
        if (const QPointF start = canvas.at(run.request.start); canvas.shows(start)) {
            const bool isHandle = run.request.start == frame.solution().current().request.start;
            if (!isHandle || index == frame.focus()) {
                drawStartHandle(painter, start, theme.runColour(index), theme, isHandle ? 1.0 : 0.6);
            }
        }
    }
    if (frame.view().withholdsOutcome) {
        return;
    }
    const std::vector<std::vector<std::size_t>> groups = groupsByEnding(canvas, frame);
    for (const std::vector<std::size_t>& group : std::views::reverse(groups)) {
        drawEndingOf(group, canvas, frame);
    }
    for (const std::size_t index : shown) {
        const QPointF here = canvas.at(frame.position(index));
        if ((!hasEnded(frame, index) || !frame.showsVerdict()) && canvas.shows(here)) {
            if (frame.travelled(index) > 0.0) {
                drawIterate(painter, here, theme.runColour(index), theme);
            } else {
                canvas.dot(here, 3.0, theme.runColour(index));
            }
        }
    }
}

void drawCentralPath(Canvas& canvas, const Frame& frame) {
    const std::shared_ptr<const CentralPath>& path = frame.solution().centralPath;
    if (!frame.view().showsCentralPath || !path) {
        return;
    }
    const QColor colour = canvas.theme().arrows[1];
    QPolygonF line;
    for (const Vector& point : path->points) {
        line << canvas.at(point);
    }
    canvas.polyline(line, roundPen(colour, 1.8 * canvas.unit()));
    canvas.avoid(line);
    // A method that scales its objective by s has the barrier parameter μ/s in the user's units.
    const double mu = frame.penalties().mu / meritAt(frame.run(), frame.cursor()).objectiveWeight;
    const std::optional<Vector> point = path->at(mu);
    if (point && canvas.shows(canvas.at(*point))) {
        canvas.painter().setPen(roundPen(colour, 2.0 * canvas.unit()));
        canvas.painter().setBrush(canvas.theme().paper);
        canvas.painter().drawEllipse(canvas.at(*point), 4.2 * canvas.unit(), 4.2 * canvas.unit());
        canvas.label("x(μ)", colour, {canvas.at(*point)}, Canvas::Need::Optional, 12.0);
    }
    if (!path->note.empty()) {
        const QStringList parts = toQt(path->note).split(": ");
        canvas.inset({{parts.first() + ":", colour}, {parts.last(), colour}});
    }
}

} // namespace innerpath
