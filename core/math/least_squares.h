#pragma once

#include "core/math/decompositions.h"

namespace innerpath {

/// The pseudo-inverse and null space of a matrix J. Singular values up to 1e-10 times the largest count as 0.
class RowSpace {
public:
    void factor(const Matrix& rows);

    [[nodiscard]] Index rank() const { return m_nullBasis.rows() - m_nullBasis.cols(); }
    /// Z: orthonormal columns with J·Z = 0.
    [[nodiscard]] const Matrix& nullBasis() const { return m_nullBasis; }
    /// J⁺.
    [[nodiscard]] const Matrix& pseudoInverse() const { return m_pseudoInverse; }

private:
    /// The results are spoilt unless J has full rank.
    void factorSmall(const Matrix& rows);

    Matrix m_work; ///< [Jᵀ I], which becomes [R Qᵀ]
    Matrix m_nullBasis;
    Matrix m_pseudoInverse;
};

} // namespace innerpath
