#include "core/picture/shading.h"

#include "core/math/cpu_dispatch.h"
#include "core/math/parallel.h"

#include <algorithm>

namespace innerpath {
namespace {

using Levels = std::array<float, levelCount>;
using BackdropLevels = std::array<float, Backdrop::maxLevels>;

/// The rows above, at and below the pixels, each with one more entry at both ends.
struct Neighbourhood {
    const float* above;
    const float* here;
    const float* below;
    const float* mask; ///< the row of what decides where hatching or the backdrop goes
    const float* hatchPattern;

    [[nodiscard]] Neighbourhood from(int column) const {
        return {above + column, here + column, below + column, mask + column, hatchPattern + column};
    }
};

/// A line's coverage is its half width minus the distance to the nearest level, in pixels: |value − level|/‖gradient‖.
INNERPATH_CPU_DISPATCH
void shadeRow(const Neighbourhood rows, const Levels levels, const GroundStyle style, std::uint32_t* pixels,
              int count) {
    const float reach = 0.5F * style.lineWidth + 0.5F;
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        const float value = rows.here[i + 1];
        float band = 0.0F;
        float distance = std::numeric_limits<float>::max();
#pragma GCC unroll 16
        for (std::size_t level = 0; level < levelCount; ++level) {
            const float gap = value - levels[level];
            band += gap > 0.0F ? 1.0F / levelCount : 0.0F;
            distance = std::abs(gap) < distance ? std::abs(gap) : distance;
        }
        const float across = rows.here[i + 2] - rows.here[i];
        const float down = rows.below[i + 1] - rows.above[i + 1];
        const float squaredSlope = across * across + down * down;
        const float covered = reach - 2.0F * distance / std::sqrt(squaredSlope);
        const bool isOnLine =
            static_cast<bool>(static_cast<int>(covered > 0.0F) & static_cast<int>(squaredSlope < 1e30F));
        const float line = (isOnLine ? (covered < 1.0F ? covered : 1.0F) : 0.0F) * style.lineOpacity;
        const float pattern = rows.hatchPattern[i];
        const float hatch = rows.mask[i + 1] >= 0.0F ? 0.0F : pattern;
        const float outside = rows.mask[i + 1] >= 0.0F ? 0.0F : style.veilOpacity;
        const float veil = std::isnan(value) ? 1.0F : outside;
        int pixel = 0xFF;
#pragma GCC unroll 3
        for (std::size_t channel = 0; channel < 3; ++channel) {
            float colour = style.lowest[channel] + band * (style.highest[channel] - style.lowest[channel]);
            colour += veil * (style.undefined[channel] - colour);
            colour += line * (style.line[channel] - colour);
            colour += hatch * (style.hatch[channel] - colour);
            pixel = (pixel << 8) | static_cast<int>(colour);
        }
        pixels[i] = static_cast<std::uint32_t>(pixel);
    }
}

/// Draws over shaded pixels. The rows are the objective's, and the mask is the field.
INNERPATH_CPU_DISPATCH
void shadeBackdrop(const Neighbourhood rows, const BackdropLevels levels, const GroundStyle style, float opacity,
                   std::uint32_t* pixels, int count) {
    const float reach = 0.5F * style.lineWidth + 0.5F;
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        float distance = std::numeric_limits<float>::max();
#pragma GCC unroll 8
        for (std::size_t level = 0; level < Backdrop::maxLevels; ++level) {
            const float gap = std::abs(rows.here[i + 1] - levels[level]);
            distance = gap < distance ? gap : distance;
        }
        const float across = rows.here[i + 2] - rows.here[i];
        const float down = rows.below[i + 1] - rows.above[i + 1];
        const float squaredSlope = across * across + down * down;
        const float covered = reach - 2.0F * distance / std::sqrt(squaredSlope);
        const bool isOnLine =
            static_cast<bool>(static_cast<int>(covered > 0.0F) & static_cast<int>(squaredSlope < 1e30F) &
                              static_cast<int>(std::isnan(rows.mask[i + 1])));
        const float line = (isOnLine ? (covered < 1.0F ? covered : 1.0F) : 0.0F) * opacity;
        const int shaded = static_cast<int>(pixels[i]);
        int pixel = 0xFF;
#pragma GCC unroll 3
        for (int channel = 0; channel < 3; ++channel) {
            const float colour = static_cast<float>((shaded >> (16 - 8 * channel)) & 0xFF);
            pixel = (pixel << 8) | static_cast<int>(colour + line * (style.line[channel] - colour));
        }
        pixels[i] = static_cast<std::uint32_t>(pixel);
    }
}

