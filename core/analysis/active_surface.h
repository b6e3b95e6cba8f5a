#pragma once

#include "core/math/cone_curvature.h"
#include "core/math/decompositions.h"
#include "core/math/least_squares.h"
#include "core/problem/evaluator.h"

#include <optional>

namespace innerpath {

/// The curvature of the Lagrangian along a surface.
struct SurfaceCurvature {
    /// The eigenvalues of Zᵀ∇²L·Z in ascending order, for an orthonormal basis Z of the tangents. One that cannot be
    /// told from 0 is 0, and all are NaN where the Hessian is not finite.
    Vector values;

    [[nodiscard]] bool isPositive() const { return (values.array() > 0.0).all(); }
    [[nodiscard]] bool hasNegative() const { return (values.array() < 0.0).any(); }
};

/// The surface on which some constraints are 0, around a KKT point. It works in variables divided by their lengths and
/// rows of size 1, so no decision depends on units. The evaluator must outlive it.
class ActiveSurface {
public:
    ActiveSurface(Evaluator& evaluator, Point point, IndexList held, Vector lengths);

    /// The multipliers nearest to the given ones that best balance the gradient; 0 off the surface.
    [[nodiscard]] Vector fitMultipliers(const Vector& given) const;
    /// Whether a held constraint's gradient is no combination of the others'. Then its multiplier is unique.
    [[nodiscard]] bool isIndependent(Index constraint) const;
    [[nodiscard]] bool isRegular() const { return m_space.rank() == std::ssize(m_held); }

    /// A curvature counts only if it is much the same under the other Hessian, which stands for the point's error.
    /// Call it before the functions below.
    SurfaceCurvature measureCurvature(const Vector& multipliers, const Matrix& otherHessian);
    /// On the tangents along which none of the other constraints falls.
    [[nodiscard]] ConeCurvature curvatureWithin(const IndexList& others) const;
    /// Whether the KKT point can follow a shift of a held constraint: the shift does not tilt a flat direction.
    [[nodiscard]] bool followsShiftOf(Index constraint) const;
    /// How much the minimised f changes if a held constraint becomes c + shift, by the chord method on the KKT
    /// equations. Nothing if that does not converge, or if other constraints would then bind.
    [[nodiscard]] std::optional<double> changeOfObjective(Index constraint, double shift) const;

private:
    [[nodiscard]] Index rowOf(Index constraint) const;
    [[nodiscard]] Matrix scaledHessian(const Vector& x, const Vector& multipliers, double objectiveWeight = 1.0) const;
    [[nodiscard]] bool keepsItsActiveSet(const Point& point, const Vector& multipliers) const;

    Evaluator* m_evaluator;
    Point m_point;
    IndexList m_held;
    Vector m_lengths;
    Vector m_rowSizes;
    Matrix m_rows;
    RowSpace m_space;
    Vector m_multipliers;
    Matrix m_hessian;
    Matrix m_hessianTerms; ///< the magnitudes that its entries are sums of
    Matrix m_hessianErrors;
    Matrix m_directions; ///< the eigenvectors on the surface, as moves in all variables
    Vector m_curvatures; ///< along them; 0 where flat
};

} // namespace innerpath
