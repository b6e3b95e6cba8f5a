#pragma once

#include "core/run/phase.h"

// The words and arrows of the null-space method's longer phases, apart from its arithmetic.
namespace innerpath::null_space {

/// Where the barrier problem is not solved, but the rule of Theorem 6.4 lowers μ all the same.
inline const char* quadraticFinishSentence(bool isAtFloor) {
    return isAtFloor ? "μ falls from $old_mu$ to its floor, $mu$: the square of the KKT residual is smaller still."
                     : "μ falls from $old_mu$ to $mu$, the square of the KKT residual, for a quadratic finish.";
}

inline void describeRangeStep(Phase& phase, const Vector& x, const Vector& px, const Vector& py, double residual,
                              double predicted) {
    phase.inX("px", "pₓ", px)
        .perConstraint("py", "p_y", py)
        .number("residual", "‖r‖", residual)
        .number("predicted", "‖r‖ to first order", predicted)
        .arrow("range step", x, px, Arrow::Role::First)
        .linearised()
        .say(residual == 0.0 ? "The residual is exactly 0, so no range step is needed."
                             : "The range step works on feasibility alone: to first order it takes the residual from "
                               "$residual$ to $predicted$.");
}

inline void describeNullStep(Phase& phase, const Vector& x, const Vector& px, const Vector& t) {
    const Vector dx = px + t;
    phase.inX("t", "t", t)
        .inX("dx", "dₓ", dx)
        .lengthInX("null_length", "‖t‖", t)
        .arrow("null step", x + px, t, Arrow::Role::Second)
        .linearised()
        .say("The null step, of length $null_length$, minimises the quadratic model without undoing what the range "
             "step gained.");
    if (maxNorm(px) > 0.0 && maxNorm(t) > 0.0) {
        phase.arrow("whole step", x, dx, Arrow::Role::Whole);
    }
}

inline void describeExactness(Phase& phase, const Check& isInexact, double multiplierNorm) {
    phase.number("multiplier_norm", "‖û‖", multiplierNorm).check(isInexact);
    if (isInexact.holds) {
        phase.explainRho("a solution minimises the merit function only if ρ is above the multipliers' norm, "
                         "$multiplier_norm$, and the rule takes 1.5 times that");
    }
}

/// What the step proposed, and what a safeguard made of it.
struct Safeguarded {
    const Vector& proposed;
    const Vector& taken;
};

inline void describeUpdate(Phase& phase, const Safeguarded& slacks, const Safeguarded& duals) {
    IndexList reset;
    IndexList clamped;
    for (Index i = 0; i < slacks.taken.size(); ++i) {
        if (slacks.taken[i] > slacks.proposed[i] * (1.0 + 1e-12)) {
            reset.push_back(i);
        }
        if (duals.taken[i] != duals.proposed[i]) {
            clamped.push_back(i);
        }
    }
    phase.perConstraint("slacks", "y", slacks.taken)
        .perConstraint("duals", "u", duals.taken)
        .constraints("reset", "slacks reset", reset)
        .constraints("clamped", "multipliers clamped", clamped)
        .say(clamped.empty() ? "The iterate moves to $next$."
                             : "The iterate moves to $next$. The multiplier of $clamped$ is clamped, to stay near the "
                               "central path.");
}

} // namespace innerpath::null_space
