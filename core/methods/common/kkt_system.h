#pragma once

#include "core/math/decompositions.h"

namespace innerpath {

/// A step u with the multipliers v that go with it.
struct PrimalDual {
    Vector step;
    Vector multipliers;

    [[nodiscard]] bool isFinite() const { return step.allFinite() && multipliers.allFinite(); }
};

/// K(a, b): the solution (u, v) of  W·u − Bᵀv = a,  B·u + diag(d)·v = b.
/// All equations are factored together, because eliminating v loses the multipliers near a boundary.
class KktSystem {
public:
    void factor(const Matrix& hessian, const Matrix& rows, const Vector& diagonal) {
        const Index size = hessian.rows();
        const Index count = rows.rows();
        m_matrix.setZero(size + count, size + count);
        m_matrix.topLeftCorner(size, size) = hessian;
        m_matrix.topRightCorner(size, count) = -rows.transpose();
        m_matrix.bottomLeftCorner(count, size) = rows;
        m_matrix.diagonal().tail(count) = diagonal;
        m_lu.factor(m_matrix);
    }

    /// NaN if the matrix is singular.
    [[nodiscard]] PrimalDual solve(const Vector& a, const Vector& b) const {
        Vector rightSide(a.size() + b.size());
        rightSide.head(a.size()) = a;
        rightSide.tail(b.size()) = b;
        const Vector solution = m_lu.solve(rightSide);
        return {solution.head(a.size()), solution.tail(b.size())};
    }

    [[nodiscard]] const Matrix& matrix() const { return m_matrix; }

private:
    Matrix m_matrix;
    PivotedLu m_lu;
};

} // namespace innerpath
