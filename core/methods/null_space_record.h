#pragma once

#include "core/run/phase.h"

// The words and arrows of the null-space method's longer phases, apart from its arithmetic.
namespace innerpath::null_space {

inline const char* barrierSentence(const Phase& phase, bool isBarrierProblemSolved) {
    const bool relaxed = phase.has(Event::RhoLowered);
    if (isBarrierProblemSolved) {
        return relaxed ? "μ falls from $old_mu$ to $mu$: the barrier problem is solved well enough. ρ is relaxed "
                         "to $rho$."
                       : "μ falls from $old_mu$ to $mu$: the barrier problem is solved well enough.";
    }
    if (phase.has(Event::MuLowered)) {
        return relaxed ? "μ falls from $old_mu$ to $mu$, the square of the KKT residual. ρ is relaxed to $rho$."
                       : "μ falls from $old_mu$ to $mu$, the square of the KKT residual, for a quadratic finish.";
    }
    return relaxed ? "μ stays at $mu$. ρ is relaxed from $old_rho$ to $rho$, in case it no longer needs to be so large."
                   : "μ stays at $mu$: it falls only once the error, $error$, is below $threshold$, and never below a "
                     "tenth of the error that the run aims for.";
}

inline void describeRangeStep(Phase& phase, const Vector& x, const Vector& px, const Vector& py, double residual,
                              double predicted) {
    phase.inX("px", "pₓ", px)
        .perConstraint("py", "p_y", py)
        .number("residual", "‖r‖", residual)
        .number("predicted", "‖r + Ap‖", predicted)
        .arrow("range step", x, px, Arrow::Role::First)
        .linearised(x + px)
        .say(residual == 0.0 ? "The constraints and their slacks agree exactly, so no range step is needed."
                             : "The range step works on feasibility alone: to first order it takes the residual from "
                               "$residual$ to $predicted$.");
}

inline void describeNullStep(Phase& phase, const Vector& x, const Vector& px, const Vector& t) {
    const Vector dx = px + t;
    phase.inX("t", "t", t)
        .inX("dx", "dₓ", dx)
        .lengthInX("null_length", "‖t‖", t)
        .arrow("null step", x + px, t, Arrow::Role::Second)
        .linearised(x + dx)
        .say("The null step, of length $null_length$, lowers the barrier objective without undoing what the "
             "range step gained.");
    if (maxNorm(px) > 0.0 && maxNorm(t) > 0.0) {
        phase.arrow("whole step", x, dx, Arrow::Role::Whole);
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
        .perConstraint("duals", "u, v", duals.taken)
        .constraints("reset", "slacks reset", reset)
        .constraints("clamped", "multipliers clamped", clamped)
        .say(clamped.empty() ? "The iterate moves to $next$, and takes the new multipliers."
                             : "The iterate moves to $next$. The multiplier of $clamped$ is clamped, to stay near "
                               "the central path.");
}

} // namespace innerpath::null_space
