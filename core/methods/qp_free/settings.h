#pragma once

#include "core/methods/one_sided/settings.h"

namespace innerpath::qp_free {

struct Settings : one_sided::Settings {
    double gamma1, gamma2, gamma3, radiusPower, pushPower, pushFade, nu, theta, xi, sigma, minWeight, weightCap;

    void declare(OptionBinder& option) {
        using namespace ranges;
        using namespace traits;
        option.real(rho0, "rho0", "ρ₀", 1, positive, "first penalty parameter", primaryAtStart);
        option.real(rhoGrowth, "vartheta", "ϑ", 2, above(1), "factor that raises ρ");
        option.real(gamma1, "gamma1", "γ₁", 1, positive, "ρ rule: the step counts as short");
        option.inPaper(0.1);
        option.real(gamma2, "gamma2", "γ₂", 1, positive, "ρ rule: a multiplier counts as negative");
        option.real(gamma3, "gamma3", "γ₃", 1, positive,
                    "ρ rule: an equality's multiplier in the penalised problem counts as small");
        option.real(radiusPower, "r", "r", 0.5, fraction, "exponent of the working set's radius", primary);
        option.real(pushPower, "p", "p", 1, positive, "exponent of the push off a boundary");
        option.real(pushFade, "M", "M", 100, positive, "how fast that push fades with distance");
        option.real(nu, "nu", "ν", 3, above(2), "exponent of the tilt");
        option.real(theta, "theta", "θ", 0.99, fraction, "fraction of the descent that tilting must keep");
        option.real(xi, "xi", "ξ", 2.5, {2, 3}, "exponent of the step in the correction's target");
        option.real(sigma, "sigma", "σ", 0.8, fraction,
                    "exponent of the multipliers' change in the correction's target");
        option.real(armijoSlope, "alpha", "α", 0.45, belowHalf, "Armijo slope");
        option.real(backtracking, "beta", "β", 0.5, fraction, "backtracking factor");
        option.real(minWeight, "eps_lo", "", 1e-5, positive, "least weight z, and least curvature");
        option.real(weightCap, "eps_hi", "", 1e10, positive,
                    "largest weight z, and largest ρ or shift with an exact Hessian");
        option.real(firstWeight, "z0", "z₀", 1, positive, "first weights, between eps_lo and eps_hi", startOnly);
        declareAdditions(option);
    }
};

} // namespace innerpath::qp_free
