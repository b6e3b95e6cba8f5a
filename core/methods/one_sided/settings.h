#pragma once

#include "core/methods/common/method_solver.h"

namespace innerpath::one_sided {

/// The options that both one-sided methods have, under their own keys.
struct Settings {
    double rho0, rhoGrowth, firstWeight, margin;
    double armijoSlope, backtracking;
    bool bends, hasLeash, guards;

    void declareAdditions(OptionBinder& option) {
        option.real(margin, "margin", "m₀", 0.01, ranges::positive, "how far inside the start is moved",
                    traits::startOnly);
        option.addition(bends, "bend", "pulls a trial point back inside a curved boundary");
        option.addition(hasLeash, "leash", "raises ρ when a step goes far from the equalities");
        option.addition(guards, "guard", "allows for rounding at boundaries and in the Armijo test");
    }
};

/// Either method's setup, as the shared steps see it.
struct Setup {
    template <typename Own>
    Setup(const innerpath::Setup<Own>& own) : context(own.context), problem(own.problem), settings(own.settings) {}

    SolveContext& context;
    const Problem& problem;
    const Settings& settings;
};

} // namespace innerpath::one_sided
