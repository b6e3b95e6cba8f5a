#pragma once

#include "core/math/least_squares.h"
#include "core/run/phase.h"

namespace innerpath {

/// The Newton matrix on the null space of the equalities, M = Zᵀ(H + JᵀΣJ)Z, shifted to be positive definite.
class ReducedNewton {
public:
    /// Σ = diag(weights) is 0 on the equalities. False if M is not finite.
    bool factor(const Matrix& hessian, const Matrix& jacobian, const Vector& weights, const IndexList& equalities,
                double leastCurvature);

    /// δ = max(0, leastCurvature − e, −2e) for the least eigenvalue e of M.
    [[nodiscard]] double shift() const { return m_shift; }
    /// The pseudo-inverse of the equalities' Jacobian.
    [[nodiscard]] const Matrix& pseudoInverse() const { return m_space.pseudoInverse(); }
    /// −Z(M + δI)⁻¹Zᵀ·gradient.
    void solve(const Vector& gradient, Vector& step) const;

    void describe(Phase& phase, const Matrix& hessian) const;

private:
    RowSpace m_space;
    Matrix m_condensed; ///< H + JᵀΣJ
    Matrix m_reduced;
    Matrix m_directions; ///< Z times the eigenvectors of M
    Vector m_curvatures;
    double m_shift = 0.0;
};

} // namespace innerpath
