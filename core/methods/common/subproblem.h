#pragma once

#include "core/methods/common/line_search.h"
#include "core/methods/common/reduced_newton.h"

namespace innerpath {

// Newton's method on a function φ of x alone, which `barrier` and `augmented-lagrangian` minimise again and again.

/// For both,  ∇φ = ∇f − Jᵀλ̂  and  ∇²φ = ∇²L(λ̂) + Jᵀ·diag(stiffness)·J.
struct Subproblem {
    Vector multipliers; ///< λ̂
    Vector stiffness;
};

struct InnerStep {
    Vector gradient; ///< ∇φ
    Matrix hessian;  ///< ∇²L
    ReducedNewton newton;
    Vector x;           ///< d
    double slope = 0.0; ///< ∇φᵀd
};
/// d = −(∇²φ + δI)⁻¹∇φ. Stops where it does not exist.
[[nodiscard]] Outcome findInnerStep(Evaluator& evaluator, const Point& point, const Subproblem& subproblem,
                                    InnerStep& result);

struct InnerSearch {
    SearchLog log;
    Point trial;                 ///< the last, with derivatives if it passed
    std::optional<double> alpha; ///< nothing if none did
    bool hitsCap = false;        ///< a trial lowered φ, but by leaving the constraints too far
};
/// Halves α until  φ(x + αd) ≤ φ(x) + σα∇φᵀd,  inside the boundaries of φ and with a violation up to the cap.
[[nodiscard]] InnerSearch searchSubproblem(SolveContext& context, const MeritModel& merit, const Point& point,
                                           const InnerStep& step, double sigma, double violationCap);

/// Where a run stands in its sequence of subproblems.
struct SubproblemProgress {
    Index outer = 1;
    Index inner = 0;
    /// It keeps the iterates from following a subproblem that is unbounded below. NaN before the first.
    double violationCap = notANumber;
    int idleIterations = 0;
    bool hitCap = false; ///< in the last step

    /// growth·max(1, the violation here), or infinite for a growth of 0.
    void setCap(const Problem& problem, const Point& point, double growth);
    void beginNext(const Problem& problem, const Point& point, double growth);
    /// Moves the point to the trial that passed.
    void advance(Point& point, InnerSearch& search);
    /// After a what-if, the last steps tell nothing.
    void forgetSteps() { *this = {outer, inner}; }
};

/// What it suggests that the subproblems lead no further.
[[nodiscard]] Stop stuckInSubproblem(const SolveContext& context, const Point& point, const char* reason);
/// The stop tests that both methods make, after an assessment.
[[nodiscard]] Outcome subproblemStopTests(SolveContext& context, const Point& point, bool claimsInfeasible,
                                          int idleIterations);

} // namespace innerpath
