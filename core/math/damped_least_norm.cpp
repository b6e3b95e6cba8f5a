#include "core/math/damped_least_norm.h"

#include "core/math/cholesky.h"

namespace innerpath {
namespace {

/// √e counts as at least this fraction of its row, so that rounding in dependent rows cannot make a long step.
constexpr double negligibleValue = 1e-14;

} // namespace

void DampedLeastNorm::sortRows(const Matrix& jacobian, const Vector& scales, const Vector& diagonal, double damping) {
    m_bounds.clear();
    m_others.clear();
    m_bounds.reserve(diagonal.size());
    m_others.reserve(diagonal.size());
    for (Index i = 0; i < diagonal.size(); ++i) {
        const double square = std::min(diagonal[i] * diagonal[i], 1e200); // a bound may lie at 1e160
        Row row{i, square, square + damping};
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
    const bool isTall = count > 2 * jacobian.cols() + 64;
    m_cholesky.resize(isTall ? 0 : count, isTall ? 0 : count);
    m_roots = m_roots.cwiseSqrt().cwiseQuotient(scales);
    for (Index k = 0; k < count; ++k) {
        m_columns.col(k) = jacobian.row(m_others[k].index).transpose().cwiseQuotient(m_roots);
    }
    for (Index k = 0; k < m_cholesky.rows(); ++k) {
        for (Index earlier = 0; earlier <= k; ++earlier) {
            m_cholesky(k, earlier) = m_columns.col(earlier).dot(m_columns.col(k));
        }
        m_cholesky(k, k) += m_others[k].weight;
    }
    m_usesCholesky = !isTall && factorByCholesky(m_cholesky, 1e-5);
    if (!m_usesCholesky) {
        factorByQr();
    }
}

void DampedLeastNorm::factorByQr() {
    const Index size = m_columns.rows();
    Matrix rows(m_columns.cols() + size, size);
    for (Index k = 0; k < m_columns.cols(); ++k) {
        double& weight = m_others[k].weight;
        weight = std::max({weight, negligibleValue * negligibleValue * m_columns.col(k).squaredNorm(), 1e-290});
        rows.row(k) = m_columns.col(k) / std::sqrt(weight);
    }
    rows.bottomRows(size).setIdentity();
    m_qr.factor(rows);
}

/// Adds the u that minimises ‖u‖² + Σ (Gᵢu − tᵢ)²/eᵢ, where m_multipliers holds t.
void DampedLeastNorm::solveByQr(Vector& x, Vector& y) const {
    Vector targets = Vector::Zero(m_columns.cols() + x.size());
    for (Index k = 0; k < m_columns.cols(); ++k) {
        targets[k] = m_multipliers[k] / std::sqrt(m_others[k].weight);
    }
    const Vector move = m_qr.solve(targets);
    x += move;
    for (Index k = 0; k < m_columns.cols(); ++k) {
        const Row& row = m_others[k];
        y[row.index] = row.square / row.weight * (m_multipliers[k] - m_columns.col(k).dot(move));
    }
}

void DampedLeastNorm::solve(const Vector& b, Vector& x, Vector& y) const {
    x.setZero(m_roots.size()); // √W·x, until it is divided
    y.resize(b.size());
    for (const Row& bound : m_bounds) {
        x[bound.variable] -= bound.entry * b[bound.index] / (bound.weight * m_roots[bound.variable]);
    }
    m_multipliers.resize(m_columns.cols());
    for (Index k = 0; k < m_columns.cols(); ++k) {
        m_multipliers[k] = -b[m_others[k].index] - m_columns.col(k).dot(x);
    }
    if (m_usesCholesky) {
        solveByCholesky(m_cholesky, m_multipliers);
        for (Index k = 0; k < m_columns.cols(); ++k) {
            x += m_multipliers[k] * m_columns.col(k);
            y[m_others[k].index] = m_others[k].square * m_multipliers[k];
        }
    } else {
        solveByQr(x, y);
    }
    x.array() /= m_roots.array();
    for (const Row& bound : m_bounds) {
        y[bound.index] = -bound.square / bound.weight * (b[bound.index] + bound.entry * x[bound.variable]);
    }
}

} // namespace innerpath
