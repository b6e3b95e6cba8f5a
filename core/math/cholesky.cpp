#include "core/math/cholesky.h"

#include "core/math/cpu_dispatch.h"
#include "core/math/small_kernels.h"

#include <cmath>
#include <span>

namespace innerpath {
namespace {

/// Up to here each entry is summed in a register. Beyond, whole columns are subtracted, and zeros passed over: simple
/// bounds leave most of a large matrix 0. The order of each entry's terms is the same.
constexpr Index mostRowsByEntries = 12;

bool factorByEntries(double* entries, Index size, double leastPivotShare) {
    const auto at = [entries, size](Index row, Index column) -> double& { return entries[row + column * size]; };
#pragma GCC unroll 8
    for (Index k = 0; k < size; ++k) {
        double pivot = at(k, k);
#pragma GCC unroll 8
        for (Index i = 0; i < k; ++i) {
            pivot -= at(k, i) * at(k, i);
        }
        if (!(pivot > leastPivotShare * std::abs(at(k, k)))) {
            return false;
        }
        const double root = at(k, k) = std::sqrt(pivot);
#pragma GCC unroll 8
        for (Index row = k + 1; row < size; ++row) {
            double entry = at(k, row);
#pragma GCC unroll 8
            for (Index i = 0; i < k; ++i) {
                entry -= at(k, i) * at(row, i);
            }
            at(row, k) = entry / root;
        }
    }
    return true;
}

/// Subtracts from column k, from its diagonal down, each earlier column times its entry in row k. Four at a time spare
/// memory, and wider vectors change no digit.
INNERPATH_CPU_DISPATCH
void subtractEarlierColumns(double* entries, Index size, Index k) {
    double* const target = entries + k + k * size;
    const Index count = size - k;
    std::array<const double*, 4> sources{};
    std::size_t pending = 0;
    for (Index i = 0; i < k; ++i) {
        sources[pending] = entries + k + i * size;
        pending += *sources[pending] != 0.0 ? 1 : 0;
        if (pending == sources.size()) {
            const double* const a = sources[0];
            const double* const b = sources[1];
            const double* const c = sources[2];
            const double* const d = sources[3];
            const std::array factors = {*a, *b, *c, *d};
#pragma omp simd simdlen(8)
            for (Index row = 0; row < count; ++row) {
                target[row] =
                    target[row] - factors[0] * a[row] - factors[1] * b[row] - factors[2] * c[row] - factors[3] * d[row];
            }
            pending = 0;
        }
    }
    for (const double* const source : std::span(sources).first(pending)) {
        const double factor = *source;
#pragma omp simd
        for (Index row = 0; row < count; ++row) {
            target[row] -= factor * source[row];
        }
    }
}

bool factorByColumns(Matrix& matrix, double leastPivotShare) {
    for (Index k = 0; k < matrix.cols(); ++k) {
        const Index rest = matrix.rows() - k;
        const double diagonal = matrix(k, k);
        matrix.col(k).tail(rest - 1) = matrix.row(k).tail(rest - 1).transpose();
        subtractEarlierColumns(matrix.data(), matrix.rows(), k);
        if (!(matrix(k, k) > leastPivotShare * std::abs(diagonal))) {
            return false;
        }
        const double root = matrix(k, k) = std::sqrt(matrix(k, k));
        matrix.col(k).tail(rest - 1) /= root;
    }
    return true;
}

} // namespace

bool factorByCholesky(Matrix& symmetric, double leastPivotShare) {
    if (symmetric.cols() > mostRowsByEntries) {
        return factorByColumns(symmetric, leastPivotShare);
    }
    return withSmallSize<8>(symmetric.cols(),
                            [&](Index size) { return factorByEntries(symmetric.data(), size, leastPivotShare); });
}

void solveByCholesky(const Matrix& lower, Vector& values) {
    if (const Index size = lower.cols(); size > mostRowsByEntries) {
        for (Index k = 0; k < size; ++k) {
            const double entry = values[k] /= lower(k, k);
            values.tail(size - 1 - k) -= entry * lower.col(k).tail(size - 1 - k);
        }
        for (Index k = size - 1; k >= 0; --k) {
            const double entry = values[k] /= lower(k, k);
            values.head(k) -= entry * lower.row(k).head(k).transpose();
        }
        return;
    }
    withSmallSize<8>(lower.cols(), [entries = lower.data(), x = values.data()](Index size) {
#pragma GCC unroll 8
        for (Index k = 0; k < size; ++k) {
            double entry = x[k];
#pragma GCC unroll 8
            for (Index i = 0; i < k; ++i) {
                entry -= entries[k + i * size] * x[i];
            }
            x[k] = entry / entries[k + k * size];
        }
#pragma GCC unroll 8
        for (Index k = size - 1; k >= 0; --k) {
            double entry = x[k];
#pragma GCC unroll 8
            for (Index i = size - 1; i > k; --i) {
                entry -= x[i] * entries[i + k * size];
            }
            x[k] = entry / entries[k + k * size];
        }
    });
}

} // namespace innerpath
