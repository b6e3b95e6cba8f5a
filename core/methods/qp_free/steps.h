// Jian, Zeng, Ma and Zhu, Primal-dual interior point QP-free algorithm for nonlinear constrained optimization (2017),
// Algorithm A. Its displayed equations and parameter values were not available to us: those marked "rebuilt" agree with
// the paper's lemmas, but have not been compared with the printed formulas. The paper's gⱼ is our −cⱼ.

#pragma once

#include "core/methods/one_sided/steps.h"
#include "core/methods/qp_free/settings.h"

namespace innerpath::qp_free {

using Setup = innerpath::Setup<Settings>;
using one_sided::Arc;
using one_sided::Curvature;
using one_sided::Search;
using one_sided::SignedConstraints;

/// All that one iteration hands to the next.
struct State : one_sided::State {
    Vector estimate; ///< λᵉ (5); empty until the first iteration, where z stands in
    bool hasStepped = false;
};

struct WorkingSet {
    Vector estimate; ///< λᵉ
    double residual; ///< ‖Φ‖
    double radius;   ///< δ
    IndexList rows;  ///< I

    /// A vector over the set, with zeros for the other constraints.
    [[nodiscard]] Vector spreadOut(const Vector& onRows) const;
};
/// Step 1:  I = E ∪ {j : cⱼ ≤ ‖Φ‖ʳ}; (3)–(4) rebuilt.
[[nodiscard]] WorkingSet chooseWorkingSet(const Setup& setup, const State& state, const SignedConstraints& constraints);

struct HessianChoice {
    Matrix matrix;                      ///< H
    std::optional<Curvature> curvature; ///< nothing where the identity stands in
};
/// Step 2; the cases (52)–(55) rebuilt. The identity as the first matrix is inferred from the paper's Table 3.
/// Nothing where the Hessian is undefined.
[[nodiscard]] std::optional<HessianChoice> chooseHessian(const Setup& setup, const State& state,
                                                         const SignedConstraints& constraints, const WorkingSet& set);

/// Step 3(i):  (d̄, λ̄) = K(−∇f_ρ, 0), over the working set.
[[nodiscard]] PrimalDual findPlainDirection(const State& state, const SignedConstraints& constraints,
                                            const WorkingSet& set, const KktSystem& system);

/// Step 3(ii). ρ must rise if all hold: the step is short, no multiplier is far below 0, and an equality's boundary is
/// hardly pushed against.
[[nodiscard]] std::array<Check, 3> testPenalty(const Setup& setup, const WorkingSet& set, const PrimalDual& plain);

/// Its vectors are over the working set.
struct Tilt {
    Vector push;    ///< π (12)
    double gain;    ///< T
    double reach;   ///< A
    double descent; ///< |ξₖ| (13)
    double cost;    ///< b (14)
    double phi;     ///< (15)
    Vector target;  ///< q
    PrimalDual direction;
};
/// Steps 3(iii)–(iv):  (d, λ) = K(−∇f_ρ, φA − (1 − φ)π/z). (13)–(16) are rebuilt so that ∇f_ρᵀd ≤ θξₖ < 0, as the proof
/// of Theorem 1 needs.
[[nodiscard]] Tilt tilt(const Settings& settings, const State& state, const SignedConstraints& constraints,
                        const WorkingSet& set, const KktSystem& system, const PrimalDual& plain);

struct Correction {
    double target; ///< ω (18)
    Vector wanted; ///< ω/z − c(x + d), over the working set
    Vector step;   ///< d̃, or 0
    bool isUsed;
};
/// Step 5:  d̃ is the step of K(0, ω/z − c(x + d)); (17)–(18) rebuilt. `end` is x + d.
[[nodiscard]] Correction correct(const Settings& settings, const State& state, const SignedConstraints& constraints,
                                 const KktSystem& system, const Arc& arc, const Point& end);

/// Step 7, rebuilt; its limit is Theorem 2(ii):  z = min(max(‖d‖² + ε_lo, λ), ε_hi).
[[nodiscard]] Vector nextWeights(const Settings& settings, const Arc& arc);

} // namespace innerpath::qp_free
