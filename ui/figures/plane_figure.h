#pragma once

#include "ui/figures/curve_painter.h"
#include "ui/figures/figure.h"

namespace innerpath {

/// A figure whose axes are two of the problem's variables.
class PlaneFigure : public Figure {
    Q_OBJECT

public:
    [[nodiscard]] const Window& visibleWindow() const { return m_window; }
    [[nodiscard]] QPointF toPixel(const PlanePoint& point) const;
    /// Per variable, what a pixel spans. One that is on neither axis is measured as if its range filled the width.
    [[nodiscard]] Vector pixelSizes() const;
    [[nodiscard]] PlanePoint toPlane(const QPointF& pixel) const;
    [[nodiscard]] virtual QPointF pixelOf(const Vector& x) const { return toPixel(m_slice.project(x)); }
    [[nodiscard]] const Slice& plane() const { return m_slice; }

    /// The constraint whose curve is under the pointer, or noIndex.
    [[nodiscard]] Index constraintAt(const QPointF& pixel) const;
    void lightConstraint(Index constraint);
    /// Where to read out values at the next repaint; nothing when the pointer is elsewhere.
    virtual void setPointer(const std::optional<QPointF>& pixel);
    [[nodiscard]] virtual QString readout() const = 0;

protected:
    void arrange() override;
    [[nodiscard]] virtual std::span<const Curve> curves() const = 0;

    [[nodiscard]] Canvas canvasOn(QPainter& painter) const;
    [[nodiscard]] QPolygonF toPixels(const Polyline& line) const;
    /// Where a picture of another window belongs in this one.
    void drawImage(QPainter& painter, const QImage& image, const Window& window, bool isSmooth) const;
    [[nodiscard]] CurvePainter curvePainter(Canvas& canvas) const;
    void drawReadout(QPainter& painter) const;
    /// "x3 = 0.5", for the variables that are on neither axis.
    [[nodiscard]] QString otherCoordinates(const Vector& x) const;
    [[nodiscard]] const std::optional<QPointF>& pointer() const { return m_pointer; }

private:
    Window m_window;
    Slice m_slice;
    QRectF m_area;
    Index m_litConstraint = noIndex;
    std::optional<QPointF> m_pointer;
};

} // namespace innerpath
