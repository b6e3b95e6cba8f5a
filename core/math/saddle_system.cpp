#include "core/math/saddle_system.h"

#include <algorithm>
#include <numeric>

namespace innerpath {

void SaddleSystem::chooseRows(const Matrix& rows, const Vector& compliance) {
    m_kept.resize(rows.rows());
    std::iota(m_kept.begin(), m_kept.end(), 0);
    m_eliminated.clear();
    const Index rigid = (compliance.array() == 0.0).count();
    const Index count = rigid + rows.cols() + 32; // at a solution, about one row per variable is stiff
    if (count >= rows.rows()) {
        return;
    }
    const Vector softness = compliance.cwiseQuotient(rows.rowwise().squaredNorm().cwiseMax(1e-290));
    std::ranges::nth_element(m_kept, m_kept.begin() + count, {},
                             [&](Index i) { return std::tuple(compliance[i] > 0.0, softness[i], i); });
    m_eliminated.assign(m_kept.begin() + count, m_kept.end());
    m_kept.resize(count);
    std::ranges::sort(m_kept);
    std::ranges::sort(m_eliminated);
}

bool SaddleSystem::factor(const Matrix& hessian, const Matrix& rows, const Vector& compliance) {
    if (!rows.allFinite() || !compliance.allFinite()) {
        return false;
    }
    chooseRows(rows, compliance);
    const Index size = hessian.rows();
    Matrix matrix = Matrix::Zero(size + std::ssize(m_kept), size + std::ssize(m_kept));
    matrix.topLeftCorner(size, size) = hessian;
    if (!m_eliminated.empty()) {
        m_softRows = rows(m_eliminated, Eigen::indexing::all);
        m_softness = compliance(m_eliminated);
        const Matrix scaled = m_softness.cwiseSqrt().cwiseInverse().asDiagonal() * m_softRows;
        matrix.topLeftCorner(size, size) += scaled.transpose() * scaled;
    }
    for (Index k = 0; k < std::ssize(m_kept); ++k) {
        matrix.row(size + k).head(size) = rows.row(m_kept[k]);
        matrix.col(size + k).head(size) = rows.row(m_kept[k]);
        matrix(size + k, size + k) = 0.0 - compliance[m_kept[k]];
    }
    if (!matrix.allFinite()) {
        return false;
    }
    m_factors.factor(matrix);
    return true;
}

Inertia SaddleSystem::inertia() const {
    Inertia inertia = m_factors.inertia();
    inertia.negative += std::ssize(m_eliminated);
    return inertia;
}

Vector SaddleSystem::solve(const Vector& top, const Vector& bottom) const {
    Vector solution(top.size() + bottom.size());
    if (m_eliminated.empty()) {
        solution.head(top.size()) = top;
        solution.tail(bottom.size()) = bottom;
        return m_factors.solve(solution);
    }
    const Vector ofSoft = bottom(m_eliminated);
    Vector condensed(top.size() + std::ssize(m_kept));
    condensed << top + m_softRows.transpose() * ofSoft.cwiseQuotient(m_softness), bottom(m_kept);
    const Vector reduced = m_factors.solve(condensed);
    const Vector x = reduced.head(top.size());
    Vector multipliers(bottom.size());
    multipliers(m_kept) = reduced.tail(std::ssize(m_kept));
    multipliers(m_eliminated) = (m_softRows * x - ofSoft).cwiseQuotient(m_softness);
    solution << x, multipliers;
    return solution;
}

} // namespace innerpath
