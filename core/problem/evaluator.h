#pragma once

#include "core/problem/problem.h"
#include "core/problem/units.h"

namespace innerpath {

/// The problem's functions at one x. The objective is the one that is minimised.
struct Point {
    Vector x;
    double f = notANumber;
    Vector c;
    Vector gradient;
    Matrix jacobian; ///< a row per constraint

    /// G = max(1, ‖∇f‖∞), the scale of the stationarity tests.
    [[nodiscard]] double gradientScale() const { return std::max(1.0, maxNorm(gradient)); }
    /// ∇L = ∇f − Jᵀλ.
    [[nodiscard]] Vector lagrangianGradient(const Vector& multipliers) const {
        return gradient - jacobian.transpose().lazyProduct(multipliers);
    }
};

/// Evaluates a problem, which must outlive it. One evaluator per thread. Each function reports whether all that it
/// computed is finite.
class Evaluator {
public:
    explicit Evaluator(const Problem& problem);

    [[nodiscard]] const Problem& problem() const { return *m_problem; }

    /// Null for the typed units. All that goes in and comes out is in these.
    [[nodiscard]] const std::shared_ptr<const Units>& units() const { return m_units; }
    void setUnits(std::shared_ptr<const Units> units) { m_units = std::move(units); }
    [[nodiscard]] Interval boundsOf(Index variable) const;

    /// Fills f and c from point.x.
    bool values(Point& point);
    /// Fills the gradient and the Jacobian from point.x.
    bool derivatives(Point& point);
    /// Both of the above.
    bool complete(Point& point);
    [[nodiscard]] Point at(const Vector& x);
    /// ∇²(objectiveWeight·f − Σ λᵢcᵢ).
    bool hessian(const Vector& x, const Vector& multipliers, Matrix& result, double objectiveWeight = 1.0);

    /// How often values() was called.
    [[nodiscard]] Index evaluationCount() const { return m_evaluationCount; }

private:
    void moveTo(const Vector& x);

    const Problem* m_problem;
    std::shared_ptr<const Units> m_units;
    Vector m_typedX;
    TapeMachine m_machine;
    Vector m_weights;
    Index m_evaluationCount = 0;
};

} // namespace innerpath
