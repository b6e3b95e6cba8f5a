#pragma once

#include "core/math/saddle_system.h"
#include "core/methods/common/line_search.h"
#include "core/methods/filter/state.h"

// Step A-4: the direction.
namespace innerpath::filter {

/// The system (13), with the steps of v eliminated. A = D·∇cᵀ has rows A_E with an equation, and rows A_B of bounds.
///     K = [ W + δ_w·I + A_BᵀΣ_B·A_B    A_Eᵀ ]        Cᵢᵢ = δ_c + Σ 1/(Σₖ + δ_w)  over the entries k of v in rᵢ
///         [ A_E                         −C  ]
/// What is eliminated is positive definite, so K has the right inertia exactly when the whole matrix has.
struct NewtonSystem {
    Matrix hessian;             ///< W
    Matrix normals;             ///< A
    Vector sigma;               ///< Σ = z/v
    double shift = 0.0;         ///< δ_w
    double equationShift = 0.0; ///< δ_c
    Inertia wanted;             ///< a positive eigenvalue per variable, and a negative one per equation
    Inertia unshifted;
    Index attempts = 0;
    SaddleSystem factors;

    [[nodiscard]] bool hasRightInertia() const { return attempts > 0 && factors.inertia() == wanted; }
};

/// Algorithm IC: raises δ_w until K has the wanted inertia, or gives up. Stops where W does not exist.
[[nodiscard]] Outcome correctInertia(const Setup& setup, const Point& point, const BarrierSubproblem& subproblem,
                                     NewtonSystem& result);

struct Direction {
    Vector x;           ///< dₓ
    Vector v;           ///< d_v
    Vector z;           ///< d_z
    Vector u;           ///< d_u
    double slope = 0.0; ///< ∇φᵀd

    [[nodiscard]] bool isFinite() const {
        return x.allFinite() && v.allFinite() && z.allFinite() && u.allFinite() && std::isfinite(slope);
    }
};
/// Solves (13) for a residual: r itself, or that of a correction (26).
[[nodiscard]] Direction takeNewtonStep(const Point& point, const BarrierSubproblem& subproblem,
                                       const NewtonSystem& system, const Vector& residual);
/// (12):  d_z = μ/v − z − Σd_v.
[[nodiscard]] Vector stepOfZ(const BarrierSubproblem& subproblem, const Vector& stepOfV);

struct MaxStep {
    StepLimit primal; ///< its `constraint` is an entry of v
    double dualAlpha;
    double fraction; ///< τₖ = max(τ, 1 − μ), (8)
    bool isAtCeiling;
};
/// (15):  v + αd_v ≥ (1 − τₖ)v, and the same for z with a step length of its own.
[[nodiscard]] MaxStep maxStepToBoundary(const Setup& setup, const BarrierSubproblem& subproblem, const Vector& stepOfV,
                                        const Vector& stepOfZ);

} // namespace innerpath::filter
