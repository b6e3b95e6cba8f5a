#pragma once

#include "core/math/types.h"

// Plain loops: at a few rows, Eigen's blocked Cholesky spends its time on setting up.
namespace innerpath {

/// Reads the upper triangle, which it may spoil, and writes L into the lower one, where LLᵀ is the matrix. Fails once a
/// pivot has shrunk below the given share of its diagonal entry, and so on any matrix that is not positive definite.
[[nodiscard]] bool factorByCholesky(Matrix& symmetric, double leastPivotShare);
void solveByCholesky(const Matrix& lower, Vector& values);

} // namespace innerpath
