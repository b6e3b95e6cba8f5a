#include "ui/figures/space_figure.h"

#include "core/picture/rasteriser.h"
#include "core/text/strings.h"
#include "ui/figures/enlarging.h"
#include "ui/figures/path_painter.h"
#include "ui/figures/space_axes.h"
#include "ui/figures/step_painter.h"
#include "ui/style/controls.h"
#include "ui/style/glyphs.h"

namespace innerpath {
namespace {

QColor colourOf(const Rgba& colour, float opacity) {
    return toColour({colour[0], colour[1], colour[2]}, opacity);
}

SurfaceStyle surfaceStyle(const Theme& theme) {
    const double opacity = theme.isDark ? 0.2 : 0.17;
    return {{toRgba(theme.isDark ? theme.equality : QColor(0x15AABF), opacity),
             toRgba(theme.isDark ? theme.runs[1] : QColor(0x9775FA), opacity), toRgba(theme.arrows[1], opacity)},
            toRgba(theme.isDark ? theme.muted : QColor(0x9AA5B1), 0.11),
            toRgba(theme.muted),
            toRgba(theme.isDark ? theme.equality : QColor(0x075A69))};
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
        SpaceLine done{{}, toRgba(theme.runs[index]), width};
        SpaceLine rest{{frame.position(index)}, toRgba(theme.runs[index], 0.45), 0.6F * width};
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
    return hasStandIn ? surfaceModel(Surface::Violation, frame().problem(), {}, {}) : frame().surface();
}

std::vector<LegendEntry> SpaceFigure::legendEntries() const {
    const Problem& problem = frame().problem();
    std::vector<LegendEntry> entries;
    for (const std::size_t run : frame().shownRuns()) {
        entries.push_back(
            LegendEntry::line(toQt(frame().solution().names[run]), roundPen(theme().runs[run], 2.4 * theme().scale)));
    }
    const SurfaceStyle style = surfaceStyle(theme());
    const bool isGraph = problem.variableCount() == 2;
    if (isGraph && !problem.equalities.empty()) {
        entries.push_back(LegendEntry::line("equality", roundPen(theme().equality, 2.4 * theme().scale)));
    }
    if (!problem.inequalities.empty()) {
        entries.push_back(isGraph ? LegendEntry::line("boundary", roundPen(theme().ink, 1.6 * theme().scale))
                                  : LegendEntry::patch("inequalities' boundary", colourOf(style.boundary, 0.45F)));
    }
    if (isGraph && !problem.constraints.empty()) {
        entries.push_back(LegendEntry::patch("wall", withOpacity(theme().warning, 0.3)));
    }
    if (!isGraph && problem.equalities.size() > 1) {
        entries.push_back(
            LegendEntry::line(problem.equalities.size() == 2 ? "feasible curve" : "two equalities meet, feasibly",
                              roundPen(colourOf(style.meeting, 1.0F), 3.4 * theme().scale)));
    }
    if (!isGraph && frame().view().showsSlice) {
        entries.push_back(LegendEntry::line("contours in the slice", roundPen(theme().groundLine, theme().scale)));
    }
    return entries;
}

void SpaceFigure::arrange() {
    axisRect()->setVisible(false);
}

QRectF SpaceFigure::stage() const {
    return plotArea().marginsAdded(axisMargins()).adjusted(2, 0, -2, 0);
}

/// Leaves room for the ticks and names around the box.
QRectF SpaceFigure::boxArea(const QRectF& area) const {
    return area.marginsRemoved(QMarginsF(56, 2, 30, 24) * theme().scale);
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
            surfaceStyle(theme()),
            {theme().ground(1.0), toRgba(theme().equality), toRgba(theme().ink), toRgba(theme().warning, 0.16)},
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
            picture = Picture{frame(), m_picture.scene, {}, stage(), isCoarse, m_sceneNumber}, inner = boxArea(stage()),
            ratio, samples = isCoarse || ratio > 1.9 ? 1 : 2,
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

Projection SpaceFigure::projection() const {
    const QRectF inner = boxArea(m_picture.area);
    return {m_picture.scene->box,
            m_picture.frame.view().camera,
            inner.width(),
            inner.height(),
            {inner.left(), inner.top()}};
}

SpacePoint SpaceFigure::toWidget(const SpacePoint& point) const {
    return projection().toScreen(point);
}

SpacePoint SpaceFigure::fromWidget(const SpacePoint& pixel) const {
    return projection().fromScreen(pixel);
}

/// For vector formats: everything from back to front.
void SpaceFigure::drawAsShapes(Canvas& canvas) const {
    const SpaceScene& scene = *m_picture.scene;
    const Projection view = projection();
    std::vector<std::pair<double, std::function<void()>>> shapes;
    for (const SpaceModel* model : {&scene.surfaces->model, scene.sheet.get(), &scene.lines}) {
        for (const Facet& facet : model->facets) {
            const ScreenTriangle triangle = projectFacet(facet, view);
            const Eigen::Vector4f mean = (triangle.colours[0] + triangle.colours[1] + triangle.colours[2]) / 3.0F;
            QPolygonF outline;
            for (const Eigen::Vector3f& corner : triangle.corners) {
                outline << QPointF(corner.x(), corner.y());
            }
            shapes.emplace_back(
                (triangle.corners[0] + triangle.corners[1] + triangle.corners[2]).z() / 3.0, [&canvas, outline, mean] {
                    const QColor colour = toColour({mean.x(), mean.y(), mean.z()}, mean.w());
                    canvas.painter().setPen(colour.alpha() == 255 ? roundPen(colour, 0.6)
                                                                  : QPen(Qt::NoPen)); // closes the seams
                    canvas.painter().setBrush(colour);
                    canvas.painter().drawPolygon(
                        canvas.area().contains(outline.boundingRect()) ? outline : outline.intersected(canvas.area()));
                });
        }
        for (const Stroke& stroke : model->strokes) {
            const SpacePoint from = view.toScreen(stroke.from);
            const SpacePoint to = view.toScreen(stroke.to);
            shapes.emplace_back(std::min(from.z(), to.z()) - 12.0, [&canvas, from, to, &stroke] {
                canvas.polyline(QPolygonF() << QPointF(from.x(), from.y()) << QPointF(to.x(), to.y()),
                                roundPen(colourOf(stroke.colour, stroke.colour[3]), stroke.width));
            });
        }
    }
    std::ranges::stable_sort(shapes, std::greater(), &std::pair<double, std::function<void()>>::first);
    for (const auto& [depth, draw] : shapes) {
        draw();
    }
}

/// The path's shadow on the floor, and plumb lines from the points that matter.
void SpaceFigure::drawDepthCues(Canvas& canvas) const {
    const SpaceScene& scene = *m_picture.scene;
    const Frame& shown = m_picture.frame;
    if (shown.view().withholdsOutcome) {
        return;
    }
    const Projection view = projection();
    const auto pixel = [&view](const SpacePoint& point) {
        return QPointF(view.toScreen(point).x(), view.toScreen(point).y());
    };
    const auto onFloor = [&scene](const PlanePoint& point) {
        return SpacePoint(point.x, point.y, scene.box.ranges[2].lower);
    };
    const Slice& slice = scene.request.slice;
    const QColor colour = theme().runs[shown.focus()];
    for (Index k = 1; k <= std::min<Index>(shown.run().lastIteration(), 500); ++k) {
        SpacePoint from = onFloor(slice.project(shown.run().iterates[k - 1].x()));
        SpacePoint to = onFloor(slice.project(shown.run().iterates[k].x()));
        if (scene.box.clip(from, to)) {
            canvas.polyline({{pixel(from), pixel(to)}},
                            roundPen(withOpacity(theme().muted, 0.55), 1.4 * canvas.unit()));
        }
    }
    for (const Vector& x : {shown.run().request.start, shown.position(shown.focus()), shown.run().verdict.x}) {
        if (scene.box.contains(scene.place(x))) {
            canvas.polyline({{pixel(scene.place(x)), pixel(onFloor(slice.project(x)))}},
                            roundPen(withOpacity(colour, 0.85), 1.2 * canvas.unit(), Qt::DotLine));
            canvas.dot(pixel(onFloor(slice.project(x))), 2.4, theme().muted);
        }
    }
}

/// Among translucent surfaces, the feasible curve and the paths are drawn again on top, each in a halo.
void SpaceFigure::drawCurvesInFront(Canvas& canvas) const {
    const SpaceScene& scene = *m_picture.scene;
    const Projection view = projection();
    const Rgba& feasible = scene.request.surfaceStyle.meeting;
    QList<QLineF> pieces;
    for (const Stroke& stroke : scene.surfaces->model.strokes) {
        if (stroke.colour == feasible && stroke.width > 2.0F) {
            const SpacePoint from = view.toScreen(stroke.from);
            const SpacePoint to = view.toScreen(stroke.to);
            if (const std::optional<QLineF> piece = canvas.clipped({from.x(), from.y(), to.x(), to.y()})) {
                pieces << *piece;
                canvas.avoid(piece->p1(), 1.0);
            }
        }
    }
    for (QPen pen :
         {roundPen(theme().paper, 7.5 * canvas.unit()), roundPen(colourOf(feasible, 1.0F), 4.6 * canvas.unit())}) {
        pen.setCapStyle(m_picture.isCoarse ? Qt::SquareCap : Qt::RoundCap); // round ends are slow
        canvas.painter().setPen(pen);
        canvas.painter().drawLines(pieces);
    }
    const Frame& shown = m_picture.frame;
    if (!shown.view().withholdsOutcome) {
        const QPolygonF done = pathOf(canvas, shown.run(), 0, static_cast<Index>(shown.travelled(shown.focus())))
                               << canvas.at(shown.position(shown.focus()));
        if (done.size() < 200) { // a wide pen is slow
            canvas.polyline(done, roundPen(theme().paper, 6.0 * canvas.unit()));
        }
        drawPathLines(canvas, shown);
        canvas.polyline(done, roundPen(theme().runs[shown.focus()], 3.4 * canvas.unit()));
    }
}

/// The paths show faintly through the graph that hides them.
void SpaceFigure::drawHiddenPaths(Canvas& canvas) const {
    const SpaceScene& scene = *m_picture.scene;
    const Projection view = projection();
    for (const Stroke& stroke : scene.lines.strokes) {
        const SpacePoint from = view.toScreen(stroke.from);
        const SpacePoint to = view.toScreen(stroke.to);
        QPen pen = roundPen(colourOf(stroke.colour, 0.6F * stroke.colour[3]), 0.6 * stroke.width);
        pen.setCapStyle(Qt::FlatCap);
        canvas.polyline(QPolygonF() << QPointF(from.x(), from.y()) << QPointF(to.x(), to.y()), pen);
    }
}

void SpaceFigure::labelSurfaces(Canvas& canvas) const {
    constexpr std::size_t mostAnchors = 400;
    const SpaceScene& scene = *m_picture.scene;
    const Projection view = projection();
    const SpacePoint middle = view.toScreen(scene.box.at(SpacePoint::Constant(0.5)));
    for (const ConstraintSurfaces::Legend& surface : scene.surfaces->legends) {
        if (surface.anchors.empty()) {
            continue;
        }
        const Constraint& constraint = m_picture.frame.problem().constraints[surface.constraint];
        std::vector<QPointF> anchors;
        QPointF centre;
        const std::size_t stride = 1 + surface.anchors.size() / mostAnchors;
        for (std::size_t i = 0; i < surface.anchors.size(); i += stride) {
            const SpacePoint pixel = view.toScreen(surface.anchors[i]);
            centre += anchors.emplace_back(pixel.x(), pixel.y());
        }
        centre /= static_cast<double>(anchors.size());
        // An equality is named at its outer rim, where it stands alone; a face of the boundary in its middle.
        const QPointF origin = constraint.isEquality ? QPointF(middle.x(), middle.y()) : centre;
        std::ranges::sort(anchors, {}, [&](const QPointF& anchor) {
            return (constraint.isEquality ? -1.0 : 1.0) * QPointF::dotProduct(anchor - origin, anchor - origin);
        });
        std::vector<QPointF> spread;
        for (std::size_t i = 0; i < 12; ++i) {
            spread.push_back(anchors[i * anchors.size() / 40]);
        }
        const QColor colour =
            constraint.isEquality ? colourOf(surface.colour, 1.0F).darker(theme().isDark ? 100 : 140) : theme().ink;
        const bool isPointedAt = m_pointer && std::ranges::any_of(surface.anchors, [&](const SpacePoint& anchor) {
                                     const SpacePoint pixel = view.toScreen(anchor);
                                     return canvas.isUnderPointer(QPolygonF() << QPointF(pixel.x(), pixel.y()));
                                 });
        canvas.label(toQt(typographic(constraint.title())), colour, spread,
                     isPointedAt ? Canvas::Need::AskedFor : Canvas::Need::Optional, 2.0);
    }
}

void SpaceFigure::labelLines(Canvas& canvas) const {
    const Projection view = projection();
    const SpaceScene& scene = *m_picture.scene;
    for (const auto& [text, points] : scene.labelledLines) {
        QPolygonF line;
        for (const SpacePoint& point : points) {
            line << QPointF(view.toScreen(point).x(), view.toScreen(point).y());
        }
        canvas.label(toQt(text), theme().annotation, anchorsAlong(line), Canvas::Need::Optional, 4.0);
    }
}

/// The walls and the surfaces: all that covers many pixels.
void SpaceFigure::drawBody(Canvas& canvas) const {
    const Projection view = projection();
    drawSpaceWalls(canvas, m_picture.scene->box, [&view](const SpacePoint& point) { return view.toScreen(point); });
    if (m_picture.scene->request.third == noIndex) {
        drawDepthCues(canvas); // beneath the opaque graph
    }
    if (output().isVector) {
        drawAsShapes(canvas);
        return;
    }
    const Bitmap& image = *m_picture.image;
    QPolygonF corners;
    for (int corner = 0; corner < 8; ++corner) {
        const SpacePoint pixel =
            view.toScreen(m_picture.scene->box.at(SpacePoint(corner & 1, (corner >> 1) & 1, corner >> 2)));
        corners << QPointF(pixel.x(), pixel.y());
    }
    const double overhang = 6.0 * theme().scale; // of strokes
    const QRectF covered = corners.boundingRect().adjusted(-overhang, -overhang, overhang, overhang) & m_picture.area;
    QPainter& painter = canvas.painter();
    painter.save();
    painter.setClipRect(covered.toAlignedRect(), Qt::IntersectClip);
    painter.setRenderHint(QPainter::SmoothPixmapTransform);
    painter.drawImage(m_picture.area, QImage(reinterpret_cast<const uchar*>(image.pixels.data()), image.width,
                                             image.height, QImage::Format_ARGB32_Premultiplied));
    painter.restore();
}

/// On a dense screen the body is blended at one pixel for each logical one, and enlarged.
void SpaceFigure::drawCoarseBody(QPainter& painter, const Canvas::Projector& projector) const {
    const QRect area = m_picture.area.toRect();
    QPixmap body(area.size());
    body.fill(theme().paper);
    {
        QPainter coarse(&body);
        coarse.setRenderHint(QPainter::Antialiasing);
        coarse.translate(-area.topLeft());
        Canvas canvas(coarse, m_picture.area, theme(), projector);
        drawBody(canvas);
    }
    drawEnlarged(painter, area.topLeft(), body.toImage());
}

void SpaceFigure::drawContent(QPainter& painter) {
    if (!hasPicture()) {
        return;
    }
    const SpaceScene& scene = *m_picture.scene;
    const Frame& shown = m_picture.frame;
    const Projection view = projection();
    const Canvas::Projector projector = [&](const Vector& x) {
        const SpacePoint pixel = view.toScreen(scene.place(x));
        return QPointF(pixel.x(), pixel.y());
    };
    Canvas canvas(painter, m_picture.area, theme(), projector);
    canvas.setPointer(m_pointer);
    if (enlargesBody()) {
        drawCoarseBody(painter, projector);
    } else {
        drawBody(canvas);
    }
    const std::vector<std::string>& names = shown.problem().variables;
    const SpaceRequest& axes = scene.request;
    const Surface surface = m_picture.scene->showsViolation ? Surface::Violation : shown.view().surface;
    const QString height =
        toQt(axes.third == noIndex ? surfaceNames[static_cast<std::size_t>(surface)] : names[axes.third]);
    drawSpaceScales(canvas, scene.box, [&view](const SpacePoint& point) { return view.toScreen(point); },
                    {toQt(names[axes.slice.horizontal]), toQt(names[axes.slice.vertical]), height});
    reservePaths(canvas, shown);
    if (axes.third != noIndex) {
        drawDepthCues(canvas);
        drawCurvesInFront(canvas);
    } else {
        drawHiddenPaths(canvas);
    }
    drawCentralPath(canvas, shown);
    if (axes.third != noIndex || shown.cursor().phase != noIndex) {
        drawStepGeometry(canvas, shown);
    }
    if (m_picture.area.width() > 420.0 * theme().scale) {
        const bool isInStep = axes.linearisedAt.size() > 0; // whose line comes first
        isInStep ? labelLines(canvas) : labelSurfaces(canvas);
        isInStep ? labelSurfaces(canvas) : labelLines(canvas);
    }
    setLabels(canvas.drawLabels());
    drawPathMarkers(canvas, shown);
}

} // namespace innerpath
