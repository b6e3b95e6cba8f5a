#pragma once

#include "core/run/phase.h"

namespace innerpath {

/// A step may cost the barrier objective at most a fraction of what it gains in ρ‖r‖. That makes it a descent direction
/// of the merit function, with room to spare.
struct DescentTest {
    double slope;     ///< of the barrier objective along the step
    double curvature; ///< half of the model's
    double reduction; ///< of ‖r‖, to first order
    double fraction;

    [[nodiscard]] double cost() const { return slope + curvature; }
    [[nodiscard]] double minRho() const { return cost() / (fraction * reduction); }
    /// ρ is too small if both hold.
    [[nodiscard]] std::array<Check, 2> at(double rho, const char* allowance) const {
        return {compare("red", reduction, ">", "", 0.0),
                compare("slope + curv", cost(), ">", allowance, fraction * rho * reduction)};
    }
    /// Doubling keeps the number of raises small.
    [[nodiscard]] double raised(double rho) const { return std::max(minRho(), 2.0 * rho); }
    /// π, a bound on the merit function's slope.
    [[nodiscard]] double descent(double rho) const { return slope - rho * reduction; }

    void describe(Phase& phase, const std::array<Check, 2>& tests) const {
        phase.number("slope", "slope", slope)
            .number("half_curvature", "curv", curvature)
            .number("cost", "slope + curv", cost())
            .number("reduction", "red", reduction)
            .number("descent", "π", descent(phase.after.rho))
            .check(tests)
            .explainRho("the descent test needs at least $needed$, and the rule takes the larger of that and twice the "
                        "old value");
        if (tests[0].holds) {
            phase.number("needed", "least ρ", minRho());
        }
        if (phase.has(Event::RhoRaised)) {
            return;
        }
        if (!tests[0].holds) {
            phase.say("ρ stays at $rho$: the step does not reduce the residual, so a larger ρ would not help it.");
        } else {
            phase.say(cost() > 0.0 ? "ρ stays at $rho$: the descent test needs only $needed$."
                                   : "ρ stays at $rho$: the step passes the descent test with any ρ.");
        }
    }
};

} // namespace innerpath
