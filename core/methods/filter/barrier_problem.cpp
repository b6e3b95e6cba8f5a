#include "core/methods/filter/barrier_problem.h"

#include "core/methods/common/start.h"

namespace innerpath::filter {
namespace {

constexpr double minScale = 1e-8;

} // namespace

BarrierProblem BarrierProblem::regular(const Problem& problem, const Point* scaledAt, double damping) {
    BarrierProblem result;
    result.objectiveScale = scaledAt != nullptr ? gradientScaling(maxNorm(scaledAt->gradient), minScale) : 1.0;
    result.scales.setOnes(problem.constraintCount());
    result.relaxation.setZero(problem.constraintCount());
    result.damping.setZero(problem.constraintCount());
    result.positives = problem.inequalities;
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        const Constraint& constraint = problem.constraints[i];
        const bool isKept = problem.isKeptBound(i);
        (isKept ? result.bounds : result.equations).push_back(i);
        if (!isKept && scaledAt != nullptr) {
            result.scales[i] = gradientScaling(maxNorm(scaledAt->jacobian.row(i)), minScale);
        }
        if (!constraint.isEquality && (!isKept || std::isinf(problem.bounds[constraint.boundedVariable].width()))) {
            result.damping[i] = damping;
        }
    }
    return result;
}

BarrierProblem BarrierProblem::restoring(const Vector& x, double kappaD) const {
    const Index count = constraintCount();
    BarrierProblem result = *this;
    result.reference = x;
    result.referenceWeights = x.cwiseAbs().cwiseMax(1.0).cwiseInverse().cwiseAbs2();
    result.damping.conservativeResizeLike(Vector::Zero(3 * count));
    for (const Index i : equations) {
        for (const Index entry : {count + i, 2 * count + i}) {
            result.positives.push_back(entry);
            result.damping[entry] = kappaD;
        }
    }
    return result;
}

Vector BarrierProblem::residual(const Point& point, const Vector& v) const {
    Vector result = scales.cwiseProduct(point.c) + relaxation;
    for (const Index entry : positives) {
        result[constraintOf(entry)] += signOf(entry) * v[entry];
    }
    result(bounds).setZero();
    return result;
}

double BarrierProblem::objective(const Point& point, const Vector& v, double mu) const {
    double sum = isRestoration() ? 0.5 * std::sqrt(mu) * referenceWeights.dot((point.x - reference).cwiseAbs2())
                                 : objectiveScale * point.f;
    for (const Index entry : positives) {
        sum += (costOf(entry) + mu * damping[entry]) * v[entry] - mu * std::log(v[entry]);
    }
    return sum;
}

Vector BarrierProblem::gradientInX(const Point& point, double mu) const {
    return isRestoration() ? Vector(std::sqrt(mu) * referenceWeights.cwiseProduct(point.x - reference))
                           : Vector(objectiveScale * point.gradient);
}

Vector BarrierProblem::gradientInV(const Vector& v, double mu) const {
    Vector result = Vector::Zero(v.size());
    for (const Index entry : positives) {
        result[entry] = costOf(entry) + mu * damping[entry] - mu / v[entry];
    }
    return result;
}

bool BarrierProblem::hessian(Evaluator& evaluator, const Vector& x, const Vector& u, double mu, Matrix& result) const {
    const bool isFinite = evaluator.hessian(x, scales.cwiseProduct(u), result, isRestoration() ? 0.0 : objectiveScale);
    if (isRestoration()) {
        result.diagonal() += std::sqrt(mu) * referenceWeights;
    }
    return isFinite;
}

} // namespace innerpath::filter
