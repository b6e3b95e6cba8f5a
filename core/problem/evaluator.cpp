#include "core/problem/evaluator.h"

namespace innerpath {

Evaluator::Evaluator(const Problem& problem)
    : m_problem(&problem), m_machine(problem.tape), m_weights(1 + problem.constraintCount()) {}

Interval Evaluator::boundsOf(Index variable) const {
    const Interval& bounds = m_problem->bounds[variable];
    const double unit = m_units ? m_units->variables[variable] : 1.0;
    return {bounds.lower / unit, bounds.upper / unit};
}

void Evaluator::moveTo(const Vector& x) {
    if (m_units) {
        m_typedX = x.cwiseProduct(m_units->variables);
    }
    m_machine.moveTo(m_units ? m_typedX : x);
}

bool Evaluator::values(Point& point) {
    ++m_evaluationCount;
    moveTo(point.x);
    point.f = m_machine.value(0);
    point.c.resize(m_problem->constraintCount());
    for (Index i = 0; i < point.c.size(); ++i) {
        point.c[i] = m_machine.value(1 + i);
    }
    if (m_units) {
        point.f /= m_units->objective;
        point.c.array() /= m_units->constraints.array();
    }
    return std::isfinite(point.f) && point.c.allFinite() && point.x.allFinite();
}

bool Evaluator::derivatives(Point& point) {
    moveTo(point.x);
    const bool isFinite = m_machine.gradients(point.gradient, point.jacobian);
    for (Index j = 0; m_units && j < point.x.size(); ++j) {
        point.gradient[j] = point.gradient[j] * m_units->variables[j] / m_units->objective;
        point.jacobian.col(j) = (point.jacobian.col(j) * m_units->variables[j]).cwiseQuotient(m_units->constraints);
    }
    return m_units ? point.gradient.allFinite() && point.jacobian.allFinite() : isFinite;
}

bool Evaluator::complete(Point& point) {
    const bool hasValues = values(point);
    return derivatives(point) && hasValues;
}

Point Evaluator::at(const Vector& x) {
    Point point;
    point.x = x;
    complete(point);
    return point;
}

bool Evaluator::hessian(const Vector& x, const Vector& multipliers, Matrix& result, double objectiveWeight) {
    moveTo(x);
    m_weights[0] = objectiveWeight;
    std::transform(multipliers.data(), multipliers.data() + multipliers.size(), m_weights.data() + 1, std::negate());
    if (m_units) {
        m_weights[0] /= m_units->objective;
        m_weights.tail(multipliers.size()).array() /= m_units->constraints.array();
    }
    const bool isFinite = m_machine.hessian(m_weights, result);
    for (Index j = 0; m_units && j < result.cols(); ++j) {
        result.col(j).array() *= m_units->variables.array() * m_units->variables[j];
    }
    return m_units ? result.allFinite() : isFinite;
}

} // namespace innerpath
