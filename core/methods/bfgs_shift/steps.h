// Armand, Gilbert and Jan-Jégou, A BFGS-IP algorithm for solving strongly convex optimization problems with feasibility
// enforced by an exact penalty approach (2002), Algorithms A_μ and A. Shifts s ≥ 0 move the boundary out to contain the
// start:
//     (3.18)   ψ = f − μ Σ ln wᵢ + σ‖s − r‖_P + τ(λᵀw − μ Σ ln λᵢwᵢ),     w = c(x) + s > 0,   λ > 0

#pragma once

#include "core/methods/bfgs_shift/settings.h"
#include "core/methods/common/kkt_system.h"
#include "core/methods/common/line_search.h"
#include "core/methods/common/method_solver.h"
#include "core/methods/common/secant.h"
#include "core/methods/common/stop_tests.h"

namespace innerpath::bfgs_shift {

using Setup = innerpath::Setup<Settings>;

[[nodiscard]] double normOf(const Vector& vector, Norm norm);
/// The curves c = −s, for the picture.
[[nodiscard]] std::vector<ConstraintLevel> boundariesOf(const char* label, const Vector& shifts);

/// All that one iteration hands to the next.
struct State {
    Point point;
    Vector firstShifts;
    Vector shifts;      ///< s
    Vector multipliers; ///< λ
    Matrix matrix;      ///< M
    double mu = 0.0;
    double sigma = 0.0;
    int idleIterations = 0;
    DriftWatch drift;

    /// w = c + s.
    [[nodiscard]] Vector room() const { return point.c + shifts; }
};

/// r, for this μ. Only `none` and `fast` are o(μ), as Theorem 5.5 needs; `linear` is the paper's own example.
[[nodiscard]] Vector targetOf(const Settings& settings, const State& state, double mu);

/// Shifts each boundary that the start is not inside. False if the functions are undefined there.
bool begin(const Setup& setup, const Vector& x, State& state);

/// After an assessment.
[[nodiscard]] Outcome stopTests(const Setup& setup, const State& state);
/// What it suggests that no step can be taken from here.
[[nodiscard]] Stop stuck(const Setup& setup, const State& state, const char* reason);

struct BarrierChoice {
    std::array<Check, 3> tests; ///< at the old μ
    Check hasStopped;           ///< rounding can keep the tests from ever holding
    Vector oldTarget;
    double mu;
    bool isBelowRounding; ///< μ is lost in the rounding of λ∘w
};
/// Algorithm A, (5.1):  μ ← κμ  while ‖∇L‖, ‖w∘λ − μ‖ and ‖s − r‖ are all at most a·min(μ, μᵇ).
[[nodiscard]] BarrierChoice chooseBarrier(const Settings& settings, const State& state);

struct Direction {
    Vector x;           ///< dˣ
    Vector multipliers; ///< d^λ
    Vector shifts;      ///< dˢ = r − s
    Vector target;      ///< r

    [[nodiscard]] bool isFinite() const { return x.allFinite() && multipliers.allFinite(); }
};
/// Step 1, (3.7)–(3.8):  Mdˣ − Aᵀd^λ = −∇L,  Adˣ + (w/λ)∘d^λ = μ/λ − c − r.
[[nodiscard]] Direction findDirection(const Settings& settings, const State& state, KktSystem& system);

struct PenaltyChoice {
    Check isTooSmall; ///< σ against σ*
    double sigma;
};
/// Step 2:  σ ≥ σ* = ‖λ + d^λ‖ + σ̄, in the dual norm.
[[nodiscard]] PenaltyChoice choosePenalty(const Settings& settings, const State& state, const Direction& direction);

struct Search {
    SearchLog log;
    double slope = 0.0; ///< ψ′
    Point point;        ///< of the last trial, with its shifts and multipliers
    Vector shifts;
    Vector multipliers;
    std::optional<double> alpha; ///< nothing if no trial passed
};
/// Step 3, (3.22): shortens α until  w > 0,  λ > 0  and  ψ(α) ≤ ψ(0) + ωαψ′.
[[nodiscard]] Search searchLine(const Setup& setup, const State& state, const Direction& direction);

struct Secant {
    Vector step;                   ///< δ
    Vector change;                 ///< γ
    std::array<Check, 2> isCurved; ///< δᵀMδ and γᵀδ
    SecantResult result;
};
/// Step 4, (3.23)–(3.24): the BFGS update of M. The trial must have its derivatives.
Secant updateMatrix(const Setup& setup, const Search& search, State& state);
/// The rest of Step 4: the trial becomes the iterate.
void advance(Search& search, State& state);

} // namespace innerpath::bfgs_shift
