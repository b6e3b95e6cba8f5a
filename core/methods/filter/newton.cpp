#include "core/methods/filter/newton.h"

namespace innerpath::filter {
namespace {

// The constants of Algorithm IC, section 3.1.
constexpr double firstShift = 1e-4;
constexpr double minShift = 1e-20;
constexpr double maxShift = 1e40;
constexpr double shiftDecay = 1.0 / 3.0;
constexpr double shiftGrowth = 8.0;
constexpr double firstShiftGrowth = 100.0;
constexpr double equationShiftFactor = 1e-8;

/// Whether the entry of v is the slack of a kept bound, which moves with x.
bool isDistance(const BarrierProblem& problem, Index entry) {
    return std::ranges::binary_search(problem.bounds, entry);
}

/// False if K is not finite.
bool factorShifted(const BarrierProblem& problem, NewtonSystem& system) {
    Matrix hessian = system.hessian;
    hessian.diagonal().array() += system.shift;
    Vector compliance = Vector::Constant(problem.constraintCount(), system.equationShift);
    for (const Index entry : problem.positives) {
        if (isDistance(problem, entry)) { // its row has a single entry
            hessian.diagonal() += system.sigma[entry] * system.normals.row(entry).cwiseAbs2();
        } else {
            compliance[problem.constraintOf(entry)] += 1.0 / (system.sigma[entry] + system.shift);
        }
    }
    if (!system.factors.factor(hessian, system.normals(problem.equations, Eigen::indexing::all),
                               compliance(problem.equations))) {
        return false;
    }
    ++system.attempts;
    return true;
}

} // namespace

Outcome correctInertia(const Setup& setup, const Point& point, const BarrierSubproblem& subproblem,
                       NewtonSystem& result) {
    const BarrierProblem& problem = subproblem.problem;
    if (!problem.hessian(setup.context.evaluator(), point.x, subproblem.u, subproblem.mu, result.hessian)) {
        return Stop{Status::EvaluationError};
    }
    result.normals = problem.scales.asDiagonal() * point.jacobian;
    result.sigma.setZero(subproblem.v.size());
    for (const Index entry : problem.positives) {
        result.sigma[entry] = subproblem.z[entry] / subproblem.v[entry];
    }
    result.wanted = {point.x.size(), std::ssize(problem.equations), 0};
    result.shift = result.equationShift = 0.0;
    result.attempts = 0;
    if (!factorShifted(problem, result)) { // IC-1
        return Stop{Status::Stalled, "the Newton matrix is not finite"};
    }
    result.unshifted = result.factors.inertia();
    // IC-2. In exact arithmetic, only dependent equations can leave too few negative eigenvalues.
    if (result.unshifted.zero > 0 || result.unshifted.negative < result.wanted.negative) {
        result.equationShift = equationShiftFactor * std::pow(subproblem.mu, 0.25);
    }
    const bool isFirst = subproblem.lastShift == 0.0;
    double shift = isFirst ? firstShift : std::max(minShift, shiftDecay * subproblem.lastShift); // IC-3
    while (!result.hasRightInertia() && shift <= maxShift) {                                     // IC-4 to IC-6
        result.shift = shift;
        factorShifted(problem, result);
        shift *= isFirst ? firstShiftGrowth : shiftGrowth;
    }
    return std::nullopt;
}

Direction takeNewtonStep(const Point& point, const BarrierSubproblem& subproblem, const NewtonSystem& system,
                         const Vector& residual) {
    const BarrierProblem& problem = subproblem.problem;
    const Vector inX = problem.gradientInX(point, subproblem.mu);
    const Vector inV = problem.gradientInV(subproblem.v, subproblem.mu);
    // The unknown is d_u and not û, so that what cancels between ∇φ and u is rounded once, and r = 0 is met all the
    // same.
    Vector unbalanced = inV;
    Vector top = system.normals.transpose() * subproblem.u - inX;
    Vector bottom = -residual;
    for (const Index entry : problem.positives) {
        const Index i = problem.constraintOf(entry);
        if (isDistance(problem, entry)) {
            top -= inV[entry] * system.normals.row(entry).transpose();
        } else {
            unbalanced[entry] -= problem.signOf(entry) * subproblem.u[i];
            bottom[i] += problem.signOf(entry) * unbalanced[entry] / (system.sigma[entry] + system.shift);
        }
    }
    const Vector ofEquations = bottom(problem.equations);
    const Vector solution = system.factors.solve(top, ofEquations); // (dₓ, −d_u)

    Direction result;
    result.x = solution.head(point.x.size());
    result.u.setZero(subproblem.u.size());
    result.u(problem.equations) = -solution.tail(ofEquations.size());
    result.v.setZero(subproblem.v.size());
    for (const Index entry : problem.positives) {
        const double dual = problem.signOf(entry) * result.u[problem.constraintOf(entry)];
        result.v[entry] = isDistance(problem, entry)
                              ? system.normals.row(entry).dot(result.x)
                              : (dual - unbalanced[entry]) / (system.sigma[entry] + system.shift);
    }
    result.z = stepOfZ(subproblem, result.v);
    result.slope = inX.dot(result.x) + inV.dot(result.v);
    return result;
}

Vector stepOfZ(const BarrierSubproblem& subproblem, const Vector& stepOfV) {
    Vector result = Vector::Zero(subproblem.z.size());
    for (const Index entry : subproblem.problem.positives) {
        result[entry] =
            (subproblem.mu - subproblem.z[entry] * stepOfV[entry]) / subproblem.v[entry] - subproblem.z[entry];
    }
    return result;
}

MaxStep maxStepToBoundary(const Setup& setup, const BarrierSubproblem& subproblem, const Vector& stepOfV,
                          const Vector& stepOfZ) {
    const IndexList& positives = subproblem.problem.positives;
    // Scaling can make μ so small that 1 − μ rounds to 1.
    constexpr double minFraction = 1e-12;
    const double fraction = std::max(setup.settings.tauMin, 1.0 - std::max(subproblem.mu, minFraction));
    return {fractionToBoundary(subproblem.v, stepOfV, fraction, positives),
            fractionToBoundary(subproblem.z, stepOfZ, fraction, positives).alpha, fraction,
            subproblem.mu < minFraction && fraction > setup.settings.tauMin};
}

} // namespace innerpath::filter
