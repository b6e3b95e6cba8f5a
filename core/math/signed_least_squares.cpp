#include "core/math/signed_least_squares.h"

#include "core/math/least_squares.h"

#include <algorithm>
#include <numeric>

namespace innerpath {
namespace {

/// Moves v towards the least-squares solution over the free columns, and fixes at 0 each that would change its sign.
void solveOnFreeColumns(const Matrix& columns, const Vector& target, const std::vector<bool>& isSigned, IndexList& free,
                        Vector& v) {
    RowSpace space;
    while (!free.empty()) {
        const Matrix chosen = columns(Eigen::indexing::all, free);
        space.factor(chosen.transpose());
        Vector solution = space.pseudoInverse().transpose() * target;
        solution += space.pseudoInverse().transpose() * (target - chosen * solution);
        std::pair<double, double> first{1.0, infinity}; // the step length; among equal ones, the most negative entry
        Index blocking = noIndex;
        for (Index k = 0; k < solution.size(); ++k) {
            const std::pair limit{std::fmax(0.0, v[free[k]] / (v[free[k]] - solution[k])), solution[k]};
            if (isSigned[free[k]] && !(solution[k] > 0.0) && !(first < limit)) {
                first = limit;
                blocking = k;
            }
        }
        v(free) += first.first * (solution - v(free));
        if (blocking == noIndex) {
            return;
        }
        v[free[blocking]] = 0.0;
        free.erase(free.begin() + blocking);
    }
}

/// `free` is the first guess at the entries that are not 0. It must hold each one that has no sign.
Vector solveByActiveSet(const Matrix& columns, const Vector& target, const std::vector<bool>& isSigned,
                        IndexList free) {
    constexpr double minCosine = 1e-12; // between the residual and a column that could lower it
    constexpr double rounding = 1e-14;  // of the terms of the residual
    const Vector norms = columns.colwise().norm().cwiseMax(1e-290);
    Vector v = Vector::Zero(columns.cols());
    Vector isEligible = Vector::Ones(columns.cols());
    solveOnFreeColumns(columns, target, isSigned, free, v);
    for (Index pass = 0; pass < 10 + 3 * columns.rows() && std::ssize(free) < v.size(); ++pass) {
        const Vector residual = target - columns * v;
        Vector gains = (columns.transpose() * residual).cwiseProduct(isEligible).cwiseQuotient(norms);
        for (const Index column : free) {
            gains[column] = 0.0;
        }
        Index entering = 0;
        if (!(gains.maxCoeff(&entering) > minCosine * residual.norm()) ||
            residual.norm() <= rounding * norms.dot(v.cwiseAbs())) {
            break;
        }
        free.push_back(entering);
        solveOnFreeColumns(columns, target, isSigned, free, v);
        isEligible[entering] = v[entering] > 0.0 ? 1.0 : 0.0; // only rounding expels a column at once
    }
    return v;
}

/// The same, where the given columns have no sign and all others do. Those are projected out first, so that no pass
/// factors them again.
Vector solveBesideFreeColumns(const Matrix& columns, const Vector& target, const IndexList& free) {
    const std::vector<bool> isSigned(columns.cols(), true);
    if (free.empty()) {
        return solveByActiveSet(columns, target, isSigned, {});
    }
    RowSpace space;
    space.factor(columns(Eigen::indexing::all, free).transpose());
    Matrix projected = space.nullBasis().transpose() * columns;
    projected = (projected.array().abs() < 1e-14).select(0.0, projected); // the columns have length 1
    projected(Eigen::indexing::all, free).setZero();
    const Vector projectedTarget = space.nullBasis().transpose() * target;
    IndexList guess; // in a large model, hundreds of bounds would otherwise enter one by one
    for (Index column = 0; column < projected.cols() && std::ssize(guess) < projected.rows(); ++column) {
        if (projected.col(column).dot(projectedTarget) > 0.0) {
            guess.push_back(column);
        }
    }
    Vector v = projected.rows() == 0 ? Vector(Vector::Zero(columns.cols()))
                                     : solveByActiveSet(projected, projectedTarget, isSigned, guess);
    const Vector rest = target - columns * v;
    v(free) = space.pseudoInverse().transpose() * rest;
    return v;
}

} // namespace

Vector signedLeastSquares(const Matrix& columns, const Vector& target, const std::vector<bool>& isSigned) {
    IndexList all(columns.cols());
    std::iota(all.begin(), all.end(), 0);
    return solveByActiveSet(columns, target, isSigned, std::move(all));
}

LeastDistance leastDistance(const Matrix& rows, const Vector& least, const IndexList& equations) {
    const Index size = rows.cols();
    const auto largestOf = [&equations](const Vector& misses) {
        return misses.size() == 0 ? 0.0 : std::max(misses.maxCoeff(), maxNorm(misses(equations)));
    };
    const double largest = largestOf(least);
    if (!(largest > 0.0)) {
        return {Vector::Zero(size), Vector::Zero(least.size())};
    }
    Matrix columns(size + 1, rows.rows());
    columns << rows.transpose(), (least / largest).cwiseMax(-1e100).transpose();
    const Vector lengths = columns.colwise().norm().cwiseMax(1e-100);
    columns *= lengths.cwiseInverse().asDiagonal();
    const Vector target = Vector::Unit(size + 1, size);
    const Vector y = solveBesideFreeColumns(columns, target, equations);
    LeastDistance result{{}, y.cwiseQuotient(lengths)};

    // The rows with weight hold as equations. Solving them is more accurate than dividing the residual.
    IndexList binding;
    for (Index i = 0; i < y.size(); ++i) {
        if (y[i] > 0.0 || std::ranges::binary_search(equations, i)) {
            binding.push_back(i);
        }
    }
    RowSpace space;
    space.factor(rows(binding, Eigen::indexing::all));
    const Vector step = space.pseudoInverse() * Vector(least(binding));
    if (largestOf(least - rows * step) <= 1e-4 * largest) {
        result.step = step;
    }
    return result;
}

} // namespace innerpath
