#pragma once

#include "core/run/options.h"

namespace innerpath::filter {

enum class Scaling { GradientBased, None };

/// The keys and the defaults are those that Ipopt documents, so that one set of options runs both.
struct Settings {
    double muInit, muFactor, muPower, barrierTolerance, tauMin, gammaTheta, gammaPhi, etaPhi, delta, sTheta, sPhi,
        gammaAlpha, damping, boundPush, maxRise;
    Index maxCorrections;
    Scaling scaling;
    bool restores, lowersMuFast, correctsFully, restoresLargest, skipsTheta;

    [[nodiscard]] bool restoresTheta() const { return !(restoresLargest && skipsTheta); }

    void declare(OptionBinder& option) {
        using namespace ranges;
        using namespace traits;
        option.choice(restores, "restoration", "off|on", true, "off ends the run where the line search fails", primary);
        option.real(muInit, "mu_init", "μ₀", 0.1, positive, "first barrier parameter", primaryAtStart);
        option.real(gammaTheta, "gamma_theta", "γ_θ", 1e-5, fraction, "the filter's margin in the violation");
        option.real(gammaPhi, "gamma_phi", "γ_φ", 1e-8, fraction, "the filter's margin in the barrier objective");
        option.inPaper(1e-5);
        option.integer(maxCorrections, "max_soc", 4, closed(0, 100), "most second-order corrections per step");
        option.real(muFactor, "mu_linear_decrease_factor", "κ_μ", 0.2, fraction, "factor that reduces μ");
        option.real(muPower, "mu_superlinear_decrease_power", "θ_μ", 1.5, {1, 2}, "power that reduces μ");
        option.real(barrierTolerance, "barrier_tol_factor", "κ_ε", 10, positive,
                    "a barrier problem counts as solved when its error is at most this times μ");
        option.real(tauMin, "tau_min", "τ", 0.99, fraction, "fraction of the way to the boundary that a step may go");
        option.real(etaPhi, "eta_phi", "η_φ", 1e-8, belowHalf, "sufficient decrease in the Armijo test");
        option.inPaper(1e-4);
        option.real(delta, "delta", "δ", 1, positive, "weight of the violation in the switching condition");
        option.real(sTheta, "s_theta", "s_θ", 1.1, above(1), "power of the violation in the switching condition");
        option.real(sPhi, "s_phi", "s_φ", 2.3, atLeast(1), "power of the slope in the switching condition");
        option.real(gammaAlpha, "alpha_min_frac", "γ_α", 0.05, fraction, "safety factor in the least step length");
        option.real(damping, "kappa_d", "κ_d", 1e-5, atLeast(0), "damping of slacks that have no upper limit",
                    startOnly);
        option.inPaper(1e-4);
        option.real(boundPush, "bound_push", "", 0.01, positive, "how far the start is moved inside the bounds",
                    startOnly);
        option.choice(scaling, "nlp_scaling_method", "gradient-based|none", Scaling::GradientBased,
                      "scales down functions that are steep at the start", startOnly);
        option.addition(lowersMuFast, "fast_decrease", "μ may fall several times in any iteration, not only the first");
        option.addition(correctsFully, "full_soc",
                        "corrections go on after a forbidden one, and move the multipliers too");
        option.addition(restoresLargest, "resto_largest",
                        "restoration must also lower the largest residual by a tenth");
        option.addition(skipsTheta, "resto_skip_theta", "with resto_largest, restoration need not lower θ as well");
        option.ifAbsent(false);
        option.real(maxRise, "obj_max_inc", "", 5, {1, infinity, false, false, true},
                    "a trial may raise φ by at most this many powers of ten; 0 is off");
        option.inPaper(0);
        option.ifAbsent(0);
    }
};

} // namespace innerpath::filter
