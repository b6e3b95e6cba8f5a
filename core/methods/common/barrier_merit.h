#pragma once

#include "core/run/phase.h"

namespace innerpath {

/// φ(x, s) = objectiveScale·f − μ Σ ln sᵢ + ρ‖r‖ with r = s − scales∘c. Slacks are stored per constraint, and are 0
/// on the equalities.
struct BarrierMerit {
    double objectiveScale = 1.0;
    Vector scales;
    bool keepsBounds = false; ///< the slack of a kept bound is its distance, so its residual is exactly 0
    double mu = 0.0;
    double rho = 0.0;

    void residual(const Problem& problem, const Vector& constraints, const Vector& slacks, Vector& result) const;
    /// Raises each slack to its constraint's value.
    void resetSlacks(const Problem& problem, const Vector& constraints, Vector& slacks) const;
    [[nodiscard]] double value(const Problem& problem, double objective, const Vector& slacks,
                               double residualNorm) const;
    /// The rise in φ that rounding alone can cause.
    [[nodiscard]] double noise(double value, const Point& point) const;
    /// φ as a function of x, with slacks that follow their constraints. The recorder adds their own step.
    [[nodiscard]] MeritModel model(const Problem& problem, const Point& point, const Vector& slacks,
                                   bool resetsSlacks) const;
    /// φ of the stacked point (x, s). With `resetsSlacks`, each slack is first raised to its constraint's value.
    [[nodiscard]] std::function<double(Evaluator&, const Vector&)> alongStep(bool resetsSlacks) const;
};

} // namespace innerpath
