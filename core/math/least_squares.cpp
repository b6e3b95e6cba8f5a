#include "core/math/least_squares.h"

#include <cmath>

namespace innerpath {
namespace {

/// Householder's reflections, which make the first columns triangular and change the others alike.
/// Compared with Eigen's HouseholderQR, these loops save a fifth of a basin map with two equalities.
void triangulate(Matrix& work, Index count) {
    const Index size = work.rows();
    for (Index k = 0; k < count; ++k) {
        const double length = std::copysign(work.col(k).tail(size - k).norm(), work(k, k));
        work(k, k) += length; // the column now holds v of the reflection I − 2vvᵀ/vᵀv
        const double factor = 1.0 / (length * work(k, k));
        for (Index column = k + 1; column < work.cols(); ++column) {
            double product = 0.0;
            for (Index i = k; i < size; ++i) {
                product += work(i, k) * work(i, column);
            }
            for (Index i = k; i < size; ++i) {
                work(i, column) -= factor * product * work(i, k);
            }
        }
        work(k, k) = -length;
    }
}

} // namespace

/// With Jᵀ = QR, Z is the last columns of Q, and J⁺ = Q₁R⁻ᵀ.
void RowSpace::factorSmall(const Matrix& rows) {
    const Index count = rows.rows();
    const Index size = rows.cols();
    m_work.setZero(size, count + size);
    for (Index i = 0; i < size; ++i) {
        for (Index k = 0; k < count; ++k) {
            m_work(i, k) = rows(k, i);
        }
        m_work(i, count + i) = 1.0;
    }
    triangulate(m_work, count);
    m_nullBasis = m_work.bottomRightCorner(size - count, size).transpose();
    m_pseudoInverse.resize(size, count);
    for (Index i = 0; i < size; ++i) {
        for (Index k = count - 1; k >= 0; --k) {
            double entry = m_work(k, count + i);
            for (Index later = k + 1; later < count; ++later) {
                entry -= m_work(k, later) * m_pseudoInverse(i, later);
            }
            m_pseudoInverse(i, k) = entry / m_work(k, k);
        }
    }
}

void RowSpace::factor(const Matrix& rows) {
    const Index size = rows.cols();
    if (rows.rows() == 0) {
        if (m_pseudoInverse.rows() != size || m_pseudoInverse.cols() != 0) { // else they stand from the last call
            m_nullBasis.setIdentity(size, size);
            m_pseudoInverse.resize(size, 0);
        }
        return;
    }
    if (rows.rows() <= size) {
        constexpr Index maxSmallRows = 16;
        rows.rows() <= maxSmallRows ? factorSmall(rows) : invertByQr(rows.transpose(), m_nullBasis, m_pseudoInverse);
        if (rows.squaredNorm() * m_pseudoInverse.squaredNorm() < 1e18) { // bounds the condition number by 1e9
            return;
        }
    }
    const SingularValues svd = singularValueDecomposition(rows, RightVectors::Full);
    const Index rank = (svd.values.array() > 1e-10 * svd.values[0]).count();
    m_nullBasis = svd.v.rightCols(size - rank);
    const Matrix scaled = svd.v.leftCols(rank) * svd.values.head(rank).cwiseInverse().asDiagonal();
    m_pseudoInverse.noalias() = scaled * svd.u.leftCols(rank).transpose();
}

} // namespace innerpath
