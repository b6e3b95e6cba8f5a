#include "ui/figures/space_painter.h"

#include "core/picture/rasteriser.h"
#include "core/text/strings.h"
#include "ui/figures/enlarging.h"
#include "ui/figures/kkt_point_painter.h"
#include "ui/figures/path_painter.h"
#include "ui/figures/point_check_painter.h"
#include "ui/figures/space_axes.h"
#include "ui/figures/step_painter.h"
#include "ui/style/controls.h"
#include "ui/style/glyphs.h"

namespace innerpath {
namespace {

class SpacePainter {
public:
    SpacePainter(const SpacePicture& picture, const Theme& theme, SpaceBody body, const std::optional<QPointF>& pointer)
        : m_picture(picture), m_theme(theme), m_view(picture.projection(theme)), m_body(body), m_pointer(pointer) {}

    QStringList draw(QPainter& painter) const;

private:
    void drawBody(Canvas& canvas) const;
    void drawCoarseBody(QPainter& painter, const Canvas::Projector& projector) const;
    void drawAsShapes(Canvas& canvas) const;
    void drawDepthCues(Canvas& canvas) const;
    void drawCurvesInFront(Canvas& canvas) const;
    void drawHiddenPaths(Canvas& canvas) const;
    void labelLines(Canvas& canvas) const;
    [[nodiscard]] std::vector<QPointF> anchorsOn(const ConstraintSurfaces::Legend& surface) const;
    void labelSurfaces(Canvas& canvas) const;

    const SpacePicture& m_picture;
    const Theme& m_theme;
    Projection m_view;
    SpaceBody m_body;
    std::optional<QPointF> m_pointer;
};

/// For vector formats: everything from back to front.
void SpacePainter::drawAsShapes(Canvas& canvas) const {
    const SpaceScene& scene = *m_picture.scene;
    std::vector<std::pair<double, std::function<void()>>> shapes;
    for (const SpaceModel* model :
         {&scene.surfaces->model, scene.sheet.get(), &scene.levelSurface.model, &scene.lines}) {
        for (const Facet& facet : model->facets) {
            const ScreenTriangle triangle = projectFacet(facet, m_view);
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
                    const bool isInside = canvas.area().contains(outline.boundingRect());
                    if (const QPolygonF shown = isInside ? outline : outline.intersected(canvas.area());
                        shown.size() > 2) {
                        canvas.painter().drawPolygon(shown);
                    }
                });
        }
        for (const Stroke& stroke : model->strokes) {
            const SpacePoint start = m_view.toScreen(stroke.from);
            const SpacePoint change = m_view.toScreen(stroke.to) - start;
            const int pieces = 1 + static_cast<int>(std::fmin(std::abs(change.z()) / 8.0, 200.0)); // each at its depth
            for (int piece = 0; piece < pieces; ++piece) {
                const SpacePoint from = start + change * piece / pieces;
                const SpacePoint to = from + change / pieces;
                shapes.emplace_back(std::min(from.z(), to.z()) - 12.0, [&canvas, from, to, &stroke] {
                    canvas.polyline(QPolygonF() << QPointF(from.x(), from.y()) << QPointF(to.x(), to.y()),
                                    roundPen(colourOf(stroke.colour, stroke.colour[3]), stroke.width));
                });
            }
        }
    }
    std::ranges::stable_sort(shapes, std::greater(), &std::pair<double, std::function<void()>>::first);
    for (const auto& [depth, draw] : shapes) {
        draw();
    }
}

