#include "core/math/least_distance.h"

#include "core/math/least_squares.h"

#include <algorithm>

namespace innerpath {
namespace {

constexpr double residualOfRounding = 1e-14; ///< for unit columns and a unit target

/// Moves y towards the least-squares solution over the passive columns, and frees each that would turn negative.
void settle(const Matrix& columns, const Vector& target, IndexList& passive, Vector& y) {
    RowSpace space;
    while (!passive.empty()) {
        const Matrix chosen = columns(Eigen::indexing::all, passive);
        space.factor(chosen.transpose());
        Vector solution = space.pseudoInverse().transpose() * target;
        solution += space.pseudoInverse().transpose() * (target - chosen * solution);
        double share = 1.0;
        Index blocking = noIndex;
        for (Index k = 0; k < solution.size(); ++k) {
            const double allowed = solution[k] > 0.0 ? infinity : y[passive[k]] / (y[passive[k]] - solution[k]);
            if (!(allowed > share)) {
                share = std::isnan(allowed) ? 0.0 : allowed;
                blocking = k;
            }
        }
        y(passive) += share * (solution - y(passive));
        if (blocking == noIndex) {
            return;
        }
        y[passive[blocking]] = 0.0;
        passive.erase(passive.begin() + blocking);
    }
}

/// The y ≥ 0 that minimises ‖columns·y − target‖.
Vector nonNegativeLeastSquares(const Matrix& columns, const Vector& target) {
    Vector y = Vector::Zero(columns.cols());
    Vector isEligible = Vector::Ones(columns.cols());
    IndexList passive;
    for (Index pass = 0; pass < 10 + 3 * columns.rows(); ++pass) {
        const Vector residual = target - columns * y;
        Vector gains = (columns.transpose() * residual).cwiseProduct(isEligible);
        for (const Index column : passive) {
            gains[column] = 0.0;
        }
        Index entering = 0;
        if (!(gains.maxCoeff(&entering) > 1e-12 * residual.norm()) || residual.norm() <= residualOfRounding * y.sum()) {
            break;
        }
        passive.push_back(entering);
        settle(columns, target, passive, y);
        isEligible[entering] = y[entering] > 0.0 ? 1.0 : 0.0; // only rounding expels a column at once
    }
    return y;
}

} // namespace

LeastDistance leastDistance(const Matrix& rows, const Vector& least) {
    const Index size = rows.cols();
    const double largest = least.size() == 0 ? 0.0 : least.maxCoeff();
    if (!(largest > 0.0)) {
        return {Vector::Zero(size), Vector::Zero(least.size())};
    }
    Matrix columns(size + 1, rows.rows());
    columns << rows.transpose(), (least / largest).cwiseMax(-1e100).transpose();
    const Vector lengths = columns.colwise().norm().cwiseMax(1e-100);
    columns *= lengths.cwiseInverse().asDiagonal();
    const Vector target = Vector::Unit(size + 1, size);
    const Vector y = nonNegativeLeastSquares(columns, target);
    LeastDistance result{{}, y.cwiseQuotient(lengths)};

    // The rows with weight hold as equations. Solving them is more accurate than dividing the residual.
    IndexList binding;
    for (Index i = 0; i < y.size(); ++i) {
        if (y[i] > 0.0) {
            binding.push_back(i);
        }
    }
    RowSpace space;
    space.factor(rows(binding, Eigen::indexing::all));
    const Vector step = space.pseudoInverse() * Vector(least(binding));
    if ((least - rows * step).maxCoeff() <= 1e-4 * largest) {
        result.step = step;
    }
    return result;
}

} // namespace innerpath
