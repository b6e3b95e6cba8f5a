#include "core/math/damped_least_norm.h"

#include "core/math/cholesky.h"

namespace innerpath {
namespace {

/// A singular value below this fraction of the largest counts as 0.
constexpr double negligibleValue = 1e-14;

} // namespace

void DampedLeastNorm::sortRows(const Matrix& jacobian, const Vector& scales, const Vector& diagonal, double damping) {
    m_bounds.clear();
    m_others.clear();
    m_bounds.reserve(diagonal.size());
    m_others.reserve(diagonal.size());
    for (Index i = 0; i < diagonal.size(); ++i) {
        Row row{i, diagonal[i] * diagonal[i], diagonal[i] * diagonal[i] + damping};
        int entries = 0;
        for (Index j = 0; j < jacobian.cols() && entries < 2; ++j) {
            if (jacobian(i, j) != 0.0) {
                ++entries;
                row.variable = j;
                row.entry = jacobian(i, j);
            }
        }
        const bool isBound = entries == 1 && std::isnormal(row.weight) &&
                             diagonal[i] > negligibleValue * std::abs(row.entry) * scales[row.variable];
        (isBound ? m_bounds : m_others).push_back(row);
    }
}

void DampedLeastNorm::factor(const Matrix& jacobian, const Vector& scales, const Vector& diagonal, double damping) {
    sortRows(jacobian, scales, diagonal, damping);
    m_roots.setOnes(jacobian.cols());
    for (const Row& bound : m_bounds) {
        const double scaled = bound.entry * scales[bound.variable];
        m_roots[bound.variable] += scaled * scaled / bound.weight;
    }
    const Index count = std::ssize(m_others);
    m_columns.resize(jacobian.cols(), count);
    m_cholesky.resize(count, count);
    m_roots = m_roots.cwiseSqrt().cwiseQuotient(scales);
    for (Index k = 0; k < count; ++k) {
        m_columns.col(k) = jacobian.row(m_others[k].index).transpose().cwiseQuotient(m_roots);
        for (Index earlier = 0; earlier <= k; ++earlier) {
            m_cholesky(k, earlier) = m_columns.col(earlier).dot(m_columns.col(k));
        }
        m_cholesky(k, k) += m_others[k].weight;
    }
    m_usesCholesky = factorByCholesky(m_cholesky, 1e-5);
    if (!m_usesCholesky) {
        factorBySvd(jacobian, scales, diagonal, damping);
    }
}

void DampedLeastNorm::factorBySvd(const Matrix& jacobian, const Vector& scales, const Vector& diagonal,
                                  double damping) {
    Matrix whole = Matrix::Zero(jacobian.rows(), jacobian.cols() + jacobian.rows());
    whole.leftCols(jacobian.cols()) = jacobian * scales.asDiagonal();
    whole.rightCols(jacobian.rows()).diagonal() = diagonal;
    m_svd = singularValueDecomposition(whole, RightVectors::Thin);
    m_svd.v.topRows(scales.size()).array().colwise() *= scales.array();
    m_svd.v.bottomRows(diagonal.size()).array().colwise() *= diagonal.array();
    const double negligible = negligibleValue * m_svd.values[0];
    for (double& value : m_svd.values) {
        value = value <= negligible ? 0.0 : value / (value * value + damping);
    }
}

void DampedLeastNorm::solve(const Vector& b, Vector& x, Vector& y) const {
    if (!m_usesCholesky) {
        const Vector weights = m_svd.values.cwiseProduct(m_svd.u.transpose() * b);
        const Vector step = -(m_svd.v * weights);
        x = step.head(m_roots.size());
        y = step.tail(b.size());
        return;
    }
    x.setZero(m_roots.size()); // √W·x, until it is divided
    y.resize(b.size());
    for (const Row& bound : m_bounds) {
        x[bound.variable] -= bound.entry * b[bound.index] / (bound.weight * m_roots[bound.variable]);
    }
    m_multipliers.resize(m_columns.cols());
    for (Index k = 0; k < m_columns.cols(); ++k) {
        m_multipliers[k] = -b[m_others[k].index] - m_columns.col(k).dot(x);
    }
    solveByCholesky(m_cholesky, m_multipliers);
    for (Index k = 0; k < m_columns.cols(); ++k) {
        x += m_multipliers[k] * m_columns.col(k);
        y[m_others[k].index] = m_others[k].square * m_multipliers[k];
    }
    x.array() /= m_roots.array();
    for (const Row& bound : m_bounds) {
        y[bound.index] = -bound.square * (b[bound.index] + bound.entry * x[bound.variable]) / bound.weight;
    }
}

} // namespace innerpath