/// Where the field is undefined there is only hatching.
INNERPATH_CPU_DISPATCH
void shadeBlank(const Neighbourhood rows, const GroundStyle style, std::uint32_t* pixels, int count) {
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        const float pattern = rows.hatchPattern[i];
        const float hatch = rows.mask[i + 1] >= 0.0F ? 0.0F : pattern;
        int pixel = 0xFF;
#pragma GCC unroll 3
        for (std::size_t channel = 0; channel < 3; ++channel) {
            const float blank = style.undefined[channel];
            pixel = (pixel << 8) | static_cast<int>(blank + hatch * (style.hatch[channel] - blank));
        }
        pixels[i] = static_cast<std::uint32_t>(pixel);
    }
}

INNERPATH_CPU_DISPATCH
int countUndefined(const float* values, int count) {
    int undefined = 0;
#pragma omp simd reduction(+ : undefined)
    for (int i = 0; i < count; ++i) {
        undefined += std::isnan(values[i]) ? 1 : 0;
    }
    return undefined;
}

/// The antialiased profile of diagonal stripes; each row starts one entry further on.
std::vector<float> hatchProfile(const GroundStyle& style, int width) {
    std::vector<float> profile(width + style.hatchSpacing);
    for (std::size_t i = 0; i < profile.size(); ++i) {
        const int phase = static_cast<int>(i) % style.hatchSpacing;
        const float distance = 0.7071F * static_cast<float>(std::min(phase, style.hatchSpacing - phase));
        profile[i] = style.hatchOpacity * std::clamp(0.5F * style.lineWidth + 0.4F - distance, 0.0F, 1.0F);
    }
    return profile;
}

} // namespace

Rgb GroundStyle::bandColour(std::size_t band) const {
    Rgb colour{};
    for (std::size_t channel = 0; channel < 3; ++channel) {
        colour[channel] = std::lerp(lowest[channel], highest[channel], static_cast<float>(band) / levelCount);
    }
    return colour;
}

Bitmap shadeGround(const BlockTape& tape, const Window& window, int width, int height, std::span<const double> levels,
                   const Backdrop& backdrop, const GroundStyle& style, Sampling sampling, const CancelToken& cancel) {
    Bitmap bitmap{width, height, Eigen::ArrayX<std::uint32_t>(Index{width} * height)};
    const Narrowing ofField(levels);
    const Narrowing ofObjective(backdrop.levels);
    const Levels narrowLevels = ofField.applied<Levels>(levels);
    const BackdropLevels backdropLevels = ofObjective.applied<BackdropLevels>(backdrop.levels);
    const GroundRows::Layout layout{
        window, width, height, sampling, ofField, backdrop.levels.empty() ? std::nullopt : std::optional(ofObjective)};
    const std::vector<float> hatch = hatchProfile(style, width);

    constexpr int bandHeight = 64;  // even, so that all bands sample the same lattice
    constexpr int pieceWidth = 128; // most pieces lie wholly inside the domain or outside it
    forEachInParallel((height + bandHeight - 1) / bandHeight, [&](std::size_t band) {
        const int top = static_cast<int>(band) * bandHeight;
        GroundRows rows(tape, layout, top - 1);
        for (int row = top; row < std::min(height, top + bandHeight) && !cancel.isCancelled(); ++row) {
            const GroundRows::Row& below = rows[row + 1];
            const GroundRows::Row& here = rows[row];
            const GroundRows::Row& above = rows[row - 1];
            const float* const pattern = &hatch[(row + 1) % style.hatchSpacing];
            const Neighbourhood ground{above.field.data(), here.field.data(), below.field.data(),
                                       here.inequality.data(), pattern};
            const Neighbourhood behind{above.objective.data(), here.objective.data(), below.objective.data(),
                                       here.field.data(), pattern};
            for (int left = 0; left < width; left += pieceWidth) {
                std::uint32_t* const pixels = &bitmap.pixels[Index{row} * width + left];
                const int count = std::min(pieceWidth, width - left);
                const int undefined = countUndefined(&here.field[left + 1], count);
                undefined == count ? shadeBlank(ground.from(left), style, pixels, count)
                                   : shadeRow(ground.from(left), narrowLevels, style, pixels, count);
                if (undefined > 0 && layout.ofObjective) {
                    shadeBackdrop(behind.from(left), backdropLevels, style, backdrop.opacity, pixels, count);
                }
            }
        }
    });
    return bitmap;
}

} // namespace innerpath
