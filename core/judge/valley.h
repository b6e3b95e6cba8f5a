#pragma once

#include "core/judge/kkt_step.h"
#include "core/proof/interval_evaluator.h"

// Along the floor of a valley the gradient's terms cancel, and rounding hides what is left. So these tests compare
// enclosures of f at points far apart. `sizes` holds a typical magnitude of each variable.
namespace innerpath {

/// The lowest feasible point near another one, with one variable fixed.
struct FloorPoint {
    Vector x;
    Enclosure f;       ///< widened by what Newton's method may still gain
    IndexList binding; ///< sorted
};

class Valley {
public:
    Valley(Evaluator& evaluator, const Vector& sizes, Index variable);

    /// Nothing unless Newton's method settles, to a small fraction of the difference between f and `level`.
    [[nodiscard]] std::optional<FloorPoint> floorNear(const Vector& x, double level);
    /// Whether the floor falls right from a point, or rises on one side and has no end on the other. The direction is
    /// as long as the variable.
    [[nodiscard]] bool slopesAt(const FloorPoint& centre, const Vector& direction);
    /// Whether Newton's steps from x keep their length in the variable, as they do on exp(−x). Towards any solution
    /// they shrink.
    [[nodiscard]] bool doStepsPersistFrom(const Vector& start);

private:
    [[nodiscard]] Enclosure lagrangianAt(const Vector& x, const KktStep& step);
    /// Nothing also where other constraints bind than at `from`.
    [[nodiscard]] std::optional<FloorPoint> floorBeside(const FloorPoint& from, const Vector& move, double level);
    [[nodiscard]] bool fallsFrom(const FloorPoint& centre, const Vector& move);
    [[nodiscard]] bool isTailOfSlope(const FloorPoint& centre, Vector direction);

    Evaluator& m_evaluator;
    IntervalEvaluator m_intervals;
    const Vector& m_sizes;
    Index m_variable;
    Index m_passesLeft; ///< of Newton's active-set iterations, so that a large problem is probed only briefly
};

} // namespace innerpath