/// The path's shadow on the floor, and plumb lines from the points that matter.
void SpacePainter::drawDepthCues(Canvas& canvas) const {
    const SpaceScene& scene = *m_picture.scene;
    const Frame& shown = m_picture.frame;
    if (shown.runsWithPaths().empty()) {
        return;
    }
    const auto pixel = [this](const SpacePoint& point) {
        return QPointF(m_view.toScreen(point).x(), m_view.toScreen(point).y());
    };
    const auto onFloor = [&scene](const PlanePoint& point) {
        return SpacePoint(point.x, point.y, scene.box.ranges[2].lower);
    };
    const Slice& slice = scene.request.slice;
    const QColor colour = m_theme.runColour(shown.focus());
    for (Index k = 1; k <= std::min<Index>(shown.run().lastIteration(), 500); ++k) {
        SpacePoint from = onFloor(slice.project(shown.run().iterates[k - 1].x()));
        SpacePoint to = onFloor(slice.project(shown.run().iterates[k].x()));
        if (scene.box.clip(from, to)) {
            canvas.polyline({{pixel(from), pixel(to)}},
                            roundPen(withOpacity(m_theme.muted, 0.55), 1.4 * canvas.unit()));
        }
    }
    for (const Vector& x : {shown.run().request.start, shown.position(shown.focus()), shown.run().verdict.x}) {
        if (scene.box.contains(scene.place(x))) {
            canvas.polyline({{pixel(scene.place(x)), pixel(onFloor(slice.project(x)))}},
                            roundPen(withOpacity(colour, 0.85), 1.2 * canvas.unit(), Qt::DotLine));
            canvas.dot(pixel(onFloor(slice.project(x))), 2.4, m_theme.muted);
        }
    }
}

/// Among translucent surfaces, the feasible curve and the paths are drawn again on top, each in a halo.
void SpacePainter::drawCurvesInFront(Canvas& canvas) const {
    const SpaceScene& scene = *m_picture.scene;
    const Rgba& feasible = scene.request.surfaceStyle.meeting;
    QList<QLineF> pieces;
    for (const Stroke& stroke : scene.surfaces->model.strokes) {
        if (stroke.colour == feasible && stroke.width > 2.0F) {
            const SpacePoint from = m_view.toScreen(stroke.from);
            const SpacePoint to = m_view.toScreen(stroke.to);
            if (const std::optional<QLineF> piece = canvas.clipped({from.x(), from.y(), to.x(), to.y()})) {
                pieces << *piece;
                canvas.avoid(piece->p1(), 1.0);
            }
        }
    }
    for (QPen pen :
         {roundPen(m_theme.paper, 7.5 * canvas.unit()), roundPen(colourOf(feasible, 1.0F), 4.6 * canvas.unit())}) {
        pen.setCapStyle(m_picture.isCoarse ? Qt::SquareCap : Qt::RoundCap); // round ends are slow
        canvas.painter().setPen(pen);
        canvas.painter().drawLines(pieces);
    }
    const Frame& shown = m_picture.frame;
    if (!shown.runsWithPaths().empty()) {
        const QPolygonF done = pathOf(canvas, shown.run(), 0, static_cast<Index>(shown.travelled(shown.focus())))
                               << canvas.at(shown.position(shown.focus()));
        if (done.size() < 200) { // a wide pen is slow
            canvas.polyline(done, roundPen(m_theme.paper, 6.0 * canvas.unit()));
        }
        drawPathLines(canvas, shown);
        canvas.polyline(done, roundPen(m_theme.runColour(shown.focus()), 3.4 * canvas.unit()));
    }
}

/// The paths show faintly through the graph that hides them.
void SpacePainter::drawHiddenPaths(Canvas& canvas) const {
    const SpaceScene& scene = *m_picture.scene;
    for (const Stroke& stroke : scene.lines.strokes) {
        const SpacePoint from = m_view.toScreen(stroke.from);
        const SpacePoint to = m_view.toScreen(stroke.to);
        QPen pen = roundPen(colourOf(stroke.colour, 0.6F * stroke.colour[3]), 0.6 * stroke.width);
        pen.setCapStyle(Qt::FlatCap);
        canvas.polyline(QPolygonF() << QPointF(from.x(), from.y()) << QPointF(to.x(), to.y()), pen);
    }
}

