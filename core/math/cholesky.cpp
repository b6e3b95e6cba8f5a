#include "core/math/cholesky.h"

#include <Eigen/Cholesky>

namespace innerpath {
namespace {

/// At a few rows, Eigen's LLT spends its time on setting up. MEASURED
constexpr Index maxRowsInLoops = 12;

} // namespace

bool factorByCholesky(Matrix& symmetric, double minRelativePivot) {
    if (symmetric.cols() > maxRowsInLoops) {
        const Vector minPivots = minRelativePivot * symmetric.diagonal().cwiseAbs();
        return Eigen::LLT<Eigen::Ref<Matrix>, Eigen::Upper>(symmetric).info() == Eigen::Success &&
               (symmetric.diagonal().array().square() > minPivots.array()).all();
    }
    for (Index column = 0; column < symmetric.cols(); ++column) {
        double pivot = symmetric(column, column);
        for (Index row = 0; row < column; ++row) {
            double entry = symmetric(row, column);
            for (Index k = 0; k < row; ++k) {
                entry -= symmetric(k, row) * symmetric(k, column);
            }
            entry /= symmetric(row, row);
            symmetric(row, column) = entry;
            pivot -= entry * entry;
        }
        if (!(pivot > minRelativePivot * std::abs(symmetric(column, column)))) {
            return false;
        }
        symmetric(column, column) = std::sqrt(pivot);
    }
    return true;
}

void solveByCholesky(const Matrix& upper, Vector& values) {
    for (Index column = 0; column < upper.cols(); ++column) {
        double entry = values[column];
        for (Index row = 0; row < column; ++row) {
            entry -= upper(row, column) * values[row];
        }
        values[column] = entry / upper(column, column);
    }
    for (Index column = upper.cols() - 1; column >= 0; --column) {
        const double entry = values[column] /= upper(column, column);
        for (Index row = 0; row < column; ++row) {
            values[row] -= upper(row, column) * entry;
        }
    }
}

} // namespace innerpath
