#include "core/picture/ground_rows.h"

#include "core/math/cpu_dispatch.h"

namespace innerpath {
namespace {

float narrowed(double value, double offset, double scale) {
    const double scaled = (value - offset) * scale;
    return static_cast<float>(scaled > largestNarrow ? largestNarrow : scaled);
}

/// With a step of 2, each value but the last is followed by its mean with the next.
INNERPATH_CPU_DISPATCH
void narrowRow(const double* values, int count, int step, double offset, double scale, float* result) {
    if (step == 1) {
#pragma omp simd
        for (int i = 0; i < count; ++i) {
            result[i] = narrowed(values[i], offset, scale);
        }
        return;
    }
#pragma omp simd
    for (std::ptrdiff_t i = 0; i < count - 1; ++i) {
        const float here = narrowed(values[i], offset, scale);
        result[2 * i] = here;
        result[2 * i + 1] = 0.5F * (here + narrowed(values[i + 1], offset, scale));
    }
}

INNERPATH_CPU_DISPATCH
void averageRows(const float* above, const float* below, std::size_t count, float* result) {
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) {
        result[i] = 0.5F * (above[i] + below[i]);
    }
}

} // namespace

GroundRows::GroundRows(BlockTape tape, const Layout& layout, int firstRow)
    : m_tape(std::move(tape)), m_layout(layout), m_step(static_cast<int>(layout.sampling)), m_firstRow(firstRow),
      m_lastRow(firstRow), m_along((layout.width + 2 + 3 * (m_step - 1)) / m_step) {
    for (std::size_t i = 0; i < m_along.size(); ++i) {
        m_along[i] = layout.window.x.at((static_cast<double>(i) * m_step - 0.5) / layout.width);
    }
    m_outputs.fill(m_along);
    const std::vector<float> entries(m_step * m_along.size());
    m_rows.fill({entries, entries, entries});
    sample(firstRow);
}

const GroundRows::Row& GroundRows::operator[](int row) {
    while (m_lastRow < row) {
        m_lastRow += m_step;
        sample(m_lastRow);
        if (m_step > 1) {
            interpolate(m_lastRow - 1);
        }
    }
    return slotOf(row);
}

void GroundRows::sample(int row) {
    const double y = m_layout.window.y.at(1.0 - (row + 0.5) / m_layout.height);
    m_tape.evaluateRow(m_along, {&y, 1}, std::array{m_outputs[0].data(), m_outputs[1].data(), m_outputs[2].data()});
    const auto narrow = [this](const std::vector<double>& values, const Narrowing& how, std::vector<float>& result) {
        narrowRow(values.data(), static_cast<int>(values.size()), m_step, how.offset, how.scale, result.data());
    };
    Row& target = slotOf(row);
    narrow(m_outputs[0], m_layout.ofField, target.field);
    narrow(m_outputs[1], Narrowing({}), target.inequality);
    if (m_layout.ofObjective) {
        narrow(m_outputs[2], *m_layout.ofObjective, target.objective);
    }
}

void GroundRows::interpolate(int row) {
    for (std::vector<float> Row::*const part : {&Row::field, &Row::inequality, &Row::objective}) {
        std::vector<float>& result = slotOf(row).*part;
        averageRows((slotOf(row - 1).*part).data(), (slotOf(row + 1).*part).data(), result.size(), result.data());
    }
}

} // namespace innerpath
