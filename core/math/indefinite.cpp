#include "core/math/indefinite.h"

#include <numeric>

namespace innerpath {
namespace {

/// (1 + √17)/8, which minimises the bound on the growth of the entries.
constexpr double minDiagonalFraction = 0.6403882032022076;
/// A sum below this fraction of its terms is rounding, and counts as 0. No scaling of the rows changes that test.
constexpr double cancelledSum = 32.0 * machineEpsilon;

} // namespace

void IndefiniteLdlt::factor(const Matrix& symmetric) {
    const Index size = symmetric.rows();
    m_matrix = m_work = symmetric;
    m_terms = symmetric.cwiseAbs();
    m_order.resize(size);
    std::iota(m_order.begin(), m_order.end(), Index{0});
    m_pivots.clear();
    m_inertia = {};
    for (Index k = 0; k < size; k += m_pivots.back().size) {
        Pivot pivot{k, choosePivot(k), Eigen::Matrix2d::Zero()};
        if (pivot.size == 0) {
            m_inertia.zero = size - k;
            return;
        }
        if (pivot.size == 1) {
            pivot.inverse(0, 0) = 1.0 / m_work(k, k);
            ++(m_work(k, k) > 0.0 ? m_inertia.positive : m_inertia.negative);
        } else { // the entry off the diagonal is the largest, so the determinant is negative
            const double off = m_work(k + 1, k);
            const double first = m_work(k, k) / off;
            const double second = m_work(k + 1, k + 1) / off;
            pivot.inverse << second, -1.0, -1.0, first;
            pivot.inverse /= off * (first * second - 1.0);
            ++m_inertia.positive;
            ++m_inertia.negative;
        }
        eliminate(pivot);
        m_pivots.push_back(pivot);
    }
}

Index IndefiniteLdlt::choosePivot(Index k) {
    const Index rest = m_work.rows() - k;
    Index onDiagonal = 0;
    Index row = 0;
    Index column = 0;
    const double diagonal = m_work.diagonal().tail(rest).cwiseAbs().maxCoeff(&onDiagonal);
    double largest = 0.0;
    for (Index j = 0; j < rest; ++j) { // the lower triangle is enough
        if (const auto sizes = m_work.col(k + j).tail(rest - j).cwiseAbs(); sizes.maxCoeff() > largest) {
            largest = sizes.maxCoeff(&row);
            row += j;
            column = j;
        }
    }
    if (!(largest > 0.0)) {
        return 0;
    }
    if (diagonal >= minDiagonalFraction * largest || row == column) {
        exchange(k, k + onDiagonal);
        return 1;
    }
    exchange(k, k + std::min(row, column));
    exchange(k + 1, k + std::max(row, column));
    return 2;
}

void IndefiniteLdlt::exchange(Index left, Index right) {
    if (left != right) {
        for (Matrix* const matrix : {&m_work, &m_terms}) {
            matrix->row(left).swap(matrix->row(right));
            matrix->col(left).swap(matrix->col(right));
        }
        std::swap(m_order[left], m_order[right]);
    }
}

/// The pivot's rows keep the entries from before, which the update needs.
void IndefiniteLdlt::eliminate(const Pivot& pivot) {
    const Index size = m_work.rows();
    const Index first = pivot.first;
    const Index last = first + pivot.size - 1;
    for (Index i = last + 1; i < size; ++i) {
        const Eigen::Vector2d factors = pivot.inverse * Eigen::Vector2d(m_work(i, first), m_work(i, last));
        const Index end = factors.isZero(0.0) ? last : i; // most rows of a large model do not meet the pivot
        for (Index j = last + 1; j <= end; ++j) {
            const double byFirst = factors[0] * m_work(first, j);
            const double byLast = factors[1] * m_work(last, j);
            const double terms = m_terms(j, i) + std::abs(byFirst) + std::abs(byLast);
            const double entry = m_work(j, i) - byFirst - byLast;
            m_terms(i, j) = m_terms(j, i) = terms;
            m_work(i, j) = m_work(j, i) = std::abs(entry) <= cancelledSum * terms ? 0.0 : entry;
        }
        m_work.row(i).segment(first, pivot.size) = factors.head(pivot.size);
    }
}

Vector IndefiniteLdlt::substitute(const Vector& rightSide) const {
    const Index size = rightSide.size();
    Vector values = rightSide(m_order);
    for (const Pivot& pivot : m_pivots) {
        const Index rest = size - pivot.first - pivot.size;
        const Eigen::Vector2d own(values[pivot.first], values[pivot.first + pivot.size - 1]);
        for (Index j = 0; j < pivot.size; ++j) {
            values.tail(rest) -= own[j] * m_work.col(pivot.first + j).tail(rest);
        }
        values.segment(pivot.first, pivot.size) = (pivot.inverse * own).head(pivot.size);
    }
    for (std::size_t left = m_pivots.size(); left > 0; --left) {
        const Pivot& pivot = m_pivots[left - 1];
        const Index rest = size - pivot.first - pivot.size;
        for (Index j = pivot.first; j < pivot.first + pivot.size; ++j) {
            values[j] -= m_work.col(j).tail(rest).dot(values.tail(rest));
        }
    }
    Vector solution(size);
    solution(m_order) = values;
    return solution;
}

Vector IndefiniteLdlt::solve(const Vector& rightSide) const {
    if (m_inertia.zero > 0) {
        return Vector::Constant(rightSide.size(), notANumber);
    }
    const Vector solution = substitute(rightSide);
    return solution + substitute(rightSide - m_matrix * solution);
}

} // namespace innerpath
