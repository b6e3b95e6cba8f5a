#pragma once

#include "core/run/run.h"

// Whether the steps of a log solve the primal-dual equations, with H = ∇²L(x, λ) and a shift δ ≥ 0:
//     (H + δI)dₓ − Jᵀd_λ = −∇L                      stationarity
//     Jᵢdₓ = −cᵢ                                    on equalities
//     sᵢ(d_λ)ᵢ = μ − λᵢ(cᵢ + Jᵢdₓ)                  on inequalities: complementarity, with d_s eliminated
// The log gives Δx = αdₓ. It does not give δ, the slacks s, or the step lengths of the multipliers.
namespace innerpath::diagnosis {

struct LoggedStep {
    Index iteration = 0;
    Point point;    ///< a slip may replace its Jacobian
    Matrix hessian; ///< likewise
    Vector multipliers;
    Vector move;                ///< Δx
    Vector changeOfMultipliers; ///< Δλ
    double alpha = 0.0;
    std::array<double, 2> mus = {}; ///< of this row and the next, since a log may print μ before it is lowered
    // How far printing can have moved them.
    Vector roundingOfX;
    Vector roundingOfMultipliers;
    Vector roundingOfCurvature; ///< of HΔx, by what those two change in H
    double roundingOfAlpha = 0.0;
    double roundingOfMu = 0.0;
};

/// From the worst to the best.
enum class Agreement : std::uint8_t {
    Unknown, ///< rounding hides the step, or the log lacks what is needed
    Refuted,
    Possible, ///< it holds, but with as many unknowns as equations
    Confirmed,
};

struct StationarityFit {
    Agreement agreement = Agreement::Unknown;
    int unknowns = 0;
    Vector residual = {}; ///< in every row, the one left out included
    Vector weights = {};  ///< per constraint: the factor of its gradient in those rows
};

/// With the fewest unknowns that make it hold. One variable's row may be left out.
[[nodiscard]] StationarityFit fitStationarity(const Problem& problem, const LoggedStep& step, Index leftOut = noIndex);
[[nodiscard]] Agreement testEqualities(const Problem& problem, const LoggedStep& step);
/// A slack is known only after a full step, which `before` must be.
[[nodiscard]] Agreement testComplementarity(const Problem& problem, const LoggedStep& before, const LoggedStep& step);

} // namespace innerpath::diagnosis
