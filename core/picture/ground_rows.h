#pragma once

#include "core/expression/block_tape.h"
#include "core/picture/geometry.h"

#include <algorithm>

namespace innerpath {

/// Values beyond this stay above all levels, instead of overflowing with them.
inline constexpr double largestNarrow = 1e37;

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

/// Whether functions are worked out at each pixel, or at every second one both ways, with straight lines between.
enum class Sampling { EachPixel = 1, EverySecond = 2 };

/// The values that a picture's pixels are shaded from, row after row from the top. Only a few rows are kept, so they
/// stay in the cache. One per thread.
class GroundRows {
public:
    /// Each has one more entry at both ends than the picture has pixels.
    struct Row {
        std::vector<float> field;
        std::vector<float> inequality;
        std::vector<float> objective;
    };
    struct Layout {
        Window window;
        int width;
        int height;
        Sampling sampling;
        Narrowing ofField;
        std::optional<Narrowing> ofObjective; ///< nothing if the objective is not wanted
    };

    /// The tape's outputs are the field, the least inequality and the objective.
    GroundRows(BlockTape tape, const Layout& layout, int firstRow);

    /// At most two rows above the lowest that was asked for, and not above the first.
    [[nodiscard]] const Row& operator[](int row);

private:
    [[nodiscard]] Row& slotOf(int row) { return m_rows[(row - m_firstRow) % m_rows.size()]; }
    void sample(int row);
    void interpolate(int row);

    BlockTape m_tape;
    Layout m_layout;
    int m_step;
    int m_firstRow;
    int m_lastRow;
    std::vector<double> m_along;
    std::array<std::vector<double>, 3> m_outputs;
    std::array<Row, 4> m_rows;
};

} // namespace innerpath
