#include "core/problem/evaluator.h"

#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace innerpath {
namespace {

std::string describeFault(const DomainFault& fault) {
    const std::string a = formatNumber(fault.a);
    const std::string b = formatNumber(fault.b);
    const std::string name(functionName(fault.op));
    const bool isPower = fault.op == Op::Power || fault.op == Op::IntegerPower;
    const std::string term = isPower ? "the power (" + a + ")^" + b : name + "(" + a + ")";
    if (fault.order > 0) {
        return isPower || !name.empty() ? term + " has no finite " + (fault.order == 1 ? "slope" : "curvature")
                                        : "a derivative overflows";
    }
    if (fault.op == Op::Power && fault.a < 0.0 && fault.b != std::round(fault.b)) {
        const bool isCubeRoot = std::abs(3.0 * fault.b - std::round(3.0 * fault.b)) < 1e-3;
        return term + " has a negative base and a fractional exponent" +
               (isCubeRoot ? " (write cbrt(…) for the real cube root)" : "");
    }
    if ((fault.op == Op::Divide && fault.b == 0.0) || (isPower && fault.a == 0.0)) {
        return "it divides by zero";
    }
    if (std::isnan(applyOperation(fault.op, fault.a, fault.b)) || fault.a == 0.0) {
        return term + " does not exist";
    }
    return isPower || !name.empty() ? term + " overflows" : "a value overflows";
}

} // namespace

Evaluator::Evaluator(const Problem& problem)
    : m_problem(&problem), m_machine(problem.tape), m_weights(1 + problem.constraintCount()) {}

bool Evaluator::values(Point& point) {
    ++m_evaluationCount;
    m_machine.moveTo(point.x);
    point.f = m_machine.value(0);
    point.c.resize(m_problem->constraintCount());
    for (Index i = 0; i < point.c.size(); ++i) {
        point.c[i] = m_machine.value(1 + i);
    }
    return std::isfinite(point.f) && point.c.allFinite() && point.x.allFinite();
}

bool Evaluator::derivatives(Point& point) {
    m_machine.moveTo(point.x);
    point.gradient = m_machine.gradient(0);
    point.jacobian.resize(m_problem->constraintCount(), m_problem->variableCount());
    for (Index i = 0; i < point.jacobian.rows(); ++i) {
        point.jacobian.row(i) = m_machine.gradient(1 + i);
    }
    return point.gradient.allFinite() && point.jacobian.allFinite();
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
    m_machine.moveTo(x);
    m_weights[0] = objectiveWeight;
    m_weights.tail(multipliers.size()) = -multipliers;
    m_machine.hessian(m_weights, result);
    return result.allFinite();
}

std::string Evaluator::explainUndefined(const Vector& x) {
    constexpr std::array<std::string_view, 3> subjects = {"", "the gradient of ", "the Hessian of "};
    m_machine.moveTo(x);
    for (int order = 0; order < 3; ++order) {
        for (Index output = 0; output < m_weights.size(); ++output) {
            if ((order == 0 && std::isfinite(m_machine.value(output))) ||
                (order == 1 && m_machine.gradient(output).allFinite())) {
                continue;
            }
            const std::optional<DomainFault> fault = m_machine.fault(output, order);
            if (!fault && order == 2) {
                continue;
            }
            const std::string function = output == 0
                                             ? "the objective"
                                             : "the constraint " + inQuotes(m_problem->constraints[output - 1].title());
            return std::string(subjects[order]) + function + " is undefined at " + formatVector(x, 6) +
                   (fault ? ": " + describeFault(*fault) : "");
        }
    }
    return {};
}

} // namespace innerpath
