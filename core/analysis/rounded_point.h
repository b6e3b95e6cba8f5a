#pragma once

#include "core/problem/evaluator.h"
#include "core/proof/enclosure_matrix.h"

// What can be told of gradients at a point that is known only to within some radii.
namespace innerpath {

[[nodiscard]] Enclosures boxAround(const Vector& x, const Vector& radii);
/// Per entry, how far the enclosure reaches from the value.
[[nodiscard]] Matrix errorsOf(const EnclosureMatrix& enclosed, const Matrix& values);
/// ∇f, and under it the Jacobian.
[[nodiscard]] Matrix gradientsAt(const Point& point);

/// The gradients of f, in row 0, and of some constraints. Rows and columns are scaled to size 1, so no decision depends
/// on units.
struct ScaledGradients {
    Matrix values; ///< 0 where the error is as large
    Matrix errors;
    Vector rowFactors;
    Vector lengths;

    ScaledGradients(const Matrix& typed, const Matrix& typedErrors);
};

/// The nearest matrix whose singular values are 0 or stand above the errors.
[[nodiscard]] Matrix withFirmRank(const Matrix& rows, const Matrix& errors);
[[nodiscard]] bool hasIndependentRows(const Matrix& rows);

struct RoundedPoint {
    const Problem& problem;
    Point point;
    Vector radii;
    Vector multipliers;
    Vector multiplierErrors;
    Matrix hessian;       ///< of the Lagrangian
    Matrix hessianErrors; ///< within the radii
};

/// If a move within about the radii brings ∇L and the held constraints to 0, the multipliers there. The others' are 0.
[[nodiscard]] std::optional<Vector> multipliersAfterMove(const RoundedPoint& rounded, const IndexList& held);

} // namespace innerpath
