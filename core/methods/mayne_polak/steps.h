// Tits, Wächter, Bakhtiari, Urban and Lawrence, A primal-dual interior-point method for nonlinear programming with
// strong global and local convergence properties (2003). Step and equation numbers follow Algorithm A of the report
// version. One vector z holds the paper's y and z, and ẑ is its z + Δz.

#pragma once

#include "core/methods/common/secant.h"
#include "core/methods/mayne_polak/settings.h"
#include "core/methods/one_sided/steps.h"

namespace innerpath::mayne_polak {

using Setup = innerpath::Setup<Settings>;
using one_sided::Arc;
using one_sided::Curvature;
using one_sided::Search;
using one_sided::SignedConstraints;

/// All that one iteration hands to the next.
struct State : one_sided::State {
    Matrix bfgs; ///< W, for `hessian=bfgs`
};

/// The least curvature that the shifted Hessian has with the boundaries' stiffness.
inline constexpr double minCurvature = 1e-5;

/// Step 1i:  (Δx⁰, ẑ⁰) = K(−∇f_ρ, 0).
[[nodiscard]] PrimalDual findPlainDirection(const State& state, const SignedConstraints& constraints,
                                            const KktSystem& system);

/// ρ must rise if all hold: the step is short, an equality's boundary is hardly pushed against, and no multiplier is
/// far below 0.
[[nodiscard]] std::array<Check, 3> testPenaltyBeforeStep(const Setup& setup, const PrimalDual& plain);
/// Step 3ii: the same with the tilted direction's multipliers, and with c from before the move.
[[nodiscard]] std::array<Check, 4> testPenaltyAfterStep(const Setup& setup, const State& state,
                                                        const SignedConstraints& constraints, const PrimalDual& plain,
                                                        const Vector& estimate);
/// ρ ← δρ. With `carry`, z follows, so that λ = s(z − ρe) stays.
void raiseAndCarry(const Settings& settings, State& state);

struct Tilt {
    double descent; ///< |∇f_ρᵀΔx⁰|
    double cost;    ///< of a full tilt; it equals the paper's ∇f_ρᵀ(Δx¹ − Δx⁰)
    double phi;
    Vector target; ///< q
    PrimalDual direction;
};
/// Steps 1ii–iv:  (Δx, ẑ) = K(−∇f_ρ, φ‖Δx⁰‖^ν),  with φ ≤ 1 as large as keeps the fraction θ of the descent.
[[nodiscard]] Tilt tilt(const Settings& settings, const State& state, const SignedConstraints& constraints,
                        const KktSystem& system, const PrimalDual& plain);

struct Correction {
    IndexList close;     ///< I = {j : cⱼ ≤ ẑⱼ}
    IndexList leaving;   ///< J = {j : ẑⱼ ≤ −cⱼ}
    double target = 0.0; ///< ψ (43)
    Vector wanted;       ///< ψ − cⱼ(x + Δx) on I
    Vector step;         ///< Δx̃, or 0
    bool isUsed = false;
};
/// Steps 1v–vi, (41)–(42): the least Δx̃ in the norm of W that puts x + Δx + Δx̃ at ψ from the close boundaries.
[[nodiscard]] Correction correct(const Setup& setup, const State& state, const SignedConstraints& constraints,
                                 const Matrix& hessian, const PrimalDual& tilted);

struct Update {
    double minWeight;
    IndexList reset;
    SecantResult secant;
};
/// Step 3i:  z ← ẑ within its bounds, and W for `bfgs`. It gives the trial its derivatives; x itself stays.
Update update(const Setup& setup, const Arc& arc, Point& trial, State& state);

} // namespace innerpath::mayne_polak
