#include "core/methods/quasi_newton/system.h"

#include "core/methods/common/line_search.h"

namespace innerpath::quasi_newton {

NewtonSystem::NewtonSystem(const Problem& problem)
    : m_problem(&problem), m_slackColumn(problem.constraints.size(), noIndex) {
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        if (problem.isKeptBound(i)) {
            continue;
        }
        m_rows.push_back(i);
        if (!problem.constraints[i].isEquality) {
            m_slackColumn[i] = problem.variableCount() + std::ssize(m_general);
            m_general.push_back(i);
        }
    }
}

Matrix NewtonSystem::rowJacobian(const Point& point) const {
    Matrix jacobian = Matrix::Zero(std::ssize(m_rows), point.x.size() + std::ssize(m_general));
    for (Index row = 0; row < jacobian.rows(); ++row) {
        jacobian.row(row).head(point.x.size()) = point.jacobian.row(m_rows[row]);
        if (m_slackColumn[m_rows[row]] != noIndex) {
            jacobian(row, m_slackColumn[m_rows[row]]) = -1.0;
        }
    }
    return jacobian;
}

Matrix NewtonSystem::boundJacobian(const Point& point) const {
    const IndexList& inequalities = m_problem->inequalities;
    Matrix jacobian = Matrix::Zero(std::ssize(inequalities), point.x.size() + std::ssize(m_general));
    for (Index row = 0; row < jacobian.rows(); ++row) {
        if (m_slackColumn[inequalities[row]] == noIndex) {
            jacobian.row(row).head(point.x.size()) = point.jacobian.row(inequalities[row]);
        } else {
            jacobian(row, m_slackColumn[inequalities[row]]) = 1.0;
        }
    }
    return jacobian;
}

std::array<Vector, 3> NewtonSystem::residuals(const Point& point, const Unknowns& w) const {
    const IndexList& inequalities = m_problem->inequalities;
    Vector gradient = -(rowJacobian(point).transpose() * Vector(w.y(m_rows)) +
                        boundJacobian(point).transpose() * Vector(w.z(inequalities)));
    gradient.head(point.x.size()) += point.gradient;
    return {gradient, Vector(point.c - w.t)(m_rows), w.t.cwiseProduct(w.z)(inequalities)};
}

std::optional<Unknowns> NewtonSystem::step(const Point& point, const Unknowns& w, const Matrix& hessian, double mu) {
    const IndexList& inequalities = m_problem->inequalities;
    const Matrix a = rowJacobian(point);
    const Matrix c = boundJacobian(point);
    const Index size = a.cols();
    Matrix matrix = Matrix::Zero(size + a.rows() + c.rows(), size + a.rows() + c.rows());
    matrix.topLeftCorner(hessian.rows(), hessian.cols()) = hessian;
    matrix.block(0, size, size, a.rows()) = -a.transpose();
    matrix.topRightCorner(size, c.rows()) = -c.transpose();
    matrix.block(size, 0, a.rows(), size) = a;
    matrix.bottomLeftCorner(c.rows(), size) = Vector(w.z(inequalities)).asDiagonal() * c;
    matrix.diagonal().tail(c.rows()) = w.t(inequalities);
    m_lu.factor(matrix);
    if (m_lu.hasZeroPivot()) {
        return std::nullopt;
    }
    std::array<Vector, 3> parts = residuals(point, w);
    parts[2].array() -= mu;
    const Vector solution = -m_lu.solve(stacked({parts[0], parts[1], parts[2]}));
    const Vector none = Vector::Zero(point.c.size());
    Unknowns change{solution.head(point.x.size()), none, none, none};
    change.t(inequalities) = Vector(c * solution.head(size));
    change.y(m_rows) = solution.segment(size, a.rows());
    change.z(inequalities) = solution.tail(c.rows());
    return change;
}

Vector NewtonSystem::primal(const Unknowns& w) const {
    const Vector slacks = w.t(m_general);
    return stacked({w.x, slacks});
}

Vector NewtonSystem::whole(const Unknowns& w) const {
    const Vector v = primal(w);
    return stacked({v, w.y, w.z});
}

} // namespace innerpath::quasi_newton
