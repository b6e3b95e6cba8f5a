#include "core/math/decompositions.h"

#include "core/math/workspace.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>
#include <Eigen/SVD>

#include <algorithm>
#include <numeric>

namespace innerpath {

SymmetricEigen symmetricEigen(const Matrix& symmetric) {
    const Index size = symmetric.rows();
    if (size == 0 || !symmetric.allFinite()) {
        return {Vector::Constant(size, notANumber), Matrix::Constant(size, size, notANumber)};
    }
    const Workspace<Eigen::SelfAdjointEigenSolver<Matrix>> solver(size);
    solver->compute(symmetric);
    return {solver->eigenvalues(), solver->eigenvectors()};
}

Vector symmetricEigenvalues(const Matrix& symmetric) {
    if (symmetric.rows() == 0 || !symmetric.allFinite()) {
        return Vector::Constant(symmetric.rows(), notANumber);
    }
    return Eigen::SelfAdjointEigenSolver<Matrix>(symmetric, Eigen::EigenvaluesOnly).eigenvalues();
}

SingularValues singularValueDecomposition(const Matrix& matrix, RightVectors rightVectors) {
    const Index count = std::min(matrix.rows(), matrix.cols());
    const bool full = rightVectors == RightVectors::Full;
    const Index rightCount = full ? matrix.cols() : count;
    if (count == 0 || !matrix.allFinite()) {
        return {Matrix::Identity(matrix.rows(), count), Vector::Constant(count, notANumber),
                Matrix::Identity(matrix.cols(), rightCount)};
    }
    const unsigned int options = Eigen::ComputeThinU | (full ? Eigen::ComputeFullV : Eigen::ComputeThinV);
    // Jacobi rotations resolve small singular values best, but take minutes at a thousand rows.
    constexpr Index largestForJacobi = 48;
    if (count <= largestForJacobi) {
        const Eigen::JacobiSVD<Matrix> svd(matrix, options);
        return {svd.matrixU(), svd.singularValues(), svd.matrixV()};
    }
    const Eigen::BDCSVD<Matrix> svd(matrix, options);
    return {svd.matrixU(), svd.singularValues(), svd.matrixV()};
}

struct PivotedLu::Factors {
    Eigen::PartialPivLU<Matrix> lu;
};

PivotedLu::PivotedLu() : m_factors(std::make_unique<Factors>()) {}

PivotedLu::~PivotedLu() = default;

void PivotedLu::factor(const Matrix& square) {
    m_factors->lu.compute(square);
}

bool PivotedLu::hasZeroPivot() const {
    return (m_factors->lu.matrixLU().diagonal().array() == 0.0).any();
}

Matrix PivotedLu::inverse() const {
    Matrix inverse(m_factors->lu.rows(), m_factors->lu.cols());
    for (Index j = 0; j < inverse.cols(); ++j) {
        inverse.col(j) = solve(Vector::Unit(inverse.rows(), j));
    }
    return inverse;
}

Vector PivotedLu::solve(const Vector& rightSide) const {
    // Eigen skips zero entries of the right side, which would hide a zero pivot behind a finite answer.
    if (hasZeroPivot()) {
        return Vector::Constant(rightSide.size(), notANumber);
    }
    return m_factors->lu.solve(rightSide);
}

struct StiffLeastSquares::Factors {
    IndexList order;
    Eigen::ColPivHouseholderQR<Matrix> qr;
};

StiffLeastSquares::StiffLeastSquares() = default;

StiffLeastSquares::~StiffLeastSquares() = default;

void StiffLeastSquares::factor(const Matrix& rows) {
    m_factors = std::make_unique<Factors>();
    const Vector sizes = rows.array().isFinite().select(rows.cwiseAbs(), 0.0).rowwise().maxCoeff();
    IndexList& order = m_factors->order;
    order.resize(rows.rows());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&sizes](Index i) { return sizes[i]; });
    m_factors->qr.compute(Matrix(rows(order, Eigen::indexing::all)));
}

Vector StiffLeastSquares::solve(const Vector& rightSide) const {
    return m_factors->qr.solve(Vector(rightSide(m_factors->order)));
}

void invertByQr(const Matrix& columns, Matrix& nullBasis, Matrix& pseudoInverse) {
    const Index count = columns.cols();
    const Eigen::HouseholderQR<Matrix> qr(columns);
    const Matrix q = qr.householderQ();
    nullBasis = q.rightCols(q.cols() - count);
    Matrix transposed = q.leftCols(count).transpose();
    qr.matrixQR().topRows(count).triangularView<Eigen::Upper>().solveInPlace(transposed);
    pseudoInverse = transposed.transpose();
}

} // namespace innerpath
