// Liu and Yuan, A null-space primal-dual interior-point algorithm for nonlinear optimization with nice convergence
// properties (2010), Algorithms 3.1 and 5.1:   min F  subject to  g + y = 0,  h = 0,  y > 0.
// F = κ_f·f, and (g, h) = −κ∘c. Vectors have an entry per constraint, in the text's order; y and Σ are 0 on equalities.

#pragma once

#include "core/math/damped_least_norm.h"
#include "core/methods/common/barrier_update.h"
#include "core/methods/common/method_solver.h"
#include "core/methods/common/newton_model.h"
#include "core/methods/common/penalty_update.h"
#include "core/methods/common/secant.h"
#include "core/methods/common/slack_search.h"
#include "core/methods/null_space/settings.h"

namespace innerpath::null_space {

using Setup = innerpath::Setup<Settings>;

/// All that one iteration hands to the next.
struct State {
    Point point;
    Vector slacks;      ///< y
    Vector duals;       ///< u on inequalities, v on equalities
    BarrierMerit merit; ///< with the scales, μ and ρ
    Matrix bfgs;
    double damping = 0.0;      ///< ω
    double betaFraction = 1.0; ///< of β that is in force; above 1 after a raise
    int age = 0;               ///< iterations on this barrier problem
    int idleIterations = 0;
    int shortSteps = 0; ///< in a row, that the line search cut to a quarter or less
    bool hasStepped = false;

    /// λ, for the unscaled problem.
    [[nodiscard]] Vector multipliers() const { return duals.cwiseProduct(merit.scales) / merit.objectiveScale; }
};

// A result that holds vectors is written into the caller's, so that no iteration allocates it again.

struct Linearisation {
    Vector gradient;     ///< ∇F
    Matrix jacobian;     ///< J = [Jg; Jh]
    Vector residual;     ///< r = (g + y, h)
    Vector xScale;       ///< D, so that the paper's A is [JD  Y]
    Vector multipliers;  ///< λ
    Vector dualResidual; ///< ∇F + Jᵀu
    double residualNorm = 0.0;
    double gradientScale = 1.0;     ///< G = max(1, ‖∇F‖∞)
    double stationarity = infinity; ///< ‖Aᵀr‖/‖r‖ (4.35): the slope of the violation
};
void linearise(const Setup& setup, const State& state, Linearisation& result);

/// Step 1. False if the functions are undefined there.
bool begin(const Setup& setup, const Vector& x, State& state);

/// Steps 2 and 7, after an assessment.
[[nodiscard]] Outcome stopTests(const Setup& setup, const State& state, const Linearisation& at);
/// What it suggests that no step can be taken from here.
[[nodiscard]] Stop stuck(const Setup& setup, const State& state, const Linearisation& at, const char* reason);

struct BarrierChoice {
    BarrierUpdate monotone;
    double plainError; ///< E(0)
    Check isFinishing; ///< E(0)² is below the μ of the monotone rule
    double mu;
    double rho;                    ///< relaxed
    std::optional<double> keptRho; ///< the value that the multipliers keep ρ above, if they do
    int age;
    bool trustsMultipliers;
};
/// Algorithm 5.1, with the faster rules of section 6:  μ ← min(χμ, μ^1.5) while E(μ) < θμ, then μ ← min(μ, E(0)²).
[[nodiscard]] BarrierChoice chooseBarrier(const Setup& setup, const State& state, const Linearisation& at);

struct RangeStep {
    DampedLeastNorm leastNorm;
    Vector x;               ///< pₓ
    Vector y;               ///< p_y
    Vector residualChange;  ///< Ap
    double predicted = 0.0; ///< ‖r + Ap‖
};
/// Step 3:  p = −Aᵀ(AAᵀ + ω‖r‖I)⁻¹r, a damped Gauss–Newton step on the residual. It meets (3.1), which asks only for a
/// reduction of the violation.
void takeRangeStep(const State& state, const Linearisation& at, RangeStep& result);

/// Lemma 2.4: B, and the shift that makes Zᵀ(B + JᵀΣJ)Z positive definite.
[[nodiscard]] Outcome buildModel(const Setup& setup, const State& state, const Linearisation& at, NewtonModel& result);

struct Direction {
    Vector modelGradient; ///< b
    Vector null;          ///< t
    Vector nullChange;    ///< Jt
    Vector x;             ///< dₓ = pₓ + t
    Vector y;             ///< d_y
    Vector duals;         ///< û
    Vector imbalance;     ///< what the equalities' multipliers must cancel

    [[nodiscard]] bool isFinite() const { return x.allFinite() && y.allFinite() && duals.allFinite(); }
};
/// Step 3, (2.15):  t = −Z(M + δI)⁻¹Zᵀb. Dependent equalities share their multiplier, where (2.16) deletes some; the
/// step is the same.
void takeNullStep(const Problem& problem, const Linearisation& at, const RangeStep& range, NewtonModel& model,
                  Direction& result);

/// With `rho_exact`: a solution minimises the merit function only if ρ exceeds the 2-norm of its multipliers.
struct Exactness {
    double multiplierNorm;
    Check isLacking;
    double rho;
};
[[nodiscard]] Exactness makeExact(double rho, double multiplierNorm);

struct PenaltyChoice {
    DescentTest test;
    std::array<Check, 2> isTooSmall;
    std::optional<Exactness> exactness;
    double rho;
};
/// Step 4, (3.6):  slope + curv ≤ τρ·red, which makes the step a descent direction of φ.
[[nodiscard]] PenaltyChoice choosePenalty(const Setup& setup, double rho, bool trustsMultipliers,
                                          const Linearisation& at, const RangeStep& range, const NewtonModel& model,
                                          const Direction& direction);

struct MaxStep {
    StepLimit limit;
    double slackFraction; ///< ξₖ (6.17)
    bool isAtFloor;
};
/// (3.3):  y + αd_y ≥ ξₖy.
[[nodiscard]] MaxStep maxStepToBoundary(const Setup& setup, const State& state, const Direction& direction);

/// Removes the part of the first trial's residual that the linearisation missed.
struct Correction {
    Vector missed;
    Vector x; ///< qₓ
    Vector y; ///< q_y
    Vector correctedPoint;
    bool keepsSlacks = false;
    bool isAccepted = false;
};

struct Search {
    SearchLog log;
    Candidate candidate; ///< the last
    std::optional<Correction> correction;
    std::optional<double> alpha; ///< nothing if no trial passed
};
/// Step 5, (3.4): halves α until  φ(α) ≤ φ(0) + σαπ.
void searchLine(const Setup& setup, const State& state, const Linearisation& at, const RangeStep& range,
                const Direction& direction, double descent, const MaxStep& maxStep, Search& result);

/// Step 6, (3.7): resets the slacks, and keeps γ₁μ ≤ yᵢuᵢ ≤ γ₂μ. x itself stays.
void update(const Setup& setup, const Direction& direction, const Candidate& accepted, State& state);
/// With `hessian=bfgs`, after that.
SecantResult updateBfgs(const Settings& settings, const Point& next, State& state);

} // namespace innerpath::null_space
