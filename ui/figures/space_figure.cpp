#include "ui/figures/space_figure.h"

#include "core/picture/rasteriser.h"
#include "core/text/strings.h"
#include "ui/figures/kkt_point_painter.h"
#include "ui/figures/point_check_painter.h"
#include "ui/style/controls.h"
#include "ui/style/glyphs.h"

namespace innerpath {
namespace {

/// A face is lighter than its constraint's line, since shade darkens it.
QColor faceColour(const QColor& line, const Theme& theme) {
    return QColor::fromHslF(line.hslHueF(), std::min(0.62F, line.hslSaturationF() + 0.2F),
                            theme.isDark ? 0.58F : 0.62F);
}

SurfaceStyle surfaceStyle(const Theme& theme, const Frame& frame) {
    constexpr double opacity = 0.22;
    SurfaceStyle style{.faces = {},
                       .solidOpacity = 0.58F,
                       .edge = toRgba(frame.problem().equalities.empty() ? theme.ink : theme.muted),
                       .meeting = toRgba(theme.isDark ? theme.equality : QColor(0x075A69)),
                       .conflicting = toRgba(theme.bad, opacity),
                       .level = toRgba(frame.checksPoint() ? theme.accent : theme.solution, 0.3)};
    for (const QColor& colour : theme.constraints) {
        style.faces.push_back(toRgba(faceColour(colour, theme), opacity));
    }
    style.conflict =
        frame.hasConflict() && frame.problem().variableCount() == 3 ? frame.conflict()->constraints : IndexList();
    return style;
}

/// A key to the colours, as long as each constraint has its own.
void addConstraintsToLegend(std::vector<LegendEntry>& entries, const Problem& problem, const Theme& theme) {
    const bool isGraph = problem.variableCount() == 2;
    for (Index i = 0; i < problem.constraintCount() && problem.constraints.size() <= theme.constraints.size(); ++i) {
        const QString title = toQt(typographic(shortened(problem.numberedTitle(i), 32)));
        entries.push_back(
            isGraph ? LegendEntry::line(title, roundPen(theme.constraintColour(i), 2.4 * theme.scale))
                    : LegendEntry::patch(title, withOpacity(faceColour(theme.constraintColour(i), theme), 0.7)));
    }
}

SheetStyle sheetStyle(const Theme& theme) {
    SheetStyle style{theme.ground(1.0), {}, toRgba(theme.groundLine), toRgba(theme.groundLine, 0.13)};
    style.ground.undefined = theme.isDark ? Rgb{88.0F, 88.0F, 86.0F} : style.ground.undefined; // apart from the paper
    for (const QColor& colour : theme.constraints) {
        style.constraints.push_back(toRgba(colour));
    }
    return style;
}

/// The paths as lines, and as lone points whatever else must know its height on a graph.
std::vector<SpaceLine> linesOf(const Frame& frame, const Theme& theme) {
    std::vector<SpaceLine> lines;
    for (const std::size_t index : frame.shownRuns()) {
        const Run& run = *frame.solution().runs[index];
        if (frame.runsWithPaths().empty()) {
            lines.insert(
                lines.end(),
                {{{run.request.start}, {}, 0.0F}, {{run.verdict.x}, {}, 0.0F}, {{frame.position(index)}, {}, 0.0F}});
            continue;
        }
        const float width = static_cast<float>((index == frame.focus() ? 3.0 : 1.8) * theme.scale);
        SpaceLine done{{}, toRgba(theme.runColour(index)), width};
        SpaceLine rest{{frame.position(index)}, toRgba(theme.runColour(index), 0.45), 0.6F * width};
        for (Index k = 0; k <= run.lastIteration(); ++k) {
            (static_cast<double>(k) <= frame.travelled(index) ? done : rest).points.push_back(run.iterates[k].x());
        }
        done.points.push_back(frame.position(index));
        lines.insert(
            lines.end(),
            {std::move(done),
             std::move(rest),
             {{run.request.start, run.iterates.front().x()}, toRgba(theme.runColour(index), 0.45), 0.35F * width}});
    }
    for (const Phase& phase : frame.shownPhases()) {
        for (const Arrow& arrow : phase.arrows) {
            lines.push_back({{arrow.to}, {}, 0.0F});
        }
        for (const Trial& trial : phase.trials()) {
            lines.push_back({{trial.x}, {}, 0.0F});
        }
    }
    if (frame.view().showsCentralPath && frame.solution().centralPath) {
        lines.push_back({frame.solution().centralPath->points, toRgba(theme.arrows[1]), 1.0F});
    }
    return lines;
}

} // namespace

QString SpaceFigure::subtitle() const {
    return toQt(frame().subtitle(m_picture.scene && m_picture.scene->showsViolation));
}

std::optional<QString> SpaceFigure::caption() const {
    return frame().problem().variableCount() == 1 ? "A picture in space needs two or more variables. See the landscape."
                                                  : captionOfRun();
}

std::optional<MeritModel> SpaceFigure::drawnFunction() const {
    const bool hasStandIn = m_picture.scene && m_picture.scene->showsViolation;
    return hasStandIn ? violationModel(frame().problem()) : frame().surface();
}

std::vector<LegendEntry> SpaceFigure::legendEntries() const {
    const Problem& problem = frame().problem();
    std::vector<LegendEntry> entries;
    for (const std::size_t run : frame().view().showsPath ? frame().shownRuns() : std::vector<std::size_t>()) {
        entries.push_back(
            LegendEntry::line(toQt(frame().nameOf(run)), roundPen(theme().runColour(run), 2.4 * theme().scale)));
    }
    const SurfaceStyle style = surfaceStyle(theme(), frame());
    const bool isGraph = problem.variableCount() == 2;
    const bool showsConflict = !isGraph && !style.conflict.empty();
    if (showsConflict) {
        entries.push_back(LegendEntry::patch("in conflict", colourOf(style.conflicting, 0.45F)));
    } else {
        addConstraintsToLegend(entries, problem, theme());
    }
    if (isGraph && !problem.inequalities.empty()) {
        const bool hasWall =
            frame().view().surface == Surface::Barrier ||
            (frame().view().surface == Surface::Merit &&
             std::ranges::any_of(frame().run().iterates.back().meritModel->terms, &MeritTerm::mustBePositive));
        entries.push_back(hasWall && !(m_picture.scene && m_picture.scene->showsViolation)
                              ? LegendEntry::patch("wall: undefined beyond it", withOpacity(theme().groundLine, 0.25))
                              : LegendEntry::patch("infeasible", toColour(sheetStyle(theme()).ground.undefined)));
    }
    if (const Vector* const touching = frame().touchingPoint()) {
        entries.push_back(LegendEntry::patch(
            "objective = " + shownNumber(problem.objectiveSign() * Evaluator(problem).at(*touching).f),
            colourOf(style.level, 0.55F)));
    }
    if (!isGraph && !showsConflict && problem.equalities.size() > 1) {
        entries.push_back(
            LegendEntry::line(problem.equalities.size() == 2 ? "feasible curve" : "two equalities meet, feasibly",
                              roundPen(colourOf(style.meeting, 1.0F), 3.4 * theme().scale)));
    }
    if (!isGraph && frame().view().showsSlice) {
        entries.push_back(LegendEntry::line("contours in the slice", roundPen(theme().groundLine, theme().scale)));
    }
    addPointCheckToLegend(entries, frame(), theme());
    addKktPointsToLegend(entries, frame(), theme(), false);
    return entries;
}

void SpaceFigure::arrange() {
    axisRect()->setVisible(false);
}

QRectF SpaceFigure::stage() const {
    return plotArea().marginsAdded(axisMargins()).adjusted(2, 0, -2, 0);
}

SpaceRequest SpaceFigure::request(bool isCoarse) const {
    const ViewState& view = frame().view();
    const Index third = view.third();
    return {frame().run().request.problem,
            frame().slice(),
            third,
            {view.ranges[view.horizontal], view.ranges[view.vertical],
             third == noIndex ? Interval{0.0, 1.0} : view.ranges[third]},
            frame().run().request.start,
            frame().surface(),
            view.showsSlice,
            frame().showsVerdict() &&
                (third == noIndex || stage().height() > 520.0 * theme().scale), // else they crowd the surfaces
            isCoarse,
            surfaceStyle(theme(), frame()),
            sheetStyle(theme()),
            toRgba(theme().annotation),
            frame().curveExtras().linearisedAt,
            linesOf(frame(), theme()),
            frame().touchingPoint() != nullptr ? *frame().touchingPoint() : Vector()};
}

Work SpaceFigure::neededWork() {
    const Inputs inputs{&frame().solution(), frame().view(), frame().moment(), stage(), theme().isDark};
    const bool hasChanged = m_requested != inputs;
    if (m_requested) {
        m_requested->view.camera = inputs.view.camera;
    }
    m_sceneNumber += std::exchange(m_requested, inputs) == inputs ? 0 : 1;
    m_requestedSolution = frame().sharedSolution();
    if (frame().problem().variableCount() == 1 || (!isAtRest() && !hasChanged)) {
        return {};
    }
    // Coarse while anything moves, and antialiased once it has come to rest.
    const bool isCoarse = hasChanged && isOnScreen();
    if (isCoarse) {
        sharpenLater();
    }
    const bool isOrbit = isCoarse && m_picture.isCoarse && m_picture.sceneNumber == m_sceneNumber;
    constexpr double coarsePixels = 400'000.0;
    const double ratio =
        isCoarse ? std::min(1.0, std::sqrt(coarsePixels / (stage().width() * stage().height()))) : output().pixelRatio;
    return [this, request = request(isCoarse || output().isVector), isOrbit,
            picture = SpacePicture{frame(), m_picture.scene, {}, stage(), isCoarse, m_sceneNumber},
            inner = boxArea(stage(), theme()), ratio, samples = isCoarse || ratio > 1.9 ? 1 : 2,
            isVector = output().isVector](const CancelToken& cancel, const Deliver& deliver) mutable {
        if (!isOrbit) {
            picture.scene = std::make_shared<const SpaceScene>(buildSpaceScene(request, picture.scene.get(), cancel));
        }
        const SpaceScene& scene = *picture.scene;
        const Projection projection(scene.box, picture.frame.view().camera, inner.width(), inner.height(),
                                    {inner.left() - picture.area.left(), inner.top() - picture.area.top()});
        const QSize size = (picture.area.size() * ratio).toSize();
        const std::optional<SpaceModel>& coarse = scene.surfaces->coarseModel;
        const std::array models = {picture.isCoarse && coarse ? &*coarse : &scene.surfaces->model, scene.sheet.get(),
                                   &scene.levelSurface.model, &scene.lines};
        picture.image = std::make_shared<const Bitmap>(
            isVector ? Bitmap() : rasterise(models, projection, size.width(), size.height(), ratio, samples, cancel));
        if (!cancel.isCancelled()) {
            deliver([this, picture] {
                m_picture = picture;
                redraw();
            });
        }
    };
}

void SpaceFigure::setPointer(const std::optional<QPointF>& pixel) {
    m_pointer = pixel;
    update();
}

bool SpaceFigure::hasPicture() const {
    return m_picture.scene && !frame().isEmpty() && m_picture.frame.problem().variables == frame().problem().variables;
}

SpaceBody SpaceFigure::bodyStyle() const {
    if (output().isVector) {
        return SpaceBody::Shapes;
    }
    return m_picture.isCoarse && output().pixelRatio >= 2.0 ? SpaceBody::EnlargedImage : SpaceBody::Image;
}

QRect SpaceFigure::opaqueArea() const {
    return hasPicture() && bodyStyle() == SpaceBody::EnlargedImage ? m_picture.area.toRect() : QRect();
}

SpacePoint SpaceFigure::toWidget(const SpacePoint& point) const {
    return m_picture.projection(theme()).toScreen(point);
}

SpacePoint SpaceFigure::fromWidget(const SpacePoint& pixel) const {
    return m_picture.projection(theme()).fromScreen(pixel);
}

void SpaceFigure::drawContent(QPainter& painter) {
    if (hasPicture()) {
        setLabels(drawSpace(painter, m_picture, theme(), bodyStyle(), m_pointer));
    }
}

} // namespace innerpath