/// Of a solid, only the faces that are turned to the eye have any. A face is named in its middle, and another surface
/// at its outer rim, where it stands alone.
std::vector<QPointF> SpacePainter::anchorsOn(const ConstraintSurfaces::Legend& surface) const {
    constexpr std::size_t maxAnchors = 400;
    std::vector<QPointF> anchors;
    QPointF centre;
    for (std::size_t i = 0; i < surface.anchors.size(); i += 1 + surface.anchors.size() / maxAnchors) {
        if (!surface.boundsSolid || m_view.normalOnScreen(surface.anchors[i].gradient).z() > 0.15) {
            const SpacePoint pixel = m_view.toScreen(surface.anchors[i].position);
            centre += anchors.emplace_back(pixel.x(), pixel.y());
        }
    }
    const SpacePoint middle = m_view.toScreen(m_picture.scene->box.at(SpacePoint::Constant(0.5)));
    const QPointF origin = surface.boundsSolid ? centre / std::max(1.0, static_cast<double>(anchors.size()))
                                               : QPointF(middle.x(), middle.y());
    std::ranges::sort(anchors, {}, [&](const QPointF& anchor) {
        return (surface.boundsSolid ? 1.0 : -1.0) * QPointF::dotProduct(anchor - origin, anchor - origin);
    });
    std::vector<QPointF> spread;
    for (std::size_t i = 0; i < 12 && !anchors.empty(); ++i) {
        spread.push_back(anchors[(i + (surface.boundsSolid ? 0 : 1)) * anchors.size() / 24]);
    }
    return spread;
}

/// A surface bears its number, which the legend explains. It gets its whole name where the legend has none, and under
/// the pointer.
void SpacePainter::labelSurfaces(Canvas& canvas) const {
    const Frame& shown = m_picture.frame;
    const bool hasKey = shown.problem().constraints.size() <= m_theme.constraints.size() && !shown.hasConflict();
    for (const ConstraintSurfaces::Legend& surface : m_picture.scene->surfaces->legends) {
        const std::vector<QPointF> anchors = anchorsOn(surface);
        const bool isInConflict = shown.isInConflict(surface.constraint);
        const QColor colour = isInConflict ? m_theme.bad : m_theme.constraintColour(surface.constraint);
        const bool isAskedFor =
            isInConflict ||
            (m_pointer && std::ranges::any_of(surface.anchors, [&](const ConstraintSurfaces::Anchor& anchor) {
                 const SpacePoint pixel = m_view.toScreen(anchor.position);
                 return canvas.isUnderPointer(QPolygonF() << QPointF(pixel.x(), pixel.y()));
             }));
        if (hasKey && !isAskedFor) {
            canvas.number(surface.constraint, colour, anchors);
        } else {
            canvas.tag(toQt(typographic(shown.problem().numberedTitle(surface.constraint))), colour, anchors,
                       isAskedFor ? Canvas::Need::AskedFor : Canvas::Need::Optional);
        }
    }
}

void SpacePainter::labelLines(Canvas& canvas) const {
    const SpaceScene& scene = *m_picture.scene;
    for (const auto& [text, points] : scene.labelledLines) {
        QPolygonF line;
        for (const SpacePoint& point : points) {
            line << QPointF(m_view.toScreen(point).x(), m_view.toScreen(point).y());
        }
        canvas.label(toQt(text), m_theme.annotation, anchorsAlong(line), Canvas::Need::Optional, 4.0);
    }
}

