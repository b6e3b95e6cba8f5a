#include "core/picture/shading.h"

#include "core/math/cpu_dispatch.h"
#include "core/math/parallel.h"
#include "core/picture/sliced_problem.h"

#include <algorithm>

namespace innerpath {
namespace {

using Levels = std::array<float, levelCount>;
using BackdropLevels = std::array<float, Backdrop::mostLevels>;

/// Values beyond this stay above all levels, instead of overflowing with them.
constexpr double largestNarrow = 1e37;

/// How a field is turned into floats, which double the lanes. The offset is removed first, so a deep zoom keeps its
/// digits.
struct Narrowing {
    explicit Narrowing(std::span<const double> levels)
        : offset(levels.empty() ? 0.0 : levels.front()),
          scale(levels.size() < 2 ? 1.0 : 1.0 / (levels[levels.size() / 2] - offset)) {}

    template <typename Narrow>
    [[nodiscard]] Narrow applied(std::span<const double> levels) const {
        Narrow narrow;
        narrow.fill(std::numeric_limits<float>::infinity());
        std::ranges::transform(levels, narrow.begin(), [this](double level) {
            return static_cast<float>(std::min((level - offset) * scale, 0.1 * largestNarrow));
        });
        return narrow;
    }

    double offset;
    double scale;
};

/// The rows above, at and below the pixels, each with one more entry at both ends.
struct Neighbourhood {
    const float* above;
    const float* here;
    const float* below;
    const float* mask; ///< the row of what decides where hatching or the backdrop goes
    const float* hatchPattern;
};

INNERPATH_CPU_DISPATCH
void narrowRow(const double* values, double offset, double scale, float* result, int count) {
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        const double value = (values[i] - offset) * scale;
        result[i] = static_cast<float>(value > largestNarrow ? largestNarrow : value);
    }
}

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
        int pixel = 0xFF;
#pragma GCC unroll 3
        for (std::size_t channel = 0; channel < 3; ++channel) {
            const float banded = style.lowest[channel] + band * (style.highest[channel] - style.lowest[channel]);
            float colour = std::isnan(value) ? style.undefined[channel] : banded;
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
        for (std::size_t level = 0; level < Backdrop::mostLevels; ++level) {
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
                   const Backdrop& backdrop, const GroundStyle& style, const CancelToken& cancel) {
    Bitmap bitmap{width, height, std::vector<std::uint32_t>(static_cast<std::size_t>(width) * height)};
    const Narrowing ofField(levels);
    const Narrowing ofObjective(backdrop.levels);
    const Levels narrowLevels = ofField.applied<Levels>(levels);
    const BackdropLevels backdropLevels = ofObjective.applied<BackdropLevels>(backdrop.levels);

    const int padded = width + 2;
    const std::vector<double> along = evenlySpaced({window.x.at(-0.5 / width), window.x.at(1.0 + 0.5 / width)}, padded);
    const std::vector<float> hatch = hatchProfile(style, width);
    // In each band, three rows at a time pass through the cache; the whole field is never stored.
    const int bandHeight = std::max(96, height / static_cast<int>(coreCount()) + 1);
    forEachInParallel((height + bandHeight - 1) / bandHeight, [&](std::size_t band) {
        const int top = static_cast<int>(band) * bandHeight;
        BlockTape ownTape = tape;
        std::vector<double> field(padded);
        std::vector<double> inequality(padded);
        std::vector<double> objective(padded);
        std::array<std::vector<float>, 3> objectives;
        objectives.fill(std::vector<float>(padded));
        std::array<std::vector<float>, 3> fields;
        std::array<std::vector<float>, 3> inequalities;
        fields.fill(std::vector<float>(padded));
        inequalities.fill(std::vector<float>(padded));
        for (int row = top - 1; row <= std::min(height, top + bandHeight) && !cancel.isCancelled(); ++row) {
            std::ranges::rotate(fields, fields.begin() + 1);
            std::ranges::rotate(inequalities, inequalities.begin() + 1);
            const double y = window.y.at(1.0 - (row + 0.5) / height);
            ownTape.evaluateRow(along, {&y, 1}, std::array{field.data(), inequality.data(), objective.data()});
            narrowRow(field.data(), ofField.offset, ofField.scale, fields[2].data(), padded);
            narrowRow(inequality.data(), 0.0, 1.0, inequalities[2].data(), padded);
            if (!backdrop.levels.empty()) {
                std::ranges::rotate(objectives, objectives.begin() + 1);
                narrowRow(objective.data(), ofObjective.offset, ofObjective.scale, objectives[2].data(), padded);
            }
            if (row <= top) {
                continue;
            }
            std::uint32_t* const pixels = &bitmap.pixels[static_cast<std::size_t>(row - 1) * width];
            shadeRow({fields[0].data(), fields[1].data(), fields[2].data(), inequalities[1].data(),
                      &hatch[row % style.hatchSpacing]},
                     narrowLevels, style, pixels, width);
            if (!backdrop.levels.empty()) {
                shadeBackdrop(
                    {objectives[0].data(), objectives[1].data(), objectives[2].data(), fields[1].data(), nullptr},
                    backdropLevels, style, backdrop.opacity, pixels, width);
            }
        }
    });
    return bitmap;
}

} // namespace innerpath
