#pragma once

#include "ui/figures/plane_figure.h"
#include "ui/views/pointer_tool.h"

namespace innerpath {

/// Drags the start, the iterate, the checked point or the view; zooms about the pointer; picks iterates, and starts on
/// a basin map.
class PlaneTool : public PointerTool {
public:
    PlaneTool(PlaneFigure& figure, Workbench& workbench);

    void zoom(double factor) override { wheel(m_figure.plotArea().center(), factor); }
    void nudge(const QPointF& fractions) override;

protected:
    void press(const QMouseEvent& event) override;
    void drag(const QPointF& position) override;
    void release(const QPointF& position, bool wasClick) override;
    void hover(const std::optional<QPointF>& position) override;
    void wheel(const QPointF& position, double factor) override;

private:
    enum class Grip { View, Start, Iterate, CheckedPoint };

    [[nodiscard]] Grip gripAt(const QPointF& position) const;
    [[nodiscard]] bool isMap() const { return m_figure.frame().view().kind == ViewKind::Basins; }
    [[nodiscard]] Vector pointAt(const QPointF& position, const Vector& base) const;
    void moveCheckedPoint(const QPointF& position);
    void setWindow(const Window& window);

    PlaneFigure& m_figure;
    Grip m_grip = Grip::View;
    Window m_pressedWindow;
    QPointF m_offset; ///< from the pointer to the middle of what it holds
    Index m_iteration = 0;
};

} // namespace innerpath
