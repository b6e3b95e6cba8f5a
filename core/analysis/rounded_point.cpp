#include "core/analysis/rounded_point.h"

#include "core/judge/thresholds.h"
#include "core/math/least_squares.h"
#include "core/proof/interval_evaluator.h"

#include <numbers>

namespace innerpath {
namespace {

/// Factors of the rows, and then of the columns, that bring the logarithms of the nonzero entries nearest to 0. The
/// scaled matrix is the same in all units: Curtis and Reid, On the automatic scaling of matrices for Gaussian
/// elimination (1972).
Vector geometricScaling(const Matrix& matrix) {
    constexpr int passes = 100;
    const Matrix pattern = (matrix.array() != 0.0).cast<double>();
    const Matrix logs = (matrix.array() != 0.0).select(matrix.array().abs().log(), 0.0);
    Vector ofRows = Vector::Zero(matrix.rows());
    Vector ofColumns = Vector::Zero(matrix.cols());
    for (int pass = 0; pass < passes; ++pass) {
        ofRows = -(logs.rowwise().sum() + pattern * ofColumns).cwiseQuotient(pattern.rowwise().sum().cwiseMax(1.0));
        ofColumns = -(logs.colwise().sum().transpose() + pattern.transpose() * ofRows)
                         .cwiseQuotient(pattern.colwise().sum().transpose().cwiseMax(1.0));
    }
    Vector exponents(matrix.rows() + matrix.cols());
    exponents << ofRows, ofColumns;
    return exponents.unaryExpr([](double exponent) { // powers of 2 round nothing
        return std::exp2(std::clamp(std::round(exponent / std::numbers::ln2), -480.0, 480.0));
    });
}

} // namespace

Matrix errorsOf(const EnclosureMatrix& enclosed, const Matrix& values) {
    return Matrix::NullaryExpr(values.rows(), values.cols(), [&](Index i, Index j) {
        return (enclosed(i, j) - Enclosure::of(values(i, j))).maxAbs() + thresholds::rounding * std::abs(values(i, j));
    });
}

Enclosures boxAround(const Vector& x, const Vector& radii) {
    Enclosures box(x.size());
    for (Index j = 0; j < x.size(); ++j) {
        box[j] = {x[j] - radii[j], x[j] + radii[j]};
    }
    return box;
}

Matrix gradientsAt(const Point& point) {
    Matrix all(1 + point.c.size(), point.x.size());
    all.row(0) = point.gradient;
    all.bottomRows(point.c.size()) = point.jacobian;
    return all;
}

ScaledGradients::ScaledGradients(const Matrix& typed, const Matrix& typedErrors)
    : values((typed.array().abs() <= typedErrors.array()).select(0.0, typed)) {
    const Index rows = typed.rows();
    Matrix bordered = Matrix::Zero(rows + typed.cols(), rows + typed.cols());
    bordered.topRightCorner(rows, typed.cols()) = values;
    Vector factors = geometricScaling(values);
    factors.array() *=
        equilibration(factors.asDiagonal() * (bordered + bordered.transpose()) * factors.asDiagonal()).array();
    rowFactors = factors.head(rows);
    lengths = factors.tail(typed.cols());
    values = rowFactors.asDiagonal() * values * lengths.asDiagonal();
    errors = rowFactors.asDiagonal() * typedErrors * lengths.asDiagonal();
    errors = (values.array() == 0.0).select(0.0, errors); // those entries are taken as exactly 0
}

Matrix withFirmRank(const Matrix& rows, const Matrix& errors) {
    RowSpace space;
    space.factor(rows);
    if (rows.size() == 0 ||
        (space.rank() == std::min(rows.rows(), rows.cols()) && space.pseudoInverse().norm() * errors.norm() < 1.0)) {
        return rows; // as is usual, and much quicker to see this way
    }
    const SingularValues parts = singularValueDecomposition(rows, RightVectors::Thin);
    const Index rank = (parts.values.array() > errors.norm()).count();
    const Matrix nearest =
        parts.u.leftCols(rank) * parts.values.head(rank).asDiagonal() * parts.v.leftCols(rank).transpose();
    return (nearest.array().abs() < thresholds::noise).select(0.0, nearest);
}

bool hasIndependentRows(const Matrix& rows) {
    RowSpace space;
    space.factor(rows);
    return space.rank() == rows.rows();
}

/// Least squares on the linearised KKT equations, each divided by what rounding and the linearisation may leave of it.
/// The move, divided by the radii, counts among the squares too.
std::optional<Vector> multipliersAfterMove(const RoundedPoint& rounded, const IndexList& held) {
    constexpr double freedom = 1e3; // of a multiplier's term, against what the move can do to ∇L
    const auto& [problem, point, radii, given, givenErrors, hessian, hessianErrors] = rounded;
    const Index n = point.x.size();
    const Index m = std::ssize(held);
    Vector multipliers = Vector::Zero(given.size());
    multipliers(held) = given(held);
    IntervalEvaluator enclosed(problem.tape);
    enclosed.moveTo(boxAround(point.x, radii));
    const Matrix withinRadii = errorsOf(enclosed.jacobian(), gradientsAt(point));
    enclosed.moveTo(boxAround(point.x, machineEpsilon * point.x.cwiseAbs()));
    const Matrix atPoint = errorsOf(enclosed.jacobian(), gradientsAt(point));

    // The unknowns are the move and the changes of the multipliers, each divided by its allowance.
    Matrix system = Matrix::Zero(n + m, n + m);
    Vector residuals(n + m);
    Vector tolerances(n + m);
    Vector allowances(m);
    system.topLeftCorner(n, n) = hessian * radii.asDiagonal();
    residuals.head(n) = point.lagrangianGradient(multipliers);
    tolerances.head(n) = hessianErrors * radii + atPoint.row(0).transpose();
    for (const Index i : held) {
        tolerances.head(n) += std::abs(multipliers[i]) * atPoint.row(1 + i).transpose();
    }
    const Vector imbalance = hessian.cwiseAbs() * radii + tolerances.head(n) + residuals.head(n).cwiseAbs();
    for (Index k = 0; k < m; ++k) {
        const Vector gradient = point.jacobian.row(held[k]);
        allowances[k] =
            freedom * (gradient.array() == 0.0).select(0.0, imbalance.array() / gradient.array().abs()).maxCoeff();
        allowances[k] += freedom * givenErrors[held[k]];
        system.col(n + k).head(n) = -allowances[k] * gradient;
        system.row(n + k).head(n) = gradient.cwiseProduct(radii);
        residuals[n + k] = point.c[held[k]];
        tolerances[n + k] = withinRadii.row(1 + held[k]).dot(radii) + enclosed.value(1 + held[k]).width();
    }
    const Vector weights =
        (tolerances + thresholds::rounding * system.cwiseAbs().rowwise().sum()).cwiseMax(1e-150).cwiseInverse();
    Matrix stacked(2 * (n + m), n + m);
    stacked << weights.asDiagonal() * system, Matrix::Identity(n + m, n + m);
    Vector target = Vector::Zero(stacked.rows());
    target.head(n + m) = -weights.cwiseProduct(residuals);
    StiffLeastSquares squares;
    squares.factor(stacked);
    const Vector unknowns = squares.solve(target);
    multipliers(held) += allowances.cwiseProduct(unknowns.tail(m));
    return (stacked * unknowns - target).squaredNorm() <= static_cast<double>(stacked.rows())
               ? std::optional(multipliers)
               : std::nullopt;
}

} // namespace innerpath
