#pragma once

#include "core/math/cancellation.h"
#include "core/picture/contours.h"
#include "core/picture/ground_rows.h"

namespace innerpath {

/// Red, green and blue from 0 to 255.
using Rgb = std::array<float, 3>;

struct GroundStyle {
    Rgb lowest{}; ///< the band around the minimum
    Rgb highest{};
    Rgb undefined{};
    Rgb line{};
    Rgb hatch{};
    float lineOpacity = 0.5F;
    float hatchOpacity = 0.4F;
    float lineWidth = 1.0F;   ///< in pixels
    int hatchSpacing = 9;     ///< in pixels
    float veilOpacity = 0.0F; ///< of the colour `undefined`, over the bands where an inequality is violated

    /// The colour of the band above `band` levels.
    [[nodiscard]] Rgb bandColour(std::size_t band) const;
    bool operator==(const GroundStyle&) const = default;
};

/// 0xFFRRGGBB pixels, top row first.
struct Bitmap {
    int width = 0;
    int height = 0;
    Eigen::ArrayX<std::uint32_t> pixels; ///< which, unlike a vector, need not be filled with zeros first
};

/// Faint contours of the objective, where the field is undefined.
struct Backdrop {
    static constexpr std::size_t maxLevels = 8;
    std::vector<double> levels;
    float opacity = 0.0F;
};

/// Shades bands, level lines and hatching pixel by pixel, which is many times faster than stroking contours.
/// The tape's outputs are the field, the least inequality and the objective. Incomplete if cancelled.
[[nodiscard]] Bitmap shadeGround(const BlockTape& tape, const Window& window, int width, int height,
                                 std::span<const double> levels, const Backdrop& backdrop, const GroundStyle& style,
                                 Sampling sampling, const CancelToken& cancel);

} // namespace innerpath
