#include "core/analysis/active_surface.h"

#include <algorithm>

namespace innerpath {
namespace {

/// What is left of terms that cancel, as a fraction of them, where the point is right to about ten digits.
constexpr double cancelledFraction = 1e-9;
/// A curvature must stand this far above its change over the point's error.
constexpr double curvatureMargin = 4.0;

/// Gram–Schmidt, with each column cleaned twice.
Matrix orthonormalised(Matrix columns) {
    for (Index j = 0; j < columns.cols(); ++j) {
        for (int pass = 0; pass < 2; ++pass) {
            for (Index earlier = 0; earlier < j; ++earlier) {
                columns.col(j) -= columns.col(earlier).dot(columns.col(j)) * columns.col(earlier);
            }
        }
        columns.col(j).stableNormalize();
    }
    return columns;
}

} // namespace

ActiveSurface::ActiveSurface(Evaluator& evaluator, Point point, IndexList held, Vector lengths)
    : m_evaluator(&evaluator), m_point(std::move(point)), m_held(std::move(held)), m_lengths(std::move(lengths)),
      m_rowSizes(std::ssize(m_held)), m_rows(std::ssize(m_held), m_lengths.size()) {
    for (Index row = 0; row < m_rows.rows(); ++row) {
        m_rows.row(row) = m_point.jacobian.row(m_held[row]).cwiseProduct(m_lengths.transpose());
        m_rowSizes[row] = std::max(maxNorm(m_rows.row(row)), 1e-290);
        m_rows.row(row) /= m_rowSizes[row];
    }
    m_space.factor(m_rows);
}

Index ActiveSurface::rowOf(Index constraint) const {
    return std::ranges::find(m_held, constraint) - m_held.begin();
}

Vector ActiveSurface::fitMultipliers(const Vector& given) const {
    Vector multipliers = Vector::Zero(given.size());
    for (const Index i : m_held) {
        multipliers[i] = given[i];
    }
    const Vector residual = m_point.lagrangianGradient(multipliers).cwiseProduct(m_lengths);
    for (Index row = 0; row < m_rows.rows(); ++row) {
        multipliers[m_held[row]] += m_space.pseudoInverse().col(row).dot(residual) / m_rowSizes[row];
    }
    return multipliers;
}

bool ActiveSurface::isIndependent(Index constraint) const {
    // J·J⁺ projects on the range of J, so its diagonal is 1 exactly where a row takes part in no dependence.
    const Index row = rowOf(constraint);
    return std::abs(m_rows.row(row).dot(m_space.pseudoInverse().col(row)) - 1.0) < 1e-6;
}

Matrix ActiveSurface::scaledHessian(const Vector& x, const Vector& multipliers, double objectiveWeight) const {
    Matrix hessian;
    m_evaluator->hessian(x, multipliers, hessian, objectiveWeight);
    return m_lengths.asDiagonal() * hessian * m_lengths.asDiagonal();
}

SurfaceCurvature ActiveSurface::measureCurvature(const Vector& multipliers, const Matrix& otherHessian) {
    m_multipliers = multipliers;
    m_hessian = scaledHessian(m_point.x, multipliers);
    const Matrix& basis = m_space.nullBasis();
    m_directions = basis;
    m_curvatures.setZero(basis.cols());
    if (basis.cols() == 0 || !m_hessian.allFinite()) {
        return {Vector::Constant(basis.cols(), notANumber)};
    }
    const Matrix ofObjective = scaledHessian(m_point.x, Vector::Zero(multipliers.size()));
    m_hessianTerms = ofObjective.cwiseAbs() + (m_hessian - ofObjective).cwiseAbs();
    const SymmetricEigen eigen = symmetricEigen(basis.transpose() * m_hessian * basis);
    m_directions = basis * eigen.vectors;
    // At an inflection the curvature is as small as the point's error, so it is also taken a little way off.
    const Vector aside = 1e-7 * m_lengths.cwiseProduct(m_directions * Vector::LinSpaced(basis.cols(), 1.0, 1.7));
    const std::array<Matrix, 3> others = {m_lengths.asDiagonal() * otherHessian * m_lengths.asDiagonal(),
                                          scaledHessian(m_point.x + aside, multipliers),
                                          scaledHessian(m_point.x - aside, multipliers)};
    m_hessianErrors = cancelledFraction * m_hessianTerms;
    for (const Matrix& other : others) {
        m_hessianErrors = m_hessianErrors.cwiseMax(curvatureMargin * (other - m_hessian).cwiseAbs());
    }
    const Matrix tangents = orthonormalised(m_lengths.asDiagonal() * basis);
    const Matrix inLengths = m_lengths.cwiseInverse().asDiagonal() * tangents;
    // By Sylvester's law of inertia, these have the signs of the scaled eigenvalues, in the same order.
    SurfaceCurvature result{symmetricEigenvalues(inLengths.transpose() * m_hessian * inLengths)};
    for (Index i = 0; i < basis.cols(); ++i) {
        const Vector direction = m_directions.col(i);
        double noise = cancelledFraction * direction.cwiseAbs().dot(m_hessianTerms * direction.cwiseAbs()) +
                       100.0 * machineEpsilon * maxNorm(m_hessianTerms);
        for (const Matrix& other : others) {
            noise = std::fmax(noise, curvatureMargin * std::abs(direction.dot(other * direction) - eigen.values[i]));
        }
        const bool isFirm = std::abs(eigen.values[i]) > noise && (eigen.values[i] > 0.0) == (result.values[i] > 0.0);
        m_curvatures[i] = isFirm ? eigen.values[i] : 0.0;
        result.values[i] = isFirm ? result.values[i] : 0.0;
    }
    return result;
}

ConeCurvature ActiveSurface::curvatureWithin(const IndexList& others) const {
    const ActiveSurface sides(*m_evaluator, m_point, others, m_lengths);
    return curvatureOnCone({m_rows, sides.m_rows}, m_hessian, m_hessianErrors, m_lengths);
}

bool ActiveSurface::followsShiftOf(Index constraint) const {
    const Vector move = m_space.pseudoInverse().col(rowOf(constraint));
    for (Index i = 0; i < m_curvatures.size(); ++i) {
        const bool staysLevel =
            m_curvatures[i] != 0.0 || (m_hessian.allFinite() && std::abs(m_directions.col(i).dot(m_hessian * move)) <=
                                                                    1e-6 * maxNorm(m_hessianTerms) * maxNorm(move));
        if (!staysLevel) {
            return false;
        }
    }
    return true;
}

bool ActiveSurface::keepsItsActiveSet(const Point& point, const Vector& multipliers) const {
    return std::ranges::all_of(m_evaluator->problem().inequalities, [&](Index i) {
        return rowOf(i) < std::ssize(m_held) ? multipliers[i] >= 0.0 : point.c[i] >= std::min(0.0, m_point.c[i]);
    });
}

std::optional<double> ActiveSurface::changeOfObjective(Index constraint, double shift) const {
    constexpr int maxSteps = 25;
    const Matrix hessian = m_hessian.array().isFinite().select(m_hessian, 0.0);
    const Vector inverses = (m_curvatures.array() == 0.0).select(0.0, m_curvatures.cwiseInverse());
    Point point = m_point;
    Vector multipliers = m_multipliers;
    double firstLength = 0.0;
    for (int step = 0; step < maxSteps; ++step) {
        Vector residuals = point.c(m_held) - m_point.c(m_held);
        residuals[rowOf(constraint)] += shift;
        const Vector gradient = point.lagrangianGradient(multipliers).cwiseProduct(m_lengths);
        Vector move = -m_space.pseudoInverse() * residuals.cwiseQuotient(m_rowSizes);
        move -= m_directions * inverses.cwiseProduct(m_directions.transpose() * (gradient + hessian * move));
        multipliers(m_held) +=
            (m_space.pseudoInverse().transpose() * (gradient + hessian * move)).cwiseQuotient(m_rowSizes);
        point.x += move.cwiseProduct(m_lengths);
        firstLength = step == 0 ? maxNorm(move) : firstLength;
        if (!m_evaluator->complete(point) || !(maxNorm(move) <= firstLength)) {
            return std::nullopt;
        }
        if (maxNorm(move) < 1e-5 * firstLength) {
            return keepsItsActiveSet(point, multipliers) ? std::optional(point.f - m_point.f) : std::nullopt;
        }
    }
    return std::nullopt;
}

} // namespace innerpath
