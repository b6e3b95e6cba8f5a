#include "core/methods/quasi_newton_system.h"

#include "core/math/least_squares.h"
#include "core/methods/common/line_search.h"

namespace innerpath::quasi_newton {
namespace {

Matrix recorded(const Iterate& iterate, std::string_view name) {
    for (const Phase& phase : iterate.phases) {
        if (const Quantity* quantity = phase.find(name)) {
            return quantity->entries;
        }
    }
    return {};
}

Unknowns unknownsAt(const Iterate& iterate) {
    return {iterate.x(), recorded(iterate, "t").reshaped(), recorded(iterate, "y").reshaped(),
            recorded(iterate, "z").reshaped()};
}

} // namespace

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

/// C, the Jacobian of t in v.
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

void NewtonSystem::describe(Phase& phase, const Point& point, const Unknowns& w) const {
    const std::array<Vector, 3> parts = residuals(point, w);
    phase.smallMatrix("row_jacobian", "A", rowJacobian(point))
        .smallMatrix("bound_jacobian", "C", boundJacobian(point))
        .vector("dual_residual", "∇_v L", parts[0]);
    if (!m_rows.empty()) {
        phase.vector("row_values", "g", parts[1]);
    }
}

Vector NewtonSystem::primal(const Unknowns& w) const {
    const Vector slacks = w.t(m_general);
    return stacked({w.x, slacks});
}

Vector NewtonSystem::whole(const Unknowns& w) const {
    const Vector v = primal(w);
    return stacked({v, w.y, w.z});
}

void recordUnknowns(Phase& phase, const Unknowns& w) {
    phase.perConstraint("t", "t", w.t).perConstraint("y", "y", w.y).perConstraint("z", "z", w.z);
}

std::optional<ConvergenceMeasures> measureConvergence(const Run& run) {
    if (run.firstWithoutPhases != noIndex || run.iterates.back().units) { // w is recorded in the method's units
        return std::nullopt;
    }
    Evaluator evaluator(run.problem());
    NewtonSystem system(run.problem());
    // w* is the last iterate after two more full steps with G = H and μ = 0.
    Unknowns limit = unknownsAt(run.iterates.back());
    Matrix limitHessian;
    for (int polish = 0; polish < 2; ++polish) {
        evaluator.hessian(limit.x, limit.y, limitHessian);
        const std::optional<Unknowns> change = system.step(evaluator.at(limit.x), limit, limitHessian, 0.0);
        if (!change || !(system.whole(*change).norm() < 1e-2 * std::max(1.0, system.whole(limit).norm()))) {
            return std::nullopt; // the limit is singular, and the measures mean nothing
        }
        limit = {limit.x + change->x, limit.t + change->t, limit.y + change->y, limit.z + change->z};
    }
    evaluator.hessian(limit.x, limit.y, limitHessian);

    ConvergenceMeasures measures{{"‖w − w*‖", {}}, {{"Dennis–Moré", {}}, {"projected", {}}, {"‖G − H*‖", {}}}};
    for (Index k = 0; k <= run.lastIteration(); ++k) {
        const Unknowns w = unknownsAt(run.iterates[k]);
        measures.errors.values.push_back((system.whole(w) - system.whole(limit)).norm());
        if (k == run.lastIteration()) {
            break;
        }
        const Unknowns next = unknownsAt(run.iterates[k + 1]);
        const Matrix error = recorded(run.iterates[k], "g") - limitHessian;
        Vector miss = Vector::Zero(system.primal(w).size()); // dₖ
        miss.head(w.x.size()) = error * (next.x - w.x);
        RowSpace space;
        space.factor(system.rowJacobian(evaluator.at(w.x)));
        const double primalDualStep =
            std::hypot((system.primal(next) - system.primal(w)).norm(), (next.z - w.z).norm());
        measures.others[0].values.push_back(miss.norm() / (system.whole(next) - system.whole(w)).norm());
        measures.others[1].values.push_back((space.nullBasis().transpose() * miss).norm() / primalDualStep);
        measures.others[2].values.push_back(error.norm());
    }
    return measures;
}

} // namespace innerpath::quasi_newton
