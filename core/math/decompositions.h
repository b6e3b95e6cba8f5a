#pragma once

#include "core/math/types.h"

#include <memory>

// Eigen's decompositions are slow to compile, so they are instantiated once, behind these functions.
namespace innerpath {

/// Eigenvalues in ascending order; NaN throughout if the matrix is not finite.
struct SymmetricEigen {
    Vector values;
    Matrix vectors;
};
[[nodiscard]] SymmetricEigen symmetricEigen(const Matrix& symmetric);
[[nodiscard]] Vector symmetricEigenvalues(const Matrix& symmetric);

/// A = U·diag(values)·Vᵀ with descending values; NaN throughout if A is not finite.
struct SingularValues {
    Matrix u;
    Vector values;
    Matrix v;
};
enum class RightVectors { Thin, Full };
[[nodiscard]] SingularValues singularValueDecomposition(const Matrix& matrix, RightVectors rightVectors);

/// LU with partial pivoting. Eigen's LDLT has no 2×2 pivots and is unsafe for KKT matrices.
class PivotedLu {
public:
    PivotedLu();
    ~PivotedLu();
    PivotedLu(const PivotedLu&) = delete;
    PivotedLu& operator=(const PivotedLu&) = delete;

    void factor(const Matrix& square);
    [[nodiscard]] bool hasZeroPivot() const;
    [[nodiscard]] Vector solve(const Vector& rightSide) const;
    /// Not finite after a zero pivot.
    [[nodiscard]] Matrix inverse() const;

private:
    struct Factors;
    std::unique_ptr<Factors> m_factors;
};

} // namespace innerpath
