#pragma once

#include "core/math/types.h"

namespace innerpath {

/// Overwrites the lower triangle with L, where LLᵀ is the matrix. It reads nothing above the diagonal. Fails if a pivot
/// is not above the given fraction of its diagonal entry, and so on any matrix that is not positive definite.
[[nodiscard]] bool factorByCholesky(Matrix& symmetric, double minRelativePivot);
void solveByCholesky(const Matrix& lower, Vector& values);

} // namespace innerpath
