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
    /// False, with the results spoilt, unless J is well conditioned.
    bool factorFullRank(const Matrix& rows);

    Matrix m_triangle;
    Matrix m_rotation;
    Matrix m_nullBasis;
    Matrix m_pseudoInverse;
};

/// N(b) = −Aᵀ(AAᵀ + damping·I)⁻¹b for A = [left  diag(diagonal)].
/// By Cholesky where AAᵀ is well conditioned, else by the SVD of A.
class DampedLeastNorm {
public:
    void factor(const Matrix& left, const Vector& diagonal, double damping);
    /// Writes the parts of N(b) that belong to the two blocks of A.
    void solve(const Vector& b, Vector& leftPart, Vector& diagonalPart) const;

private:
    Matrix m_left;
    Vector m_diagonal;
    Matrix m_cholesky;
    SingularValues m_svd; ///< with each value a replaced by a/(a² + damping)
    bool m_usesCholesky = true;
};

/// The v that minimises ‖columns·v − target‖ with vᵢ ≥ 0 wherever signed[i] is set, by dropping the most negative
/// entry until none is left. The result is feasible, and optimal unless a dropped column should have come back.
[[nodiscard]] Vector signedLeastSquares(Matrix columns, const Vector& target, const std::vector<bool>& isSigned);

} // namespace innerpath
