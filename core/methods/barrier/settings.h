#pragma once

#include "core/run/options.h"

namespace innerpath::barrier {

struct Settings {
    double mu0, chi, theta, margin, sigma, growthCap;

    void declare(OptionBinder& option) {
        using namespace ranges;
        using namespace traits;
        option.real(mu0, "mu0", "μ₀", 1, positive, "first barrier parameter", primaryAtStart);
        option.real(chi, "chi", "χ", 0.1, fraction, "factor that cuts μ", primary);
        option.real(theta, "theta", "θ", 0.01, positive,
                    "the iterate counts as centred when Newton's step is predicted to lower φ by at most θμ");
        option.real(margin, "margin", "m₀", 0.01, positive, "how far inside phase I moves the start", startOnly);
        option.real(sigma, "sigma", "σ", 1e-4, belowHalf, "sufficient decrease");
        option.real(growthCap, "growth_cap", "", 10, {1, infinity, true, false, true},
                    "most growth of the violation within one subproblem; 0 is off");
        option.inPaper(0);
    }
};

} // namespace innerpath::barrier
