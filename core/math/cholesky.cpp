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

/// Subtracts from columns k and k + 1, from row k down, each earlier column times its entry in their rows. Four at a
/// time spare memory, and wider vectors change no digit.
INNERPATH_CPU_DISPATCH
void subtractEarlierColumns(double* entries, Index size, Index k) {
    double* const first = entries + k + k * size;
    double* const second = first + size;
    const Index count = size - k;
    std::array<const double*, 4> sources{};
    std::size_t pending = 0;
    for (Index i = 0; i < k; ++i) {
        sources[pending] = entries + k + i * size;
        pending += sources[pending][0] != 0.0 || sources[pending][1] != 0.0 ? 1 : 0;
        if (pending == sources.size()) {
            const double* const a = sources[0];
            const double* const b = sources[1];
            const double* const c = sources[2];
            const double* const d = sources[3];
            const std::array ofFirst = {a[0], b[0], c[0], d[0]};
            const std::array ofSecond = {a[1], b[1], c[1], d[1]};
#pragma omp simd
            for (Index row = 0; row < count; ++row) {
                const double inFirst =
                    first[row] - ofFirst[0] * a[row] - ofFirst[1] * b[row] - ofFirst[2] * c[row] - ofFirst[3] * d[row];
                second[row] = second[row] - ofSecond[0] * a[row] - ofSecond[1] * b[row] - ofSecond[2] * c[row] -
                              ofSecond[3] * d[row];
                first[row] = inFirst;
            }
            pending = 0;
        }
    }
    for (const double* const source : std::span(sources).first(pending)) {
        const std::array factors = {source[0], source[1]};
#pragma omp simd
        for (Index row = 0; row < count; ++row) {
            first[row] -= factors[0] * source[row];
            second[row] -= factors[1] * source[row];
        }
    }
}

/// Subtracts from column k the columns from `earliest` on, which are all that it still lacks, and divides it.
INNERPATH_CPU_DISPATCH
bool finishColumn(double* entries, Index size, Index k, Index earliest, double leastPivot) {
    double* const target = entries + k + k * size;
    for (Index i = earliest; i < k; ++i) {
        const double* const source = entries + k + i * size;
        const double factor = source[0];
#pragma omp simd
        for (Index row = 0; row < size - k; ++row) {
            target[row] -= factor * source[row];
        }
    }
    if (!(target[0] > leastPivot)) {
        return false;
    }
    const double root = target[0] = std::sqrt(target[0]);
#pragma omp simd
    for (Index row = 1; row < size - k; ++row) {
        target[row] /= root;
    }
    return true;
}

bool factorByColumns(Matrix& matrix, double leastPivotShare) {
    const Index size = matrix.cols();
    const Vector leastPivots = leastPivotShare * matrix.diagonal().cwiseAbs();
    for (Index k = 0; k + 1 < size; k += 2) {
        for (Index row = k + 1; row < size; ++row) {
            matrix(row, k) = matrix(k, row);
            matrix(row, k + 1) = matrix(k + 1, row);
        }
        subtractEarlierColumns(matrix.data(), size, k);
        if (!finishColumn(matrix.data(), size, k, k, leastPivots[k]) ||
            !finishColumn(matrix.data(), size, k + 1, k, leastPivots[k + 1])) {
            return false;
        }
    }
    return size % 2 == 0 || finishColumn(matrix.data(), size, size - 1, 0, leastPivots[size - 1]);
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
