#include "core/math/cholesky.h"

#include <Eigen/Cholesky>

namespace innerpath {

bool factorByCholesky(Matrix& symmetric, double minRelativePivot) {
    if (Eigen::LLT<Eigen::Ref<Matrix>>(symmetric).info() != Eigen::Success) {
        return false;
    }
    for (Index k = 0; k < symmetric.rows(); ++k) {
        const double diagonalEntry = symmetric.row(k).head(k + 1).squaredNorm();
        if (!(symmetric(k, k) * symmetric(k, k) > minRelativePivot * diagonalEntry)) {
            return false;
        }
    }
    return true;
}

void solveByCholesky(const Matrix& lower, Vector& values) {
    lower.triangularView<Eigen::Lower>().solveInPlace(values);
    lower.triangularView<Eigen::Lower>().transpose().solveInPlace(values);
}

} // namespace innerpath
