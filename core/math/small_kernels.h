#pragma once

#include "core/math/types.h"

#include <array>

// Most problems have a few variables, where Eigen spends more on setting an operation up than on its arithmetic. These
// are plain loops, which the compiler unrolls for each small size. Saved runs rely on the order of their sums.
namespace innerpath {

/// Calls work(size), inlined once for each size up to Most, where the compiler then knows it.
template <Index Most = 4, typename Work>
[[gnu::flatten]] decltype(auto) withSmallSize(Index size, const Work& work) {
    static_assert(Most == 4 || Most == 8);
    if constexpr (Most == 8) {
        switch (size) {
        case 5: return work(5);
        case 6: return work(6);
        case 7: return work(7);
        case 8: return work(8);
        default: break;
        }
    }
    switch (size) {
    case 1: return work(1);
    case 2: return work(2);
    case 3: return work(3);
    case 4: return work(4);
    default: return work(size);
    }
}

// No result may overlap an operand.

/// result = A·B.
void multiply(const Matrix& a, const Matrix& b, Matrix& result);
/// result = AᵀB.
void multiplyTransposed(const Matrix& a, const Matrix& b, Matrix& result);
/// result = AAᵀ.
void multiplyByOwnTranspose(const Matrix& a, Matrix& result);
/// result = Aᵀ·diag(weights)·A.
void sumWeightedSquares(const Matrix& a, const Vector& weights, Matrix& result);
/// result = sign·diag(factors)·A.
void scaleRows(const Vector& factors, const Matrix& a, Matrix& result, double sign = 1.0);
/// result = A·diag(factors).
void scaleColumns(const Matrix& a, const Vector& factors, Matrix& result);

/// Σ term(i), in the order in which Eigen sums a vector with SSE2.
template <typename Term>
[[gnu::always_inline]] inline double sumInLanes(Index size, const Term& term) {
    if (size < 2) {
        return size == 0 ? 0.0 : term(0);
    }
    std::array<double, 2> front = {term(0), term(1)};
    Index i = 2;
    if (size >= 4) {
        std::array<double, 2> back = {term(2), term(3)};
        for (i = 4; i + 4 <= size; i += 4) {
            front = {front[0] + term(i), front[1] + term(i + 1)};
            back = {back[0] + term(i + 2), back[1] + term(i + 3)};
        }
        front = {front[0] + back[0], front[1] + back[1]};
        if (i + 2 <= size) {
            front = {front[0] + term(i), front[1] + term(i + 1)};
            i += 2;
        }
    }
    return i < size ? front[0] + front[1] + term(i) : front[0] + front[1];
}

/// Column j of A, times v.
[[nodiscard, gnu::always_inline]] inline double dotColumn(const Matrix& a, Index j, const Vector& v) {
    return sumInLanes(
        a.rows(), [column = a.data() + j * a.rows(), entries = v.data()](Index i) { return column[i] * entries[i]; });
}

/// Aᵀv, as an expression that refers to both.
[[nodiscard]] inline auto transposeTimes(const Matrix& a, const Vector& v) {
    return Vector::NullaryExpr(a.cols(), [&a, &v](Index j) { return dotColumn(a, j, v); });
}

} // namespace innerpath
