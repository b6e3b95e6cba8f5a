#include "core/math/small_kernels.h"

#include <algorithm>

namespace innerpath {
namespace {

/// Eigen's blocked product pays only beyond this many entries of the left factor.
constexpr Index mostEntriesInLoops = 100;

/// A matrix or its transpose.
struct Strided {
    const double* entries;
    Index rowStep;
    Index columnStep;
};

void multiplyInLoops(const Strided left, const Strided right, Index innerSize, Matrix& result) {
    withSmallSize(innerSize, [&](Index inner) {
        double* target = result.data();
        const Index rows = result.rows();
        for (Index column = 0; column < result.cols(); ++column) {
            const double* const down = right.entries + column * right.columnStep;
            const double* across = left.entries;
            for (Index row = 0; row < rows; ++row, across += left.rowStep) {
                double sum = 0.0;
#pragma GCC unroll 4
                for (Index i = 0; i < inner; ++i) {
                    sum += across[i * left.columnStep] * down[i * right.rowStep];
                }
                *target++ = sum;
            }
        }
    });
}

/// Simple bounds leave most of a large Jacobian 0.
bool isMostlyZero(const Matrix& matrix) {
    constexpr Index leastRows = 24;
    constexpr Index mostRows = 500; // Eigen splits longer sums by the size of the cache
    if (std::min(matrix.rows(), matrix.cols()) < leastRows || matrix.rows() > mostRows) {
        return false;
    }
    // A scattered sample tells, and a wrong guess costs only time.
    constexpr Index samples = 128;
    Index filled = 0;
    for (Index i = 0; i < samples; ++i) {
        filled += matrix.data()[i * 7919 % matrix.size()] != 0.0 ? 1 : 0;
    }
    return 8 * filled < samples;
}

/// result = left·right, passing over the zeros of `right`. Eigen sums in this same order within its panels of four
/// rows, and in another in the rows that are left over. So it keeps those, and saved runs keep their iterates.
void multiplyBySparse(const Matrix& left, const Matrix& right, Matrix& result) {
    for (Index column = 0; column < right.cols(); ++column) {
        result.col(column).setZero();
        for (Index i = 0; i < right.rows(); ++i) {
            if (right(i, column) != 0.0) {
                result.col(column) += right(i, column) * left.col(i);
            }
        }
    }
    if (left.rows() % 4 != 0) {
        const Index lastRows = 4 + left.rows() % 4;
        Matrix bottom;
        multiply(left.bottomRows(lastRows), right, bottom);
        result.bottomRows(lastRows) = bottom;
    }
}

} // namespace

void multiply(const Matrix& a, const Matrix& b, Matrix& result) {
    reshape(result, a.rows(), b.cols());
    if (a.size() > mostEntriesInLoops) {
        result.noalias() = a * b;
    } else if (a.size() == 0) {
        result.setZero();
    } else {
        multiplyInLoops({a.data(), 1, a.rows()}, {b.data(), 1, b.rows()}, a.cols(), result);
    }
}

void multiplyTransposed(const Matrix& a, const Matrix& b, Matrix& result) {
    reshape(result, a.cols(), b.cols());
    if (a.cols() == b.cols() && isMostlyZero(b)) {
        multiplyBySparse(a.transpose(), b, result);
    } else if (a.size() > mostEntriesInLoops) {
        result.noalias() = a.transpose() * b;
    } else if (a.size() == 0) {
        result.setZero();
    } else {
        multiplyInLoops({a.data(), a.rows(), 1}, {b.data(), 1, b.rows()}, a.rows(), result);
    }
}

void multiplyByOwnTranspose(const Matrix& a, Matrix& result) {
    const Index rows = a.rows();
    reshape(result, rows, rows);
    if (a.size() > mostEntriesInLoops) {
        const Matrix transposed = a.transpose();
        isMostlyZero(transposed) ? multiplyBySparse(a, transposed, result) : multiply(a, transposed, result);
        return;
    }
    withSmallSize(a.cols(), [entries = a.data(), target = result.data(), rows](Index inner) {
        for (Index column = 0; column < rows; ++column) {
            for (Index row = 0; row <= column; ++row) {
                double sum = 0.0;
#pragma GCC unroll 4
                for (Index i = 0; i < inner; ++i) {
                    sum += entries[row + i * rows] * entries[column + i * rows];
                }
                target[row + column * rows] = target[column + row * rows] = sum;
            }
        }
    });
}

void scaleRows(const Vector& factors, const Matrix& a, Matrix& result, double sign) {
    const Index rows = a.rows();
    reshape(result, rows, a.cols());
    withSmallSize(a.cols(), [&, entries = a.data(), target = result.data()](Index columns) {
        for (Index row = 0; row < rows; ++row) {
            const double factor = sign * factors[row];
#pragma GCC unroll 4
            for (Index column = 0; column < columns; ++column) {
                target[row + column * rows] = factor * entries[row + column * rows];
            }
        }
    });
}

void scaleColumns(const Matrix& a, const Vector& factors, Matrix& result) {
    const Index rows = a.rows();
    reshape(result, rows, a.cols());
    withSmallSize(a.cols(), [&, entries = a.data(), target = result.data()](Index columns) {
        for (Index row = 0; row < rows; ++row) {
#pragma GCC unroll 4
            for (Index column = 0; column < columns; ++column) {
                target[row + column * rows] = entries[row + column * rows] * factors[column];
            }
        }
    });
}

} // namespace innerpath
