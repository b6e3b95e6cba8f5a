#include "core/methods/common/reduced_newton.h"

#include "core/math/cholesky.h"

namespace innerpath {

namespace {

/// sum += Jᵀ·diag(weights)·J. It passes over the zeros of J, so a simple bound costs little. With
/// 200 bounds, a dense product makes a solve over a fifth slower.
void addWeightedSquares(const Matrix& jacobian, const Vector& weights, Matrix& sum) {
    for (Index column = 0; column < jacobian.cols(); ++column) {
        for (Index i = 0; i < jacobian.rows(); ++i) {
            if (const double factor = weights[i] * jacobian(i, column); factor != 0.0) {
                for (Index row = 0; row < jacobian.cols(); ++row) {
                    sum(row, column) += factor * jacobian(i, row);
                }
            }
        }
    }
}

/// No eigenvalue of a positive definite matrix is below det/traceⁿ⁻¹. That is sharp enough for a few rows.
double eigenvalueBound(const Matrix& matrix, const Matrix& cholesky) {
    const double trace = matrix.trace();
    return trace * (cholesky.diagonal().array().square() / trace).prod();
}

} // namespace

bool ReducedNewton::factor(const Matrix& hessian, const Matrix& jacobian, const Vector& weights,
                           const IndexList& equalities, double minCurvature) {
    m_equalityRows.resize(std::ssize(equalities), jacobian.cols());
    for (Index row = 0; row < m_equalityRows.rows(); ++row) {
        m_equalityRows.row(row) = jacobian.row(equalities[row]);
    }
    m_space.factor(m_equalityRows);
    const Matrix& basis = m_space.nullBasis();
    m_condensed = hessian;
    addWeightedSquares(jacobian, weights, m_condensed);
    if (equalities.empty()) { // Z = I
        m_reduced = m_condensed;
    } else {
        m_directions.noalias() = m_condensed * basis;
        m_reduced.noalias() = basis.transpose() * m_directions;
    }
    if (!m_reduced.allFinite()) {
        return false;
    }

    // If M − minCurvature·I is clearly positive definite, δ = 0 and no eigenvalue is needed.
    constexpr double minPivotFraction = 1e-11;
    m_cholesky = m_reduced;
    m_usesCholesky = factorByCholesky(m_cholesky, minPivotFraction);
    if (m_usesCholesky && !(eigenvalueBound(m_reduced, m_cholesky) > 2.0 * minCurvature)) {
        m_directions = m_reduced;
        m_directions.diagonal().array() -= minCurvature;
        m_usesCholesky = factorByCholesky(m_directions, minPivotFraction);
    }
    m_shift = 0.0;
    if (!m_usesCholesky) {
        SymmetricEigen eigen = symmetricEigen(m_reduced);
        m_directions.noalias() = basis * eigen.vectors;
        m_curvatures = std::move(eigen.values);
        for (Index k = 0; k < m_curvatures.size(); ++k) { // an eigenvalue that cancels to 0 would allow any step
            const auto sizes = eigen.vectors.col(k).cwiseAbs();
            const double rounding = machineEpsilon * sizes.dot(m_reduced.cwiseAbs() * sizes);
            m_curvatures[k] = std::abs(m_curvatures[k]) < rounding ? rounding : m_curvatures[k];
        }
        m_shift = std::max({0.0, minCurvature - m_curvatures[0], -2.0 * m_curvatures[0]});
    }
    return true;
}

void ReducedNewton::solve(const Vector& gradient, Vector& step) {
    if (m_usesCholesky && m_equalityRows.rows() == 0) { // Z = I
        step = -gradient;
        solveByCholesky(m_cholesky, step);
        return;
    }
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

Matrix ReducedNewton::shiftedMatrix() const {
    return m_condensed + m_shift * Matrix::Identity(m_condensed.rows(), m_condensed.cols());
}

void ReducedNewton::describe(Phase& phase, const Vector& x, const Matrix& hessian) const {
    phase.number("shift", "δ", m_shift)
        .number("rank", "rank of the equalities", static_cast<double>(m_space.rank()))
        .matrix("hessian_matrix", "Hessian", hessian)
        .smallMatrix("condensed", "W", m_condensed)
        .smallMatrix("null_basis", "Z", m_space.nullBasis())
        .matrix("reduced", "M", m_reduced)
        .flag(Event::HessianModified, m_shift > 0.0);
    if (m_reduced.size() == 0) {
        phase.say("The equalities leave no freedom, so curvature plays no part in the step of {x}.");
        return;
    }
    constexpr std::array<const char*, 4> sentences = {
        "The model's least curvature is $least_eigenvalue$, so the Hessian is used as it is.",
        "The model's least curvature is only $least_eigenvalue$, so δ = $shift$ is added to give it a minimum.",
        "The model's least curvature along the equalities is $least_eigenvalue$, so the Hessian is used as it is.",
        "The model's least curvature along the equalities is only $least_eigenvalue$, so δ = $shift$ is added to give "
        "it a minimum there."};
    phase.number("least_eigenvalue", "e", (m_usesCholesky ? symmetricEigenvalues(m_reduced) : m_curvatures)[0])
        .ellipse("shape of W + δI", shiftedMatrix(), x)
        .say(sentences[(m_equalityRows.rows() > 0 ? 2 : 0) + (m_shift > 0.0 ? 1 : 0)]);
}

/// With the new multipliers of the equalities in it, the model is stationary at the end of the step.
void ReducedNewton::describeModel(Phase& phase, const Vector& target) const {
    phase.ellipse(m_equalityRows.rows() > 0 ? "Newton model of the Lagrangian" : "Newton model", shiftedMatrix(),
                  target, Ellipse::Kind::Model);
}

} // namespace innerpath
