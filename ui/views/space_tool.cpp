#include "ui/views/space_tool.h"

#include "core/analysis/snapping.h"

#include <numbers>

namespace innerpath {

QPointF SpaceTool::pixelOf(const Vector& x) const {
    const SpacePoint pixel = m_figure.toWidget(m_figure.scene()->place(x));
    return {pixel.x(), pixel.y()};
}

const Vector& SpaceTool::handle() const {
    const Frame& frame = m_figure.frame();
    return frame.checksPoint() ? frame.checkedPoint() : frame.solution().current().request.start;
}

bool SpaceTool::isOnStart(const QPointF& position) const {
    return m_figure.scene() != nullptr && (canMoveStart() || m_figure.frame().checksPoint()) &&
           isNear(position, pixelOf(handle()));
}

void SpaceTool::press(const QMouseEvent& event) {
    const bool pans = event.button() != Qt::LeftButton || event.modifiers().testFlag(Qt::ShiftModifier);
    m_grip = pans ? Grip::Pan : (isOnStart(event.position()) ? Grip::Start : Grip::Orbit);
    m_figure.setPointer(std::nullopt);
    m_pressedCamera = m_figure.frame().view().camera;
    m_pressedStart = handle();
    for (Index axis = 0; axis < 3 && m_grip == Grip::Start; ++axis) {
        m_perPixel[axis] = m_figure.fromWidget(SpacePoint::Unit(axis)) - m_figure.fromWidget(SpacePoint::Zero());
    }
    m_figure.setCursor(Qt::ClosedHandCursor);
}

void SpaceTool::orbit(Camera camera, const QPointF& moved) {
    camera.yaw = std::remainder(camera.yaw + 0.009 * moved.x(), 2.0 * std::numbers::pi);
    camera.pitch = std::clamp(camera.pitch + 0.009 * moved.y(), -std::numbers::pi / 2.0, std::numbers::pi / 2.0);
    workbench().document().changeView([&](ViewState& view) { view.camera = camera; });
}

void SpaceTool::dragStart(const QPointF& moved) {
    const SpaceScene* const scene = m_figure.scene();
    if (scene == nullptr || m_pressedStart.size() != scene->request.start.size()) {
        return;
    }
    SpacePoint change = moved.x() * m_perPixel[0] + moved.y() * m_perPixel[1];
    // On a graph the height is no variable, so the move goes along the line of sight back to the start's level.
    if (scene->request.third == noIndex && std::abs(m_pressedCamera.pitch) > 0.15) {
        change -= change.z() / m_perPixel[2].z() * m_perPixel[2];
    }
    Vector start = m_pressedStart;
    const std::array axes = {scene->request.slice.horizontal, scene->request.slice.vertical, scene->request.third};
    for (Index axis = 0; axis < 3 && axes[axis] != noIndex; ++axis) {
        const Interval& range = scene->box.ranges[axis];
        start[axes[axis]] = roundedToPixel(std::clamp(start[axes[axis]] + change[axis], range.lower, range.upper),
                                           range.width() / 400.0);
    }
    workbench().document().setHeld(true);
    if (const Frame& frame = m_figure.frame(); frame.checksPoint()) {
        const Vector reach = Vector::NullaryExpr(
            start.size(), [&](Index j) { return snappingPixels * frame.view().ranges[j].width() / 400.0; });
        workbench().checkPoint(snappedPoint(frame.problem(), start, reach));
    } else {
        workbench().document().dispatch(session::StartMoved{start});
    }
}

void SpaceTool::drag(const QPointF& position) {
    const QPointF moved = position - pressedAt();
    if (m_grip == Grip::Start) {
        dragStart(moved);
    } else if (m_grip == Grip::Orbit) {
        orbit(m_pressedCamera, moved);
    } else {
        const QPointF fractions = moved / m_figure.plotArea().height();
        workbench().document().changeView([&](ViewState& view) {
            view.camera.panX = std::clamp(m_pressedCamera.panX + fractions.x(), Camera::pans.lower, Camera::pans.upper);
            view.camera.panY = std::clamp(m_pressedCamera.panY + fractions.y(), Camera::pans.lower, Camera::pans.upper);
        });
    }
}

void SpaceTool::release(const QPointF& position, bool wasClick) {
    workbench().document().setHeld(false);
    m_figure.unsetCursor();
    if (wasClick && m_figure.scene() != nullptr && !m_figure.frame().checksPoint()) {
        pickPoint(position, [this](const Vector& x) { return pixelOf(x); });
    }
}

void SpaceTool::hover(const std::optional<QPointF>& position) {
    m_figure.setPointer(position);
    m_figure.setCursor(position && isOnStart(*position) ? Qt::OpenHandCursor : Qt::ArrowCursor);
}

void SpaceTool::wheel(const QPointF& /*position*/, double factor) {
    workbench().document().changeView([factor](ViewState& view) {
        Camera& camera = view.camera;
        const double zoom = std::clamp(camera.zoom * factor, Camera::zooms.lower, Camera::zooms.upper);
        for (double* const pan : {&camera.panX, &camera.panY}) { // what is in the middle stays there
            *pan = std::clamp(*pan * zoom / camera.zoom, Camera::pans.lower, Camera::pans.upper);
        }
        camera.zoom = zoom;
    });
}

} // namespace innerpath
