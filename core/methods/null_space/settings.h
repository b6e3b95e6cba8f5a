#pragma once

#include "core/run/options.h"

namespace innerpath::null_space {

enum class Hessian { Exact, Bfgs };
enum class MuRule { Linear, Superlinear, Quadratic };

struct Settings {
    double mu0, chi, theta, rho0, tau, sigma, xi, gamma1, gamma2, y0, omega0, beta, eps;
    double growthCap, push, boundWeight;
    Hessian hessian;
    MuRule muRule;
    bool relaxesRho, keepsRhoExact, relaxesBeta, resetsEarly, scalesX, corrects, scalesFunctions, rescales, refitsDuals,
        raisesBeta;
    bool leavesSaddles, retries; ///< the loop around the method acts on these

    void declare(OptionBinder& option) {
        using namespace ranges;
        using namespace traits;
        option.real(mu0, "mu0", "μ₀", 0.1, positive, "first barrier parameter", primaryAtStart);
        option.real(chi, "chi", "χ", 0.2, fraction, "factor that reduces μ");
        option.real(theta, "theta", "θ", 10, positive, "a barrier problem counts as solved when E(μ) < θμ");
        option.real(rho0, "rho0", "ρ₀", 1, positive, "first and least penalty parameter", primary);
        option.real(tau, "tau", "τ", 0.5, fraction,
                    "fraction of the gain in feasibility that may pay for a rise in the objective");
        option.real(sigma, "sigma", "σ", 1e-4, belowHalf, "sufficient decrease");
        option.real(xi, "xi", "ξ", 0.01, fraction, "a step leaves at least this fraction of each slack");
        option.real(gamma1, "gamma1", "γ₁", 0.01, fraction, "each product of slack and multiplier is kept above γ₁μ");
        option.real(gamma2, "gamma2", "γ₂", 1e4, above(1), "each product of slack and multiplier is kept below γ₂μ");
        option.real(y0, "y0", "y₀", 1, positive, "least starting slack", startOnly);
        option.real(omega0, "omega0", "ω₀", 1e-4, closed(1e-10, 1e4), "first damping of the range-space step",
                    startOnly);
        option.real(beta, "beta", "β", 1e-8, positive, "least curvature on the null space");
        option.real(eps, "eps", "ε", 1e-6, positive, "the violation counts as stationary when its slope is below this");
        option.choice(hessian, "hessian", "exact|bfgs", Hessian::Exact, "Hessian of the Lagrangian, or damped BFGS");
        option.choice(muRule, "mu_rule", "linear|superlinear|quadratic", MuRule::Quadratic,
                      "how fast μ falls near a solution");
        option.inPaper(MuRule::Linear);
        option.addition(relaxesRho, "rho_relax", "lets ρ fall again");
        option.addition(keepsRhoExact, "rho_exact", "near a solution, keeps ρ above the norm of the multipliers");
        option.ifAbsent(false);
        option.addition(relaxesBeta, "beta_relax", "lowers β while it alone keeps full steps short");
        option.addition(resetsEarly, "early_reset", "resets the slacks before the merit test");
        option.addition(scalesX, "x_scaling", "measures the range-space step relative to the size of x");
        option.addition(corrects, "soc", "second-order correction, against the Maratos effect");
        option.addition(scalesFunctions, "scaling", "scales down functions that are steep at the start", startOnly);
        option.addition(rescales, "rescaling", "scales down large constraints whose curvature keeps steps short");
        option.addition(refitsDuals, "dual_refit", "replaces multipliers that are far above a least-squares fit");
        option.ifAbsent(false);
        option.addition(raisesBeta, "beta_raise", "raises β where long null steps keep failing the line search");
        option.ifAbsent(false);
        option.addition(leavesSaddles, "leave_saddle", "starts again beside a saddle of the violation");
        option.ifAbsent(false);
        option.addition(retries, "retry", "with units=auto, tries a failed run again in other units", startOnly);
        option.ifAbsent(false);
        option.real(growthCap, "growth_cap", "", 10, {1, infinity, true, false, true},
                    "most growth of the residual in one step; 0 is off");
        option.inPaper(0);
        option.real(push, "push", "", 0.01, {0, 0.5, true}, "how far the start is moved inside the simple bounds",
                    startOnly);
        option.inPaper(0);
        option.real(boundWeight, "bound_weight", "", 10, atLeast(1), "weight of simple bounds in the residual",
                    startOnly);
        option.inPaper(1);
    }
};

} // namespace innerpath::null_space
