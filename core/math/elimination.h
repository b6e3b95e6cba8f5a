#pragma once

#include "core/math/types.h"

namespace innerpath {

/// Gauss–Jordan elimination of A, row by row, each on its largest entry. A row that depends on earlier ones is left
/// out. Unlike an orthogonal basis, the null basis mixes only variables that the rows tie together, so a weak one is
/// not drowned in the rounding of a strong one.
class Elimination {
public:
    /// The largest entry of each row must be about 1.
    void factor(const Matrix& rows);

    [[nodiscard]] bool isKept(Index row) const { return m_pivotOfRow[row] != noIndex; }
    /// Z with A·Z = 0.
    [[nodiscard]] const Matrix& nullBasis() const { return m_nullBasis; }
    /// G with A·G·b = b on the rows that are kept. Its other columns are 0.
    [[nodiscard]] const Matrix& inverse() const { return m_inverse; }

private:
    IndexList m_pivotOfRow;
    IndexList m_pivots;
    Vector m_row;     ///< that is being reduced
    Matrix m_reduced; ///< a column per pivot variable: that row of the reduced A
    Matrix m_weights; ///< likewise: of the rows of A, in that row
    Matrix m_nullBasis;
    Matrix m_inverse;
};

} // namespace innerpath
