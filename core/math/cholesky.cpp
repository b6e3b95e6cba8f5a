#include "core/math/cholesky.h"

#include <cmath>

namespace innerpath {

bool factorByCholesky(Matrix& symmetric, double leastPivotShare) {
    for (Index column = 0; column < symmetric.cols(); ++column) {
        const double diagonal = symmetric(column, column);
        double pivot = diagonal;
        for (Index row = 0; row < column; ++row) {
            double entry = symmetric(row, column);
            for (Index i = 0; i < row; ++i) {
                entry -= symmetric(i, row) * symmetric(i, column);
            }
            entry /= symmetric(row, row);
            symmetric(row, column) = entry;
            pivot -= entry * entry;
        }
        if (!(pivot > leastPivotShare * std::abs(diagonal))) {
            return false;
        }
        symmetric(column, column) = std::sqrt(pivot);
    }
    return true;
}

void solveByCholesky(const Matrix& upper, Vector& values) {
    const Index size = upper.cols();
    for (Index k = 0; k < size; ++k) {
        double entry = values[k];
        for (Index i = 0; i < k; ++i) {
            entry -= upper(i, k) * values[i];
        }
        values[k] = entry / upper(k, k);
    }
    for (Index k = size - 1; k >= 0; --k) {
        values[k] /= upper(k, k);
        for (Index i = 0; i < k; ++i) {
            values[i] -= values[k] * upper(i, k);
        }
    }
}

} // namespace innerpath
