#pragma once

#include "core/math/types.h"

#include <algorithm>
#include <utility>

namespace innerpath {

/// The entries of a run's recorded vectors and matrices, in a few large blocks that never move. An allocation for each
/// would take longer than the solve.
class NumberStore {
public:
    /// A copy that lasts as long as the store.
    template <typename Plain>
    [[nodiscard]] Eigen::Map<Matrix> keep(const Eigen::PlainObjectBase<Plain>& values) {
        double* const entries = take(values.size());
        std::copy_n(values.data(), values.size(), entries);
        return {entries, values.rows(), values.cols()};
    }

private:
    static constexpr Index blockSize = 512;

    double* take(Index count) {
        if (count > blockSize / 8) {
            return m_blocks.emplace_back(count).data();
        }
        if (count > m_room) {
            m_next = m_blocks.emplace_back(blockSize).data();
            m_room = blockSize;
        }
        m_room -= count;
        return std::exchange(m_next, m_next + count);
    }

    std::vector<Vector> m_blocks;
    double* m_next = nullptr;
    Index m_room = 0;
};

} // namespace innerpath
