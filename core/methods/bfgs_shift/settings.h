#pragma once

#include "core/run/options.h"

namespace innerpath::bfgs_shift {

enum class Relaxation { None, Linear, Fast };
enum class Norm { One, Two, Infinity };

struct Settings {
    double mu0, muFactor, epsFactor, epsPower, sigmaBar, tau, omega, xi, shift0, lambda0;
    Relaxation relaxation;
    Norm norm;
    bool damps, guards;

    void declare(OptionBinder& option) {
        using namespace ranges;
        using namespace traits;
        option.real(mu0, "mu0", "μ₀", 1, positive, "first barrier parameter", primaryAtStart);
        option.real(muFactor, "mu_factor", "κ", 0.1, fraction, "factor that reduces μ");
        option.real(epsFactor, "eps_factor", "a", 1, positive, "factor of the inner tolerance a·min(μ, μᵇ)");
        option.real(epsPower, "eps_power", "b", 1.25, atLeast(1), "power in the inner tolerance");
        option.choice(relaxation, "relax", "none|linear|fast", Relaxation::None,
                      "target of the shifts: 0, (μ/μ₀)s⁰ or (μ/μ₀)^1.5·s⁰", primary);
        option.choice(norm, "norm", "1|2|inf", Norm::Two, "norm of the penalty");
        option.real(sigmaBar, "sigma_bar", "σ̄", 1, positive, "margin of the penalty over the multipliers");
        option.real(tau, "tau", "τ", 1, positive, "weight of the centring term");
        option.real(omega, "omega", "ω", 1e-4, belowHalf, "Armijo slope");
        option.real(xi, "xi", "ξ", 0.5, fraction, "backtracking factor");
        option.real(shift0, "shift0", "h", 1, positive,
                    "first slack of a violated constraint, as a multiple of max(1, its violation)", startOnly);
        option.real(lambda0, "lambda0", "λ₀", 1, positive, "first multipliers", startOnly);
        option.addition(damps, "damping", "damps the BFGS update where curvature is missing, instead of skipping it");
        option.addition(guards, "guard", "allows for rounding in the Armijo test");
    }
};

} // namespace innerpath::bfgs_shift
