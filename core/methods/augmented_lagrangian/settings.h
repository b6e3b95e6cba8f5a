#pragma once

#include "core/run/options.h"

namespace innerpath::augmented_lagrangian {

struct Settings {
    double rho0, growth, sigma, growthCap;
    bool usesMultipliers;

    void declare(OptionBinder& option) {
        using namespace ranges;
        using namespace traits;
        option.real(rho0, "rho0", "ρ₀", 10, above(1), "first penalty parameter", primaryAtStart);
        option.choice(usesMultipliers, "multipliers", "off|on", true, "off gives the quadratic penalty method",
                      primary);
        option.real(growth, "growth", "κ", 10, above(1), "factor that raises ρ");
        option.inPaper(100);
        option.real(sigma, "sigma", "σ", 1e-4, belowHalf, "sufficient decrease");
        option.real(growthCap, "growth_cap", "", 10, {1, infinity, true, false, true},
                    "most growth of the violation within one subproblem; 0 is off");
        option.inPaper(0);
    }
};

} // namespace innerpath::augmented_lagrangian
