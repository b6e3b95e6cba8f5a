#pragma once

#include "core/judge/thresholds.h"
#include "core/math/elimination.h"
#include "core/problem/evaluator.h"

namespace innerpath {

/// Newton's step from a point towards a KKT point, with μ = 0. It is worked out from the problem alone: no method's
/// multipliers or slacks enter it.
struct KktStep {
    Vector step;
    Vector multipliers;      ///< at the end of the step; 0 outside `binding`
    Vector firstMultipliers; ///< those that fit the gradient at its start
    IndexList binding;       ///< the equalities, and the inequalities that the step makes 0
    Vector gradientTerms; ///< per variable, the magnitudes that ∂L/∂xⱼ is the sum of, curvature times |x| included
    /// Whether L has no clear upward curvature in some direction along the binding constraints.
    bool isFlat = false;
    /// Whether a curved boundary cut the step short, and could never be made to bind: rounding cannot tell its gradient
    /// from those that do. The step is then no measure of distance, and the multipliers balance nothing.
    bool isBlocked = false;
    Index passes = 0; ///< of the active-set iteration
};

/// An active-set iteration on the quadratic model, in variables divided by their lengths and rows of size 1. It keeps
/// its memory from one step to the next.
class KktStepFinder {
public:
    /// `sizes` holds a typical magnitude of each variable, and must outlive it.
    KktStepFinder(Evaluator& evaluator, const Vector& sizes)
        : m_evaluator(evaluator), m_problem(evaluator.problem()), m_sizes(sizes) {}

    /// A step that goes further than the sizes is not worked out in full. The `fixed` variable keeps its value. Nothing
    /// where the first derivatives are not finite.
    [[nodiscard]] std::optional<KktStep> from(const Point& point, Index fixed = noIndex);

private:
    void scale(const Point& point, Index fixed);
    void spread(const Vector& scaled, Vector& multipliers) const;
    void solveOnBinding(const Vector& x, Index fixed);
    void solveInTangents();
    bool changesBinding(const Vector& x);

    Evaluator& m_evaluator;
    const Problem& m_problem;
    const Vector& m_sizes;
    Vector m_lengths;
    Vector m_magnitudes; ///< |x| in lengths
    Vector m_gradient;
    Matrix m_rows;
    Vector m_rowSizes;
    Vector m_values;
    std::vector<int> m_releases;

    Matrix m_bindingRows;
    Elimination m_elimination;
    Matrix m_hessian;
    Vector m_modelGradient;
    Vector m_scaledMultipliers;
    Matrix m_hessianTimesBasis;
    Matrix m_factors;
    Vector m_tangentTerms;
    Vector m_tangentStep;
    bool m_isCutShort = false;
    KktStep m_result;
};

} // namespace innerpath
