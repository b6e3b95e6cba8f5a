#pragma once

#include "core/picture/space_scene.h"
#include "core/scene/frame.h"
#include "ui/figures/canvas.h"

namespace innerpath {

/// A view of space. The frame goes with its image, so that what is drawn on top always fits.
struct SpacePicture {
    Frame frame;
    std::shared_ptr<const SpaceScene> scene;
    std::shared_ptr<const Bitmap> image;
    QRectF area;
    bool isCoarse = false;
    std::uint64_t sceneNumber = 0;

    /// Onto the widget.
    [[nodiscard]] Projection projection(const Theme& theme) const;
};

/// How the panes and the surfaces are drawn.
enum class SpaceBody : std::uint8_t { Image, EnlargedImage, Shapes };

[[nodiscard]] QColor colourOf(const Rgba& colour, float opacity);
/// Leaves room for the ticks and names around the box.
[[nodiscard]] QRectF boxArea(const QRectF& area, const Theme& theme);

/// Returns the labels that it wrote. What is under the pointer gets one.
QStringList drawSpace(QPainter& painter, const SpacePicture& picture, const Theme& theme, SpaceBody body,
                      const std::optional<QPointF>& pointer);

} // namespace innerpath
