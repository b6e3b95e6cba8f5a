#include "core/math/elimination.h"

#include <algorithm>

namespace innerpath {

void Elimination::factor(const Matrix& rows) {
    constexpr double minPivot = 1e-13; // what rounding leaves of a dependent row
    const Index size = rows.cols();
    m_pivotOfRow.assign(rows.rows(), noIndex);
    m_reduced.setZero(size, size);
    m_weights.setZero(rows.rows(), size);
    IndexList& pivots = m_pivots;
    pivots.clear();
    pivots.reserve(size);
    Vector& row = m_row;
    for (Index i = 0; i < rows.rows() && std::ssize(pivots) < size; ++i) {
        row = rows.row(i);
        for (const Index earlier : pivots) {
            if (rows(i, earlier) != 0.0) { // in a large model, most are 0
                row -= rows(i, earlier) * m_reduced.col(earlier);
            }
        }
        Index pivot = 0;
        if (!(row.cwiseAbs().maxCoeff(&pivot) > minPivot)) {
            continue;
        }
        m_reduced.col(pivot) = row / row[pivot];
        const auto weightsOf = [&](Index variable) { return m_weights.col(variable).head(i + 1); };
        m_weights(i, pivot) = 1.0;
        for (const Index earlier : pivots) {
            if (rows(i, earlier) != 0.0) {
                weightsOf(pivot) -= rows(i, earlier) * weightsOf(earlier);
            }
        }
        weightsOf(pivot) /= row[pivot];
        for (const Index earlier : pivots) {
            if (const double fraction = m_reduced(pivot, earlier); fraction != 0.0) {
                m_reduced.col(earlier) -= fraction * m_reduced.col(pivot);
                weightsOf(earlier) -= fraction * weightsOf(pivot);
            }
        }
        pivots.push_back(pivot);
        m_pivotOfRow[i] = pivot;
    }
    m_inverse = m_weights.transpose();
    m_nullBasis.resize(size, size - std::ssize(pivots));
    for (Index j = 0, column = 0; j < size; ++j) {
        if (m_reduced(j, j) == 0.0) {
            m_nullBasis.col(column) = -m_reduced.row(j);
            m_nullBasis(j, column++) = 1.0;
        }
    }
}

} // namespace innerpath
