#include "ui/figures/space_figure.h"

#include "core/picture/rasteriser.h"
#include "ui/figures/kkt_point_painter.h"
#include "ui/style/controls.h"
#include "ui/style/glyphs.h"

namespace innerpath {
namespace {

SurfaceStyle surfaceStyle(const Theme& theme, const Frame& frame) {
    const double opacity = theme.isDark ? 0.2 : 0.17;
    return {{toRgba(theme.isDark ? theme.equality : QColor(0x15AABF), opacity),
             toRgba(theme.isDark ? theme.runColour(1) : QColor(0x9775FA), opacity), toRgba(theme.arrows[1], opacity)},
            toRgba(theme.isDark ? theme.muted : QColor(0x9AA5B1), 0.11),
            toRgba(theme.muted),
            toRgba(theme.isDark ? theme.equality : QColor(0x075A69)),
            toRgba(theme.bad, opacity),
            frame.hasConflict() && frame.problem().variableCount() == 3 ? frame.conflict()->constraints : IndexList()};
}

SheetStyle sheetStyle(const Theme& theme) {
    SheetStyle style{theme.ground(1.0), {}, toRgba(theme.groundLine), toRgba(theme.groundLine, 0.13)};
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
        if (frame.view().withholdsOutcome) {
            lines.push_back({{run.request.start}, {}, 0.0F});
            continue;
        }
        const float width = static_cast<float>((index == frame.focus() ? 3.0 : 1.8) * theme.scale);
        SpaceLine done{{}, toRgba(theme.runColour(index)), width};
        SpaceLine rest{{frame.position(index)}, toRgba(theme.runColour(index), 0.45), 0.6F * width};
        for (Index k = 0; k <= run.lastIteration(); ++k) {
            (static_cast<double>(k) <= frame.travelled(index) ? done : rest).points.push_back(run.iterates[k].x());
        }
        done.points.push_back(frame.position(index));
        lines.insert(lines.end(), {std::move(done), std::move(rest), {{run.request.start}, {}, 0.0F}});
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
                                                  : toQt(frame().caption());
}

std::optional<MeritModel> SpaceFigure::drawnFunction() const {
    const bool hasStandIn = m_picture.scene && m_picture.scene->showsViolation;
    return hasStandIn ? violationModel(frame().problem()) : frame().surface();
}

std::vector<LegendEntry> SpaceFigure::legendEntries() const {
    const Problem& problem = frame().problem();
    std::vector<LegendEntry> entries;
    for (const std::size_t run : frame().shownRuns()) {
        entries.push_back(LegendEntry::line(toQt(frame().solution().names[run]),
                                            roundPen(theme().runColour(run), 2.4 * theme().scale)));
    }
    const SurfaceStyle style = surfaceStyle(theme(), frame());
    const bool isGraph = problem.variableCount() == 2;
    if (isGraph && !problem.equalities.empty()) {
        entries.push_back(LegendEntry::line("equality", roundPen(theme().equality, 2.4 * theme().scale)));
    }
    const bool showsConflict = !isGraph && !style.conflict.empty();
    if (showsConflict) {
        entries.push_back(LegendEntry::patch("in conflict", colourOf(style.conflicting, 0.45F)));
    } else if (!problem.inequalities.empty()) {
        entries.push_back(isGraph ? LegendEntry::line("boundary", roundPen(theme().ink, 1.6 * theme().scale))
                                  : LegendEntry::patch("inequalities' boundary", colourOf(style.boundary, 0.45F)));
    }
    if (isGraph && !problem.constraints.empty()) {
        entries.push_back(LegendEntry::patch("wall", withOpacity(theme().warning, 0.3)));
    }
    if (!isGraph && !showsConflict && problem.equalities.size() > 1) {
        entries.push_back(
            LegendEntry::line(problem.equalities.size() == 2 ? "feasible curve" : "two equalities meet, feasibly",
                              roundPen(colourOf(style.meeting, 1.0F), 3.4 * theme().scale)));
    }
    if (!isGraph && frame().view().showsSlice) {
        entries.push_back(LegendEntry::line("contours in the slice", roundPen(theme().groundLine, theme().scale)));
    }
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
            third == noIndex || stage().height() > 520.0 * theme().scale, // else they crowd the surfaces
            isCoarse,
            surfaceStyle(theme(), frame()),
            sheetStyle(theme()),
            toRgba(theme().annotation),
            frame().curveExtras().linearisedAt,
            linesOf(frame(), theme())};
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
                                   &scene.lines};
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
