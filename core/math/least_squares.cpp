#include "core/math/least_squares.h"

#include <cmath>

namespace innerpath {
namespace {

/// Overwrites the upper triangle with R, where RᵀR is the matrix. Fails once a pivot has lost five digits.
bool factorIfWellConditioned(Matrix& symmetric) {
    constexpr double leastPivotShare = 1e-5;
    for (Index column = 0; column < symmetric.cols(); ++column) {
        for (Index row = 0; row < column; ++row) {
            const double known = symmetric.col(row).head(row).dot(symmetric.col(column).head(row));
            symmetric(row, column) = (symmetric(row, column) - known) / symmetric(row, row);
        }
        const double diagonal = symmetric(column, column);
        const double pivot = diagonal - symmetric.col(column).head(column).squaredNorm();
        if (!(pivot > leastPivotShare * diagonal)) {
            return false;
        }
        symmetric(column, column) = std::sqrt(pivot);
    }
    return true;
}

void solveByCholesky(const Matrix& upper, Vector& values) {
    const Index size = upper.cols();
    for (Index row = 0; row < size; ++row) {
        values[row] = (values[row] - upper.col(row).head(row).dot(values.head(row))) / upper(row, row);
    }
    for (Index row = size - 1; row >= 0; --row) {
        values[row] /= upper(row, row);
        values.head(row) -= values[row] * upper.col(row).head(row);
    }
}

} // namespace

void RowSpace::factor(const Matrix& rows) {
    const Index size = rows.cols();
    if (rows.rows() == 0) {
        m_nullBasis.setIdentity(size, size);
        m_pseudoInverse.resize(size, 0);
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
    m_cholesky.noalias() = left * left.transpose();
    m_cholesky.diagonal().array() += diagonal.array().square() + damping;
    m_usesCholesky = factorIfWellConditioned(m_cholesky);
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
        leftPart.noalias() = m_left.transpose() * diagonalPart;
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
