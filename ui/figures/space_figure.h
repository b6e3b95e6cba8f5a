#pragma once

#include "core/picture/space_scene.h"
#include "ui/figures/canvas.h"
#include "ui/figures/figure.h"

namespace innerpath {

/// Three variables with their constraint surfaces, or the graph of the merit function of two.
class SpaceFigure : public Figure {
    Q_OBJECT

public:
    SpaceFigure();

    [[nodiscard]] QString subtitle() const override;
    /// The scene that is on show, or null, and how it is projected onto the widget.
    [[nodiscard]] const SpaceScene* scene() const { return hasPicture() ? m_picture.scene.get() : nullptr; }
    [[nodiscard]] SpacePoint toWidget(const SpacePoint& point) const;
    [[nodiscard]] SpacePoint fromWidget(const SpacePoint& pixel) const;
    /// What is under it gets its label.
    void setPointer(const std::optional<QPointF>& pixel);
    [[nodiscard]] bool isSettled() const { return !m_restTimer.isActive() && !isBusy(); }

protected:
    [[nodiscard]] std::vector<LegendEntry> legendEntries() const override;
    [[nodiscard]] std::optional<QString> caption() const override;
    [[nodiscard]] std::optional<MeritModel> drawnFunction() const override;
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
    [[nodiscard]] QRectF stage() const;
    [[nodiscard]] QRectF boxArea(const QRectF& area) const;
    [[nodiscard]] SpaceRequest request(bool isCoarse) const;
    [[nodiscard]] Projection projection() const;
    void drawAsShapes(Canvas& canvas) const;
    void drawDepthCues(Canvas& canvas) const;
    void drawCurvesInFront(Canvas& canvas) const;
    void drawHiddenPaths(Canvas& canvas) const;
    void labelLines(Canvas& canvas) const;
    void labelSurfaces(Canvas& canvas) const;

    Picture m_picture;
    SolutionPtr m_requestedSolution; ///< keeps the address in m_requested from being reused
    std::optional<Inputs> m_requested;
    std::optional<QPointF> m_pointer;
    bool m_wantsFine = false;
    QTimer m_restTimer;
};

} // namespace innerpath
