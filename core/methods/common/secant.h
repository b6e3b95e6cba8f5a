#pragma once

#include "core/run/phase.h"

// Quasi-Newton updates of a matrix B from a step s and the change q of a gradient along it.
namespace innerpath {

/// The change in ∇L between two points, with the same multipliers at both.
[[nodiscard]] Vector lagrangianGradientChange(const Point& from, const Point& to, const Vector& multipliers);

/// The Broyden family: φ = 0 is BFGS and φ = 1 is DFP. Needs sᵀBs > 0 and sᵀq > 0.
void updateBroyden(Matrix& matrix, const Vector& step, const Vector& change, double phi);

/// Powell's symmetric Broyden update.
void updatePsb(Matrix& matrix, const Vector& step, const Vector& change);

enum class SecantResult { Updated, Damped, Skipped };

/// The fraction of q that Powell's damping keeps, from sᵀBs and sᵀq.
[[nodiscard]] inline double dampingFraction(double modelled, double measured) {
    return 0.8 * modelled / (modelled - measured);
}

/// BFGS with Powell's damping: where sᵀq < 0.2·sᵀBs, q is mixed with Bs until they are equal.
/// Skipped unless sᵀBs > minCurvature.
SecantResult updateDampedBfgs(Matrix& matrix, const Vector& step, Vector change, double minCurvature);

} // namespace innerpath
