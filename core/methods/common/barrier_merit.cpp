#include "core/methods/common/barrier_merit.h"

#include "core/methods/common/line_search.h"

namespace innerpath {

void BarrierMerit::residual(const Problem& problem, const Vector& constraints, const Vector& slacks,
                            Vector& result) const {
    result = slacks - scales.cwiseProduct(constraints);
    for (Index i = 0; keepsBounds && i < result.size(); ++i) {
        result[i] = problem.isKeptBound(i) ? 0.0 : result[i];
    }
}

void BarrierMerit::resetSlacks(const Problem& problem, const Vector& constraints, Vector& slacks) const {
    for (const Index i : problem.inequalities) {
        // Far from its boundary, the last bits of a slack would otherwise swamp the other residuals.
        const double room = scales[i] * constraints[i];
        slacks[i] = slacks[i] <= (1.0 + 8.0 * machineEpsilon) * room ? room : slacks[i];
    }
}

double BarrierMerit::value(const Problem& problem, double objective, const Vector& slacks, double residualNorm) const {
    double logarithms = 0.0;
    double product = 1.0; // one logarithm serves all slacks, as far as their product stays in range
    for (const Index i : problem.inequalities) {
        if (slacks[i] > 0.0 && std::isnormal(product * slacks[i])) {
            product *= slacks[i];
        } else {
            logarithms += std::log(slacks[i]);
        }
    }
    logarithms += std::log(product);
    return objectiveScale * objective - mu * logarithms + rho * residualNorm;
}

double BarrierMerit::noise(double value, const Point& point) const {
    const double reach = Vector::NullaryExpr(scales.size(), [&](Index i) {
                             return scales[i] * point.jacobian.row(i).cwiseAbs().dot(point.x.cwiseAbs());
                         }).norm();
    return 1e-14 * (std::max(1.0, std::abs(value)) + rho * reach);
}

MeritModel BarrierMerit::model(const Problem& problem, const Point& point, const Vector& slacks,
                               bool resetsSlacks) const {
    using InNorm = MeritTerm::InNorm;
    MeritModel result{.name = "merit",
                      .form = MeritModel::Form::Slacks,
                      .resetsSlacks = resetsSlacks,
                      .objectiveWeight = objectiveScale,
                      .normWeight = rho};
    result.terms.reserve(problem.constraints.size());
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        if (problem.constraints[i].isEquality) {
            result.terms.push_back({.constraint = i, .scale = scales[i], .inNorm = InNorm::Whole});
        } else {
            result.terms.push_back({.constraint = i,
                                    .scale = scales[i],
                                    .anchor = Ramp::level(point.c[i]),
                                    .base = Ramp::level(slacks[i]),
                                    .barrier = mu,
                                    .inNorm = keepsBounds && problem.isKeptBound(i) ? InNorm::No : InNorm::Offset,
                                    .mustBePositive = true,
                                    .deficit = resetsSlacks ? std::max(0.0, scales[i] * point.c[i] - slacks[i]) : 0.0});
        }
    }
    return result;
}

std::function<double(Evaluator&, const Vector&)> BarrierMerit::alongStep(bool resetsSlacks) const {
    return [merit = *this, resetsSlacks](Evaluator& evaluator, const Vector& unknowns) {
        const Problem& problem = evaluator.problem();
        Point point;
        point.x = unknowns.head(problem.variableCount());
        evaluator.values(point);
        Vector slacks = unknowns.tail(problem.constraintCount());
        if (resetsSlacks) {
            merit.resetSlacks(problem, point.c, slacks);
        }
        Vector residuals;
        merit.residual(problem, point.c, slacks, residuals);
        return merit.value(problem, point.f, slacks, residuals.norm());
    };
}

} // namespace innerpath
