#include "core/math/least_squares.h"

#include "core/math/cholesky.h"
#include "core/math/small_kernels.h"

#include <cmath>

namespace innerpath {
namespace {

/// Applies I − 2vvᵀ/vᵀv to a column from entry `first` on, where v is that part of `reflector`.
void reflect(const double* reflector, double twiceInverse, double* column, Index first, Index size) {
    double product = 0.0;
#pragma GCC unroll 4
    for (Index i = first; i < size; ++i) {
        product += reflector[i] * column[i];
    }
#pragma GCC unroll 4
    for (Index i = first; i < size; ++i) {
        column[i] -= twiceInverse * product * reflector[i];
    }
}

/// Householder's Jᵀ = QR, with R in place of Jᵀ. `rotation` becomes Qᵀ.
void triangulate(double* triangle, double* rotation, Index size, Index count) {
    std::fill_n(rotation, size * size, 0.0);
#pragma GCC unroll 4
    for (Index k = 0; k < size; ++k) {
        rotation[k + k * size] = 1.0;
    }
#pragma GCC unroll 4
    for (Index k = 0; k < size; ++k) {
        if (k == count) {
            break;
        }
        double* const reflector = triangle + k * size;
        const double squares = sumInLanes(size - k, [&](Index i) { return reflector[k + i] * reflector[k + i]; });
        const double length = std::copysign(std::sqrt(squares), reflector[k]);
        reflector[k] += length;
        const double twiceInverse = 1.0 / (length * reflector[k]);
        for (Index column = k + 1; column < count; ++column) {
            reflect(reflector, twiceInverse, triangle + column * size, k, size);
        }
        for (Index column = 0; column < size; ++column) {
            reflect(reflector, twiceInverse, rotation + column * size, k, size);
        }
        reflector[k] = -length;
    }
}

} // namespace

/// With Jᵀ = QR, Z is the last columns of Q, and J⁺ = Q₁R⁻ᵀ.
bool RowSpace::factorFullRank(const Matrix& rows) {
    const Index count = rows.rows();
    reshape(m_triangle, rows.cols(), count);
    reshape(m_rotation, rows.cols(), rows.cols());
    reshape(m_pseudoInverse, rows.cols(), count);
    reshape(m_nullBasis, rows.cols(), rows.cols() - count);
    withSmallSize(rows.cols(), [&](Index size) {
        for (Index k = 0; k < count; ++k) {
            for (Index i = 0; i < size; ++i) {
                m_triangle(i, k) = rows(k, i);
            }
        }
        triangulate(m_triangle.data(), m_rotation.data(), size, count);
        for (Index i = 0; i < size; ++i) {
            for (Index k = count - 1; k >= 0; --k) {
                double entry = m_rotation(k, i);
                for (Index later = k + 1; later < count; ++later) {
                    entry -= m_triangle(k, later) * m_pseudoInverse(i, later);
                }
                m_pseudoInverse(i, k) = entry / m_triangle(k, k);
            }
            for (Index k = count; k < size; ++k) {
                m_nullBasis(i, k - count) = m_rotation(k, i);
            }
        }
    });
    return rows.squaredNorm() * m_pseudoInverse.squaredNorm() < 1e12; // bounds the condition number by 1e6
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
    if (rows.rows() <= size && factorFullRank(rows)) {
        return;
    }
    const SingularValues svd = singularValueDecomposition(rows, RightVectors::Full);
    const Index rank = (svd.values.array() > 1e-10 * svd.values[0]).count();
    m_nullBasis = svd.v.rightCols(size - rank);
    const Matrix scaled = svd.v.leftCols(rank) * svd.values.head(rank).cwiseInverse().asDiagonal();
    m_pseudoInverse.noalias() = scaled * svd.u.leftCols(rank).transpose();
}

void DampedLeastNorm::factor(const Matrix& left, const Vector& diagonal, double damping) {
    m_left = left;
    m_diagonal = diagonal;
    multiplyByOwnTranspose(left, m_cholesky);
    for (Index i = 0; i < diagonal.size(); ++i) {
        m_cholesky(i, i) += diagonal[i] * diagonal[i] + damping;
    }
    m_usesCholesky = factorByCholesky(m_cholesky, 1e-5);
    if (m_usesCholesky) {
        return;
    }
    Matrix whole = Matrix::Zero(left.rows(), left.cols() + left.rows());
    whole.leftCols(left.cols()) = left;
    whole.rightCols(left.rows()).diagonal() = diagonal;
    m_svd = singularValueDecomposition(whole, RightVectors::Thin);
    const double negligible = 1e-14 * m_svd.values[0];
    for (double& value : m_svd.values) {
        value = value <= negligible ? 0.0 : value / (value * value + damping);
    }
}

void DampedLeastNorm::solve(const Vector& b, Vector& leftPart, Vector& diagonalPart) const {
    if (m_usesCholesky) {
        diagonalPart = -b;
        solveByCholesky(m_cholesky, diagonalPart);
        leftPart = transposeTimes(m_left, diagonalPart);
        diagonalPart.array() *= m_diagonal.array();
        return;
    }
    const Vector weights = m_svd.values.cwiseProduct(m_svd.u.transpose() * b);
    const Vector step = -(m_svd.v * weights);
    leftPart = step.head(m_left.cols());
    diagonalPart = step.tail(m_diagonal.size());
}

Vector signedLeastSquares(Matrix columns, const Vector& target, const std::vector<bool>& isSigned) {
    std::vector<bool> dropped(isSigned.size(), false);
    for (;;) {
        RowSpace space;
        space.factor(columns);
        Vector solution = space.pseudoInverse() * target;
        Index worst = noIndex;
        for (Index i = 0; i < solution.size(); ++i) {
            if (dropped[i]) {
                solution[i] = 0.0;
            } else if (isSigned[i] && solution[i] < 0.0 && (worst == noIndex || solution[i] < solution[worst])) {
                worst = i;
            }
        }
        if (worst == noIndex) {
            return solution;
        }
        columns.col(worst).setZero();
        dropped[worst] = true;
    }
}

} // namespace innerpath
