#pragma once

#include "core/methods/one_sided/settings.h"

namespace innerpath::mayne_polak {

enum class Hessian { Exact, Bfgs };
enum class RhoRule { Three, Four };

struct Settings : one_sided::Settings {
    double gamma1, gamma2, gamma3, gamma4, nu, theta, tau, kappa, weightCap;
    Hessian hessian;
    RhoRule rhoRule;
    bool carries, hasSmallFloor, resetsOwn;

    void declare(OptionBinder& option) {
        using namespace ranges;
        using namespace traits;
        option.real(rho0, "rho0", "ρ₀", 1, positive, "first penalty parameter", primaryAtStart);
        option.real(rhoGrowth, "delta", "δ", 2, above(1), "factor that raises ρ", primary);
        option.real(gamma1, "gamma1", "γ₁", 1, positive,
                    "ρ rule: an equality's multiplier in the penalised problem counts as small");
        option.real(gamma2, "gamma2", "γ₂", 1, positive, "ρ rule: a multiplier counts as negative");
        option.real(gamma3, "gamma3", "γ₃", 1, positive, "ρ rule: the step counts as short");
        option.real(gamma4, "gamma4", "γ₄", 1, positive, "ρ rule: an equality counts as nearly met");
        option.real(nu, "nu", "ν", 3, above(2), "exponent of the tilt");
        option.real(theta, "theta", "θ", 0.8, fraction, "fraction of the descent that tilting must keep");
        option.real(tau, "tau", "τ", 2.5, {2, 3}, "exponent of the step in the correction's target");
        option.real(kappa, "kappa", "κ", 0.5, fraction,
                    "exponent of the multipliers' change in the correction's target");
        option.real(armijoSlope, "xi", "ξ", 1e-4, belowHalf, "Armijo slope");
        option.real(backtracking, "eta", "η", 0.5, fraction, "backtracking factor");
        option.real(firstWeight, "z0", "z₀", 1, positive, "first multipliers");
        option.real(weightCap, "w_max", "", 1e10, positive, "cap on the multipliers, above z₀");
        option.choice(hessian, "hessian", "exact|bfgs", Hessian::Exact, "shifted exact Hessian, or damped BFGS");
        option.inPaper(Hessian::Bfgs);
        option.choice(rhoRule, "rho_rule", "three|four", RhoRule::Three,
                      "three conditions before the step, or four after it");
        option.inPaper(RhoRule::Four);
        option.addition(carries, "carry", "raising ρ leaves the estimate of λ unchanged");
        option.addition(hasSmallFloor, "small_floor", "inactive multipliers may fall faster");
        option.addition(resetsOwn, "own_reset", "resets only the multipliers of wrong sign");
        declareAdditions(option);
    }
};

} // namespace innerpath::mayne_polak
