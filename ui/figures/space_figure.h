#pragma once

#include "ui/figures/figure.h"
#include "ui/figures/space_painter.h"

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
    [[nodiscard]] QRect opaqueArea() const override;
    void arrange() override;
    [[nodiscard]] Work neededWork() override;
    void drawContent(QPainter& painter) override;

private:
    struct Inputs {
        const Solution* solution;
        ViewState view;
        Moment moment;
        QRectF area;
        bool isDark;

        bool operator==(const Inputs&) const = default;
    };

    [[nodiscard]] bool hasPicture() const;
    [[nodiscard]] SpaceBody bodyStyle() const;
    [[nodiscard]] QRectF stage() const;
    [[nodiscard]] SpaceRequest request(bool isCoarse) const;

    SpacePicture m_picture;
    SolutionPtr m_requestedSolution; ///< keeps the address in m_requested from being reused
    std::optional<Inputs> m_requested;
    std::uint64_t m_sceneNumber = 1; ///< rises with each change other than the camera's
    std::optional<QPointF> m_pointer;
};

} // namespace innerpath
