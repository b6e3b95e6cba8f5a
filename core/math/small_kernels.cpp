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
bool isMostlyZero(const Matrix& matrix, Index termsPerSum) {
    constexpr Index leastRows = 24;
    constexpr Index mostTerms = 500; // Eigen splits longer sums by the size of the cache
    if (std::min(matrix.rows(), matrix.cols()) < leastRows || termsPerSum > mostTerms) {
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

/// Adds a(weight·a)ᵀ, passing over the zeros of a. Eigen sums a product's terms in this same order within its panels of
/// four rows, and in another in the rows that are left over. So it keeps those, and saved runs keep their iterates.
void addSparseSquare(const double* a, Index step, double weight, IndexList& filled, Matrix& sum) {
    const Index size = sum.rows();
    const double absent = 0.0 * weight; // NaN for an infinite weight, which makes zeros count
    filled.clear();
    for (Index i = 0; i < size; ++i) {
        if (a[i * step] != absent) {
            filled.push_back(Index{i}); // a copy, so that i can stay in a register
        }
    }
    for (const Index column : filled) {
        const double factor = weight * a[column * step];
        for (const Index row : filled) {
            sum(row, column) += factor * a[row * step];
        }
    }
}

/// The last panel of a product's rows, with those that are left over.
Index lastRowsOf(Index rows) {
    return 4 + rows % 4;
}

void squareSparseColumns(const Matrix& a, Matrix& result) {
    result.setZero();
    IndexList filled;
    for (Index column = 0; column < a.cols(); ++column) {
        addSparseSquare(&a(0, column), 1, 1.0, filled, result);
    }
    if (a.rows() % 4 != 0) { // Cholesky's factorisation reads only the upper triangle
        const Index last = lastRowsOf(a.rows());
        Matrix corner;
        multiply(a.bottomRows(last), a.bottomRows(last).transpose(), corner);
        result.bottomRightCorner(last, last) = corner;
    }
}

void squareSparseRows(const Matrix& a, const Vector& weights, Matrix& result) {
    result.setZero();
    IndexList filled;
    for (Index row = 0; row < a.rows(); ++row) {
        addSparseSquare(&a(row, 0), a.rows(), weights[row], filled, result);
    }
    if (a.cols() % 4 != 0) {
        const Index last = lastRowsOf(a.cols());
        Matrix weighted;
        Matrix bottom;
        scaleRows(weights, a, weighted);
        multiply(a.rightCols(last).transpose(), weighted, bottom);
        result.bottomRows(last) = bottom;
    }
}

/// Each sum stays in a register.
template <Index Columns>
void squareShortRows(const Matrix& a, const Vector& weights, Matrix& result) {
    std::array<double, Columns * Columns> sums{};
    for (Index i = 0; i < a.rows(); ++i) {
#pragma GCC unroll 4
        for (Index column = 0; column < Columns; ++column) {
            const double weighted = weights[i] * a(i, column);
#pragma GCC unroll 4
            for (Index row = 0; row < Columns; ++row) {
                sums[row + column * Columns] += a(i, row) * weighted;
            }
        }
    }
    std::ranges::copy(sums, result.data());
}

/// Eigen's vector instructions pay beyond this many rows.
constexpr Index mostRowsInLoops = 16;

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
    if (a.size() > mostEntriesInLoops) {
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
        isMostlyZero(a, a.cols()) ? squareSparseColumns(a, result) : multiply(a, a.transpose(), result);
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

void sumWeightedSquares(const Matrix& a, const Vector& weights, Matrix& result) {
    reshape(result, a.cols(), a.cols());
    if (a.cols() == 2 && a.size() <= mostEntriesInLoops) {
        squareShortRows<2>(a, weights, result);
    } else if (a.cols() == 3 && a.size() <= mostEntriesInLoops) {
        squareShortRows<3>(a, weights, result);
    } else if (isMostlyZero(a, a.rows())) {
        squareSparseRows(a, weights, result);
    } else {
        Matrix weighted;
        scaleRows(weights, a, weighted);
        multiplyTransposed(a, weighted, result);
    }
}

void scaleRows(const Vector& factors, const Matrix& a, Matrix& result, double sign) {
    const Index rows = a.rows();
    reshape(result, rows, a.cols());
    if (rows > mostRowsInLoops) {
        for (Index column = 0; column < a.cols(); ++column) {
            result.col(column) = (sign * factors).cwiseProduct(a.col(column));
        }
        return;
    }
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
    if (rows > mostRowsInLoops) {
        for (Index column = 0; column < a.cols(); ++column) {
            result.col(column) = factors[column] * a.col(column);
        }
        return;
    }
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
