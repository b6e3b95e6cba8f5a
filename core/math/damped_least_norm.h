#pragma once

#include "core/math/decompositions.h"

namespace innerpath {

/// The step (x, y) that minimises ‖b + Jx + y‖² + damping·(‖x/s‖² + ‖y/d‖²). In the variables x/s and y/d it is
/// −Aᵀ(AAᵀ + damping·I)⁻¹b, with A = [J·diag(s)  diag(d)].
///
/// With eᵢ = dᵢ² + damping, x minimises ‖x/s‖² + Σ (bᵢ + Jᵢx)²/eᵢ. A row of J with one entry, as a simple bound has,
/// only adds to the diagonal Hessian W of the first term. So only the other rows G are factored, as GW⁻¹Gᵀ + diag(e).
/// Where that matrix is ill conditioned, or far larger than x, the least-squares problem in x is solved by QR.
class DampedLeastNorm {
public:
    void factor(const Matrix& jacobian, const Vector& scales, const Vector& diagonal, double damping);
    void solve(const Vector& b, Vector& x, Vector& y) const;

private:
    struct Row {
        Index index;
        double square;            ///< d²
        double weight;            ///< e
        Index variable = noIndex; ///< of a bound
        double entry = 0.0;       ///< likewise
    };

    void sortRows(const Matrix& jacobian, const Vector& scales, const Vector& diagonal, double damping);
    void factorByQr();
    void solveByQr(Vector& x, Vector& y) const;

    std::vector<Row> m_bounds;
    std::vector<Row> m_others;
    Vector m_roots;   ///< √W
    Matrix m_columns; ///< Gᵀ, divided by them
    Matrix m_cholesky;
    mutable Vector m_multipliers; ///< of the rows G; a member, so that no solve allocates it again
    StiffLeastSquares m_qr;
    bool m_usesCholesky = true;
};

} // namespace innerpath
