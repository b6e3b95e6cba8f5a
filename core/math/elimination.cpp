#include "core/math/elimination.h"

#include <algorithm>

namespace innerpath {

void Elimination::factor(const Matrix& rows) {
    constexpr double minPivot = 1e-13; // what rounding leaves of a dependent row
    const Index size = rows.cols();
    m_pivotOfRow.assign(rows.rows(), noIndex);
    m_reduced.setZero(size, size);
    m_inverse.setZero(size, rows.rows());
    IndexList& pivots = m_pivots;
    pivots.clear();
    pivots.reserve(size);
    Vector& row = m_row;
    for (Index i = 0; i < rows.rows() && std::ssize(pivots) < size; ++i) {
        row = rows.row(i);
        for (const Index earlier : pivots) {
            row -= rows(i, earlier) * m_reduced.col(earlier);
        }
        Index pivot = 0;
        if (!(row.cwiseAbs().maxCoeff(&pivot) > minPivot)) {
            continue;
        }
        m_reduced.col(pivot) = row / row[pivot];
        m_inverse(pivot, i) = 1.0;
        for (const Index earlier : pivots) {
            m_inverse.row(pivot) -= rows(i, earlier) * m_inverse.row(earlier);
        }
        m_inverse.row(pivot) /= row[pivot];
        for (const Index earlier : pivots) {
            const double fraction = m_reduced(pivot, earlier);
            m_reduced.col(earlier) -= fraction * m_reduced.col(pivot);
            m_inverse.row(earlier) -= fraction * m_inverse.row(pivot);
        }
        pivots.push_back(pivot);
        m_pivotOfRow[i] = pivot;
    }
    m_nullBasis.resize(size, size - std::ssize(pivots));
    for (Index j = 0, column = 0; j < size; ++j) {
        if (m_reduced(j, j) == 0.0) {
            m_nullBasis.col(column) = -m_reduced.row(j);
            m_nullBasis(j, column++) = 1.0;
        }
    }
}

} // namespace innerpath
