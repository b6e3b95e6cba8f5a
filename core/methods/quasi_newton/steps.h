// Yabe and Yamashita, Q-superlinear convergence of primal-dual interior point quasi-Newton methods for constrained
// optimization (1997), Algorithm I. Purely local: no line search, no merit function, no convexification.

#pragma once

#include "core/methods/common/line_search.h"
#include "core/methods/common/method_solver.h"
#include "core/methods/quasi_newton/settings.h"
#include "core/methods/quasi_newton/system.h"

namespace innerpath::quasi_newton {

using Setup = innerpath::Setup<Settings>;

/// All that one iteration hands to the next.
struct State {
    Point point;
    Unknowns w;
    Matrix matrix;          ///< G
    double mu = notANumber; ///< of the last step; each iteration chooses its own
    StepLimit limit;        ///< of the last step
    int collapsedSteps = 0;

    /// λ: y on the equalities, and z on the inequalities.
    [[nodiscard]] Vector multipliers(const Problem& problem) const;
};

/// False if the functions are undefined at the start.
bool begin(const Setup& setup, const Vector& x, State& state);

/// After an assessment.
[[nodiscard]] Outcome stopTests(const Setup& setup, const State& state);

struct Residuals {
    std::array<Vector, 3> parts; ///< ∇ᵥL, g and t∘z
    double norm;                 ///< ‖r₀‖
};
/// (1.5).
[[nodiscard]] Residuals residualsOf(const NewtonSystem& system, const State& state);

struct BarrierChoice {
    Check isFar; ///< compares the two candidates for μ
    double mu;
    double gamma;
};
/// Step 1:  μ = min(σ·mean(t∘z), κ‖r₀‖^(1+τ₁))  and  1 − γ ≤ ‖r₀‖^τ₂,  which meet (3.11).
[[nodiscard]] BarrierChoice chooseBarrier(const Setup& setup, const State& state, double residualNorm);

struct PrimalStep {
    StepLimit limit;
    double dualLimit; ///< the same rule for z
    bool isCutByDual;
};
/// Step 3, (3.1), (3.2) and (3.4):  t + αₓΔt ≥ (1 − γ)t.
[[nodiscard]] PrimalStep choosePrimalStep(const Setup& setup, const Unknowns& w, const Unknowns& change, double gamma);

struct DualStep {
    double alphaZ;
    double alphaY;
    std::optional<Interval> box; ///< M_L and M_U, for rule C
};
/// Step 3, (3.3) and (3.5). Rule C keeps  μ/M_L ≤ tᵢzᵢ ≤ M_U·μ,  or no further outside than they were.
[[nodiscard]] DualStep chooseDualStep(const Setup& setup, const Unknowns& w, const Unknowns& change,
                                      const BarrierChoice& barrier, const PrimalStep& primal);

/// Step 4, (1.11):  w ← w + (αₓΔv, α_yΔy, α_zΔz). The point itself stays.
void update(const Unknowns& change, const PrimalStep& primal, const DualStep& dual, const Vector& next, State& state);

struct Secant {
    Vector step;   ///< p
    Vector change; ///< q
    Vector image;  ///< Gp, with the old G
    std::array<Check, 3> tests;
    std::size_t testCount; ///< PSB needs only the first
    double phi;
    bool isApplied;
};
/// (3.20)–(3.24): makes Gp = q.
Secant updateMatrix(const Settings& settings, const Point& next, State& state);

} // namespace innerpath::quasi_newton
