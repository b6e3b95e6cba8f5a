#include "core/methods/common/reduced_newton.h"

namespace innerpath {

bool ReducedNewton::factor(const Matrix& hessian, const Matrix& jacobian, const Vector& weights,
                           const IndexList& equalities, double leastCurvature) {
    m_space.factor(jacobian(equalities, Eigen::all));
    const Matrix& basis = m_space.nullBasis();
    m_condensed = hessian;
    m_condensed.noalias() += jacobian.transpose() * (weights.asDiagonal() * jacobian);
    m_reduced.noalias() = basis.transpose() * (m_condensed * basis);
    if (!m_reduced.allFinite()) {
        return false;
    }
    SymmetricEigen eigen = symmetricEigen(m_reduced);
    m_directions.noalias() = basis * eigen.vectors;
    m_curvatures = std::move(eigen.values);
    m_shift =
        m_curvatures.size() == 0 ? 0.0 : std::max({0.0, leastCurvature - m_curvatures[0], -2.0 * m_curvatures[0]});
    return true;
}

void ReducedNewton::solve(const Vector& gradient, Vector& step) const {
    step.setZero(gradient.size());
    for (Index i = 0; i < m_curvatures.size(); ++i) {
        step -= m_directions.col(i).dot(gradient) / (m_curvatures[i] + m_shift) * m_directions.col(i);
    }
}

void ReducedNewton::describe(Phase& phase, const Matrix& hessian) const {
    phase.number("shift", "δ", m_shift)
        .number("rank", "rank of the equalities", static_cast<double>(m_space.rank()))
        .matrix("hessian_matrix", "Hessian of L", hessian)
        .matrix("reduced", "M", m_reduced)
        .flag(Event::HessianModified, m_shift > 0.0);
    if (m_curvatures.size() == 0) {
        phase.say("The equalities leave no freedom, so curvature plays no part in this step.");
        return;
    }
    phase.number("least_eigenvalue", "e", m_curvatures[0])
        .ellipse("Newton model", m_condensed + m_shift * Matrix::Identity(hessian.rows(), hessian.cols()))
        .say(m_shift > 0.0
                 ? "The least curvature along the equalities is only $least_eigenvalue$, so δ = $shift$ is added to "
                   "make the step go downhill."
                 : "The least curvature along the equalities is $least_eigenvalue$, so the Hessian is used as it is.");
}

} // namespace innerpath
