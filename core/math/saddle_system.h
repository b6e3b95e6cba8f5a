#pragma once

#include "core/math/indefinite.h"

namespace innerpath {

/// K = [H Aᵀ; A −C], with a diagonal C ≥ 0. Where A has far more rows than columns, only its stiffest rows are
/// factored. Each other row a adds aaᵀ/C to H, and has one negative eigenvalue. So the work is linear in the number of
/// rows.
class SaddleSystem {
public:
    /// False if K is not finite.
    bool factor(const Matrix& hessian, const Matrix& rows, const Vector& compliance);

    /// K, or nothing if some rows were left out of it.
    [[nodiscard]] Matrix matrix() const { return m_eliminated.empty() ? m_factors.matrix() : Matrix(); }
    [[nodiscard]] Inertia inertia() const;
    /// Of K·solution = (top, bottom). NaN if K is singular.
    [[nodiscard]] Vector solve(const Vector& top, const Vector& bottom) const;

private:
    void chooseRows(const Matrix& rows, const Vector& compliance);

    IndexList m_kept;
    IndexList m_eliminated;
    Matrix m_softRows; ///< those that are eliminated
    Vector m_softness; ///< their C
    IndefiniteLdlt m_factors;
};

} // namespace innerpath
