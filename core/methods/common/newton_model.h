#pragma once

#include "core/methods/common/reduced_newton.h"

namespace innerpath {

/// The quadratic model of a barrier problem in x, with the slacks eliminated.
struct NewtonModel {
    Matrix hessian;  ///< of the Lagrangian
    Matrix shifted;  ///< that, plus δI
    Vector sigma;    ///< Σ = λ/s, and 0 on equalities
    Vector centring; ///< μ/s, likewise
    double minCurvature = 0.0;
    ReducedNewton newton;

    /// From `hessian`, which the caller has set. False if the model is not finite.
    bool factor(const Problem& problem, const Matrix& jacobian, const Vector& slacks, const Vector& multipliers,
                double mu) {
        sigma.setZero(slacks.size());
        centring.setZero(slacks.size());
        for (const Index i : problem.inequalities) {
            sigma[i] = multipliers[i] / slacks[i];
            centring[i] = mu / slacks[i];
        }
        if (!hessian.allFinite() || !newton.factor(hessian, jacobian, sigma, problem.equalities, minCurvature)) {
            return false;
        }
        shifted = hessian;
        shifted.diagonal().array() += newton.shift();
        return true;
    }
};

} // namespace innerpath
