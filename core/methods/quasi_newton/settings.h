#pragma once

#include "core/run/options.h"

namespace innerpath::quasi_newton {

enum class Hessian { Exact, Psb, Bfgs, Dfp, Broyden };
enum class FirstMatrix { Identity, Exact };
enum class StepRule { A, B, C };
enum class RowStep { One, Primal, Dual };

struct Settings {
    double phi, sigma, muScale, tau1, tau2, gammaMin, s0, z0, push;
    Hessian hessian;
    FirstMatrix firstMatrix;
    StepRule stepRule;
    RowStep rowStep;

    void declare(OptionBinder& option) {
        using namespace ranges;
        using namespace traits;
        option.choice(hessian, "hessian", "exact|psb|bfgs|dfp|broyden", Hessian::Bfgs,
                      "the Hessian itself, or the update that approximates it", primary);
        option.real(phi, "phi", "φ", 0.5, closed(0, 1), "member of the Broyden family, for broyden");
        option.choice(firstMatrix, "g0", "identity|exact", FirstMatrix::Identity, "first approximation G₀", startOnly);
        option.choice(stepRule, "step_rule", "A|B|C", StepRule::B,
                      "A: one step size; B: primal and dual apart; C: the dual one kept in a box", primary);
        option.choice(rowStep, "alpha_y", "one|x|z", RowStep::One,
                      "the step size of y is 1, the primal one or the dual one");
        option.real(sigma, "sigma", "σ", 0.2, fraction,
                    "far from a solution, μ is this fraction of the mean complementarity");
        option.real(muScale, "mu_scale", "κ", 1, positive, "near a solution, μ = κ‖r₀‖^(1+τ₁)");
        option.real(tau1, "tau1", "τ₁", 1, {0, 2, false, true}, "exponent for μ");
        option.real(tau2, "tau2", "τ₂", 1, {0, 2, false, true}, "exponent for γ");
        option.real(gammaMin, "gamma_min", "", 0.99, fraction,
                    "least fraction of the way to the boundary that a step may go");
        option.real(s0, "s0", "s₀", 1, positive, "least starting slack", startOnly);
        option.real(z0, "z0", "z₀", 1, positive, "starting multiplier of each inequality", startOnly);
        option.real(push, "push", "", 0.01, belowHalf, "how far the start is moved inside the simple bounds",
                    startOnly);
    }
};

} // namespace innerpath::quasi_newton
