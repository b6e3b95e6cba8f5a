#pragma once

#include "ui/figures/space_figure.h"
#include "ui/views/pointer_tool.h"

namespace innerpath {

/// Orbits, pans with Shift or another button, zooms, and drags the start in the plane of the screen.
class SpaceTool : public PointerTool {
public:
    SpaceTool(SpaceFigure& figure, Workbench& workbench) : PointerTool(figure, workbench), m_figure(figure) {}

    void zoom(double factor) override { wheel({}, factor); }
    void nudge(const QPointF& fractions) override { orbit(m_figure.frame().view().camera, 200.0 * fractions); }

protected:
    void press(const QMouseEvent& event) override;
    void drag(const QPointF& position) override;
    void release(const QPointF& position, bool wasClick) override;
    void hover(const std::optional<QPointF>& position) override;
    void wheel(const QPointF& position, double factor) override;

private:
    enum class Grip { Orbit, Pan, Start };

    [[nodiscard]] QPointF pixelOf(const Vector& x) const;
    /// The start, or the checked point in its place.
    [[nodiscard]] const Vector& handle() const;
    [[nodiscard]] bool isOnStart(const QPointF& position) const;
    void orbit(Camera camera, const QPointF& moved);
    void dragStart(const QPointF& moved);

    SpaceFigure& m_figure;
    Grip m_grip = Grip::Orbit;
    Camera m_pressedCamera;
    Vector m_pressedStart;
    std::array<SpacePoint, 3> m_perPixel; ///< the moves in space for one pixel right, down and away
};

} // namespace innerpath