/// The panes and the surfaces: all that covers many pixels.
void SpacePainter::drawBody(Canvas& canvas) const {
    drawSpacePanes(canvas, m_picture.scene->box, [this](const SpacePoint& point) { return m_view.toScreen(point); });
    if (m_picture.scene->request.third == noIndex) {
        drawDepthCues(canvas); // beneath the opaque graph
    }
    if (m_body == SpaceBody::Shapes) {
        drawAsShapes(canvas);
        return;
    }
    const Bitmap& image = *m_picture.image;
    QPolygonF corners;
    for (int corner = 0; corner < 8; ++corner) {
        const SpacePoint pixel =
            m_view.toScreen(m_picture.scene->box.at(SpacePoint(corner & 1, (corner >> 1) & 1, corner >> 2)));
        corners << QPointF(pixel.x(), pixel.y());
    }
    const double overhang = 6.0 * m_theme.scale; // of strokes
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
void SpacePainter::drawCoarseBody(QPainter& painter, const Canvas::Projector& projector) const {
    const QRect area = m_picture.area.toRect();
    QPixmap body(area.size());
    body.fill(m_theme.paper);
    {
        QPainter coarse(&body);
        coarse.setRenderHint(QPainter::Antialiasing);
        coarse.translate(-area.topLeft());
        Canvas canvas(coarse, m_picture.area, m_theme, projector);
        drawBody(canvas);
    }
    drawEnlarged(painter, area.topLeft(), body.toImage());
}

QStringList SpacePainter::draw(QPainter& painter) const {
    const SpaceScene& scene = *m_picture.scene;
    const Frame& shown = m_picture.frame;
    const Canvas::Projector projector = [&](const Vector& x) {
        const SpacePoint pixel = m_view.toScreen(scene.place(x));
        return QPointF(pixel.x(), pixel.y());
    };
    Canvas canvas(painter, m_picture.area, m_theme, projector);
    canvas.setPointer(m_pointer);
    if (m_body == SpaceBody::EnlargedImage) {
        drawCoarseBody(painter, projector);
    } else {
        drawBody(canvas);
    }
    const std::vector<std::string>& names = shown.problem().variables;
    const SpaceRequest& axes = scene.request;
    const Surface surface = m_picture.scene->showsViolation ? Surface::Violation : shown.view().surface;
    const QString height =
        toQt(axes.third == noIndex ? surfaceNames[static_cast<std::size_t>(surface)] : names[axes.third]);
    drawSpaceScales(canvas, scene.box, [this](const SpacePoint& point) { return m_view.toScreen(point); },
                    {toQt(names[axes.slice.horizontal]), toQt(names[axes.slice.vertical]), height});
    drawKktPoints(canvas, shown);
    reservePaths(canvas, shown);
    if (axes.third != noIndex) {
        drawDepthCues(canvas);
        drawCurvesInFront(canvas);
    } else {
        drawHiddenPaths(canvas);
    }
    const Canvas::Projector onScreen = [&](const Vector& direction) {
        const PlanePoint level = axes.slice.project(direction);
        const SpacePoint pixels =
            m_view.directionOnScreen({level.x, level.y, axes.third == noIndex ? 0.0 : direction[axes.third]});
        return QPointF(pixels.x(), pixels.y());
    };
    drawBalance(canvas, shown, onScreen);
    const std::vector<Interval>& ranges = shown.view().ranges;
    const Vector widths = Vector::NullaryExpr(std::ssize(ranges), [&](Index j) { return ranges[j].width(); });
    drawPointCheck(canvas, shown, {onScreen, 0.32 * widths});
    drawCentralPath(canvas, shown);
    if (axes.third != noIndex || shown.cursor().phase != noIndex) {
        drawStepGeometry(canvas, shown);
    }
    if (m_picture.area.width() > 420.0 * m_theme.scale) {
        const bool isInStep = axes.linearisedAt.size() > 0; // whose line comes first
        isInStep ? labelLines(canvas) : labelSurfaces(canvas);
        isInStep ? labelSurfaces(canvas) : labelLines(canvas);
    }
    QStringList labels = canvas.drawLabels();
    drawPathMarkers(canvas, shown);
    return labels;
}

} // namespace

Projection SpacePicture::projection(const Theme& theme) const {
    const QRectF inner = boxArea(area, theme);
    return {scene->box, frame.view().camera, inner.width(), inner.height(), {inner.left(), inner.top()}};
}

QColor colourOf(const Rgba& colour, float opacity) {
    return toColour({colour[0], colour[1], colour[2]}, opacity);
}

QRectF boxArea(const QRectF& area, const Theme& theme) {
    return area.marginsRemoved(QMarginsF(56, 2, 30, 24) * theme.scale);
}

QStringList drawSpace(QPainter& painter, const SpacePicture& picture, const Theme& theme, SpaceBody body,
                      const std::optional<QPointF>& pointer) {
    return SpacePainter(picture, theme, body, pointer).draw(painter);
}

} // namespace innerpath
