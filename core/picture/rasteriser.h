#pragma once

#include "core/picture/shading.h"
#include "core/picture/space_model.h"

namespace innerpath {

/// A facet or half a stroke on screen, lit.
struct ScreenTriangle {
    std::array<Eigen::Vector3f, 3> corners;
    std::array<Eigen::Vector4f, 3> colours;
};

[[nodiscard]] ScreenTriangle projectFacet(const Facet& facet, const Projection& projection);

/// Draws translucent models into premultiplied 0xAARRGGBB pixels, with no GPU. Each pixel sorts its own fragments, so
/// surfaces cross along clean curves. The projection is in logical pixels, each `pixelRatio` device pixels wide, and
/// each of those takes samples × samples. Incomplete if cancelled.
[[nodiscard]] Bitmap rasterise(std::span<const SpaceModel* const> models, const Projection& projection, int width,
                               int height, double pixelRatio, int samples, const CancelToken& cancel = {});

} // namespace innerpath
