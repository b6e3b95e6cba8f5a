#pragma once

#include "core/problem/evaluator.h"

namespace innerpath {

/// The measure of the violation that a method lowers.
struct ViolationNorm {
    enum class Kind { Two, One };
    enum class Kept { Nothing, Bounds, Inequalities }; ///< constraints that no move may break

    Kind kind = Kind::Two;
    Kept kept = Kept::Nothing;
    Vector weights = {}; ///< per constraint; empty if all are 1

    /// "the 2-norm of the violations", with what else the reader must know to check it.
    [[nodiscard]] std::string describe(const Problem& problem) const;
};

/// Whether no small move lowers the violation: neither a step towards the linearised constraints, which needs no norm,
/// nor damped Gauss–Newton steps on the given one. `sizes` holds a typical magnitude of each variable.
[[nodiscard]] bool isViolationStationary(Evaluator& evaluator, const Point& point, const Vector& sizes,
                                         const ViolationNorm& norm);

/// At a stationary point of the violation: a nearby point where the norm is lower all the same.
[[nodiscard]] std::optional<Vector> lessInfeasibleNeighbour(Evaluator& evaluator, const Point& point,
                                                            const Vector& sizes, const ViolationNorm& norm);

} // namespace innerpath
