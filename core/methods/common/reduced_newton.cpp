#include "core/methods/common/reduced_newton.h"

#include "core/math/cholesky.h"

namespace innerpath {

bool ReducedNewton::factor(const Matrix& hessian, const Matrix& jacobian, const Vector& weights,
                           const IndexList& equalities, double leastCurvature) {
    m_equalityRows.resize(std::ssize(equalities), jacobian.cols());
    for (Index row = 0; row < m_equalityRows.rows(); ++row) {
        m_equalityRows.row(row) = jacobian.row(equalities[row]);
    }
    m_space.factor(m_equalityRows);
    const Matrix& basis = m_space.nullBasis();
    m_weightedRows = weights.asDiagonal() * jacobian;
    multiply(jacobian.transpose(), m_weightedRows, m_condensed);
    m_condensed += hessian;
    multiply(m_condensed, basis, m_directions);
    multiply(basis.transpose(), m_directions, m_reduced);
    if (!m_reduced.allFinite()) {
        return false;
    }

    // If M − leastCurvature·I is clearly positive definite, δ = 0 and no eigenvalue is needed.
    constexpr double leastPivotShare = 1e-11;
    m_cholesky = m_reduced;
    m_cholesky.diagonal().array() -= leastCurvature;
    m_usesCholesky = factorByCholesky(m_cholesky, leastPivotShare);
    m_cholesky = m_reduced;
    m_usesCholesky = m_usesCholesky && factorByCholesky(m_cholesky, leastPivotShare);
    m_shift = 0.0;
    if (!m_usesCholesky) {
        SymmetricEigen eigen = symmetricEigen(m_reduced);
        multiply(basis, eigen.vectors, m_directions);
        m_curvatures = std::move(eigen.values);
        m_shift = std::max({0.0, leastCurvature - m_curvatures[0], -2.0 * m_curvatures[0]});
    }
    return true;
}

void ReducedNewton::solve(const Vector& gradient, Vector& step) {
    const Matrix& basis = m_usesCholesky ? m_space.nullBasis() : m_directions;
    if (basis.cols() == 0) { // Eigen would reach the rows of an empty matrix by offsetting a null pointer
        step.setZero(basis.rows());
        return;
    }
    m_coordinates = -basis.transpose().lazyProduct(gradient);
    if (m_usesCholesky) {
        solveByCholesky(m_cholesky, m_coordinates);
    } else {
        m_coordinates.array() /= m_curvatures.array() + m_shift;
    }
    step = basis.lazyProduct(m_coordinates);
}

void ReducedNewton::describe(Phase& phase, const Matrix& hessian) const {
    phase.number("shift", "δ", m_shift)
        .number("rank", "rank of the equalities", static_cast<double>(m_space.rank()))
        .matrix("hessian_matrix", "Hessian of L", hessian)
        .matrix("reduced", "M", m_reduced)
        .flag(Event::HessianModified, m_shift > 0.0);
    if (m_reduced.size() == 0) {
        phase.say("The equalities leave no freedom, so curvature plays no part in this step.");
        return;
    }
    phase.number("least_eigenvalue", "e", (m_usesCholesky ? symmetricEigenvalues(m_reduced) : m_curvatures)[0])
        .ellipse("Newton model", m_condensed + m_shift * Matrix::Identity(hessian.rows(), hessian.cols()))
        .say(m_shift > 0.0
                 ? "The least curvature along the equalities is only $least_eigenvalue$, so δ = $shift$ is added to "
                   "make the step go downhill."
                 : "The least curvature along the equalities is $least_eigenvalue$, so the Hessian is used as it is.");
}

} // namespace innerpath
