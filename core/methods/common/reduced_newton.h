#pragma once

#include "core/math/least_squares.h"
#include "core/run/phase.h"

namespace innerpath {

/// The Newton matrix on the null space of the equalities, M = Zᵀ(H + JᵀΣJ)Z, shifted to be positive definite.
class ReducedNewton {
public:
    /// Σ = diag(weights) is 0 on the equalities. False if M is not finite.
    bool factor(const Matrix& hessian, const Matrix& jacobian, const Vector& weights, const IndexList& equalities,
                double minCurvature);

    /// δ = max(0, minCurvature − e, −2e) for the least eigenvalue e of M.
    [[nodiscard]] double shift() const { return m_shift; }
    /// The pseudo-inverse of the equalities' Jacobian.
    [[nodiscard]] const Matrix& pseudoInverse() const { return m_space.pseudoInverse(); }
    /// H + JᵀΣJ.
    [[nodiscard]] const Matrix& condensed() const { return m_condensed; }
    /// −Z(M + δI)⁻¹Zᵀ·gradient.
    void solve(const Vector& gradient, Vector& step);

    void describe(Phase& phase, const Vector& x, const Matrix& hessian) const;
    /// The level set of the quadratic model that passes through the iterate.
    void describeModel(Phase& phase, const Vector& target) const;

private:
    [[nodiscard]] Matrix shiftedMatrix() const;

    RowSpace m_space;
    Matrix m_condensed; ///< H + JᵀΣJ
    Matrix m_reduced;
    double m_shift = 0.0;
    bool m_usesCholesky = true;
    Matrix m_cholesky;
    Matrix m_directions; ///< otherwise: Z times the eigenvectors of M
    Vector m_curvatures;

    // Members, so that no iteration allocates them again.
    Matrix m_equalityRows;
    Vector m_coordinates;
};

} // namespace innerpath
