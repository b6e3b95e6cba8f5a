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

/// Least squares for a matrix of full column rank whose rows may differ in size by many powers of ten. It sorts the
/// rows and pivots the columns: Cox and Higham, Stability of Householder QR factorization for weighted least squares
/// problems (1998).
class StiffLeastSquares {
public:
    StiffLeastSquares();
    ~StiffLeastSquares();
    StiffLeastSquares(const StiffLeastSquares&) = delete;
    StiffLeastSquares& operator=(const StiffLeastSquares&) = delete;

    void factor(const Matrix& rows);
    /// The x that minimises ‖rows·x − rightSide‖.
    [[nodiscard]] Vector solve(const Vector& rightSide) const;

private:
    struct Factors;
    std::unique_ptr<Factors> m_factors;
};

/// For A of full column rank, with A = QR:  Z, the columns of Q that A does not span, and (Aᵀ)⁺ = Q₁R⁻ᵀ.
void invertByQr(const Matrix& columns, Matrix& nullBasis, Matrix& pseudoInverse);

} // namespace innerpath
