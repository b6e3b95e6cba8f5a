#pragma once

#include "core/problem/evaluator.h"
#include "core/proof/kkt_proof.h"

namespace innerpath {

/// How near a point is to a KKT point, by tests that no change of units can pass or fail.
struct Nearness {
    enum class Kind {
        Undefined,     ///< the functions or their gradients are not finite here, or where Newton's method leads
        Jump,          ///< a function jumps where Newton's method leads
        Flat,          ///< the objective's slope in `variable` is lost to underflow or rounding
        Sloped,        ///< too slightly for Newton's method to see, f falls or levels off as `variable` changes
        RuledOut,      ///< the enclosures of the gradients show that no KKT point is near
        Blurred,       ///< the numbers are so large that rounding hides the changes of f
        Far,           ///< Newton's method still moves `variable`
        Unmet,         ///< `constraint` is violated by a real fraction of its terms
        Blocked,       ///< boundaries that rounding cannot tell apart leave Newton's method no step, and no multipliers
        NoMultipliers, ///< Newton's method settles, but its multipliers grow without limit
        Near,          ///< enough to be called optimal
        Settled,       ///< so near that a method need not go on
    };

    Kind kind = Kind::Undefined;
    Index variable = noIndex;
    Index constraint = noIndex;
    Vector step;  ///< Newton's first
    Vector limit; ///< where Newton's method leads, with exact zeros
    /// Per variable, what its distance is measured against: its own magnitude, or its typical size if its limit is 0.
    Vector lengths;
    IndexList unresolved; ///< tiny variables that no longer affect f, but whose own digits are not known
    IndexList binding;
    Vector multipliers;
    Vector gradientTerms;          ///< as in KktStep
    bool isFlat = false;           ///< as there, or Newton's steps shrink only slowly
    bool multipliersRise = false;  ///< over the first step
    double order = 2.0;            ///< p, where Newton's steps shrink as they do towards the minimum of xᵖ
    double gap = notANumber;       ///< how much f may still change
    double variation = notANumber; ///< how much the terms of L change over the lengths

    [[nodiscard]] bool isNear() const { return kind >= Kind::Near; }
    /// Whether Newton's method leads to a limit that is within a tenth of each length.
    [[nodiscard]] bool isApproaching(const Vector& x) const {
        return kind >= Kind::NoMultipliers || (kind == Kind::Far && maxNorm((limit - x).cwiseQuotient(lengths)) < 0.1);
    }
};

/// The point is in typed units, and `sizes` holds a typical magnitude of each variable.
[[nodiscard]] Nearness measureNearness(Evaluator& evaluator, const Point& point, const Vector& sizes, double tolerance);
/// Of a point that is near: a proof that a KKT point agrees with its limit, to the printed digits.
[[nodiscard]] ProofAttempt proveLimit(const Problem& problem, const Nearness& nearness);
/// A KKT point that differs from the point by no more than the radii, if Newton's method leads to one.
[[nodiscard]] std::optional<Vector> kktPointWithin(Evaluator& evaluator, const Point& point, const Vector& sizes,
                                                   const Vector& radii, double tolerance);

} // namespace innerpath
