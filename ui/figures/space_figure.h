#pragma once

#include "core/picture/space_scene.h"
#include "ui/figures/canvas.h"
#include "ui/figures/figure.h"

namespace innerpath {

/// Three variables with their constraint surfaces, or the graph of the merit function of two.
class SpaceFigure : public Figure {
    Q_OBJECT

public:
    [[nodiscard]] QString subtitle() const override;
    /// The scene that is on show, or null, and how it is projected onto the widget.
    [[nodiscard]] const SpaceScene* scene() const { return hasPicture() ? m_picture.scene.get() : nullptr; }
    [[nodiscard]] SpacePoint toWidget(const SpacePoint& point) const;
    [[nodiscard]] SpacePoint fromWidget(const SpacePoint& pixel) const;
    /// What is under it gets its label.
    void setPointer(const std::optional<QPointF>& pixel);

protected:
    [[nodiscard]] std::vector<LegendEntry> legendEntries() const override;
    [[nodiscard]] std::optional<QString> caption() const override;
    [[nodiscard]] std::optional<MeritModel> drawnFunction() const override;
    [[nodiscard]] QRect opaqueArea() const override { return enlargesBody() ? m_picture.area.toRect() : QRect(); }
    void arrange() override;
    [[nodiscard]] Work neededWork() override;
    void drawContent(QPainter& painter) override;

private:
    /// The frame goes with its image, so that what is drawn on top always fits.
    struct Picture {
        Frame frame;
        std::shared_ptr<const SpaceScene> scene;
        std::shared_ptr<const Bitmap> image;
        QRectF area;
        bool isCoarse = false;
        std::uint64_t sceneNumber = 0;
    };
    struct Inputs {
        const Solution* solution;
        ViewState view;
        Moment moment;
        QRectF area;
        bool isDark;

        bool operator==(const Inputs&) const = default;
    };

    [[nodiscard]] bool hasPicture() const;
    [[nodiscard]] bool enlargesBody() const { return hasPicture() && m_picture.isCoarse && output().pixelRatio >= 2.0; }
    [[nodiscard]] QRectF stage() const;
    [[nodiscard]] QRectF boxArea(const QRectF& area) const;
    [[nodiscard]] SpaceRequest request(bool isCoarse) const;
    [[nodiscard]] Projection projection() const;
    void drawBody(Canvas& canvas) const;
    void drawCoarseBody(QPainter& painter, const Canvas::Projector& projector) const;
    void drawAsShapes(Canvas& canvas) const;
    void drawDepthCues(Canvas& canvas) const;
    void drawCurvesInFront(Canvas& canvas) const;
    void drawHiddenPaths(Canvas& canvas) const;
    void labelLines(Canvas& canvas) const;
    void labelSurfaces(Canvas& canvas) const;

    Picture m_picture;
    SolutionPtr m_requestedSolution; ///< keeps the address in m_requested from being reused
    std::optional<Inputs> m_requested;
    std::uint64_t m_sceneNumber = 1; ///< rises with each change other than the camera's
    std::optional<QPointF> m_pointer;
};

} // namespace innerpath
