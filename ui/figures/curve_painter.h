#pragma once

#include "core/picture/curves.h"
#include "core/scene/frame.h"
#include "ui/figures/canvas.h"

namespace innerpath {

/// Draws and names the constraints and the other curves of a plane.
class CurvePainter {
public:
    using ToPixels = std::function<QPolygonF(const Polyline&)>;

    /// `lit` is the constraint that the pointer is on, or noIndex.
    CurvePainter(Canvas& canvas, const Frame& frame, std::span<const Curve> curves, Index lit, ToPixels toPixels);

    void fillRegion(const std::vector<Polyline>& outlines, const QColor& colour) const;
    void draw() const;
    /// A constraint that gets no label still gets its number.
    void label() const;

private:
    /// An active or lit constraint has the colour of its arrow.
    [[nodiscard]] QColor colourOf(const Curve& curve) const;
    [[nodiscard]] QPen penOf(const Curve& curve) const;
    [[nodiscard]] bool isWithheld(const Curve& curve) const;
    [[nodiscard]] bool isNearAnother(const Curve& curve, const QPointF& pixel) const;
    [[nodiscard]] std::vector<QPointF> anchorsOf(const Curve& curve) const;

    Canvas& m_canvas;
    const Frame& m_frame;
    std::span<const Curve> m_curves;
    Index m_lit;
    ToPixels m_toPixels;
    IndexList m_active;
    std::vector<QList<QPolygonF>> m_pixels; ///< per curve, its lines
};

} // namespace innerpath
