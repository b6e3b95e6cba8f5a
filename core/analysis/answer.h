#pragma once

#include "core/analysis/active_surface.h"
#include "core/analysis/global_claim.h"
#include "core/math/cancellation.h"
#include "core/proof/kkt_proof.h"
#include "core/run/run.h"

namespace innerpath {

/// What a constraint does at the answer.
struct ConstraintAnswer {
    enum class State : std::uint8_t { Inactive, Active, Violated, Undefined };
    /// Why a sensitivity is missing.
    enum class Doubt : std::uint8_t { None, NoSolution, Dependent, Flat, Kink, Unresolved };

    State state = State::Undefined;
    double left = notANumber; ///< the sides as typed
    double right = notANumber;
    /// The derivative of the reported f with respect to a constant that is added to the right side.
    double sensitivity = notANumber;
    Doubt doubt = Doubt::NoSolution;
    /// A round rise of the side that changedSide() names, for which the problem was solved again and f followed the
    /// sensitivity to within a fifth. NaN if there is none.
    double checkedRise = notANumber;
};

enum class SecondOrder : std::uint8_t {
    NotMade,  ///< the point is no KKT point, or lies at a kink
    Vertex,   ///< the critical cone has no direction
    Positive, ///< on all its directions
    Negative, ///< on one of them, and the active gradients are independent
    Inconclusive
};

/// What a student asks of a run: the point, the multipliers, which constraints bind, and what that means.
struct Answer {
    /// The KKT point that Newton's method finds from the end of an optimal run, if it passes the judge's absolute test.
    /// Otherwise the last iterate.
    Point point;
    Vector multipliers; ///< NaN where a run has none
    /// For the last iterate. At a solution they are 0 where the constraint is inactive, and as near to those above as
    /// that point allows.
    Vector multipliersAtEnd;
    bool isSolution = false;
    double tolerance = 0.0;
    std::vector<ConstraintAnswer> constraints;
    SecondOrder secondOrder = SecondOrder::NotMade;
    Vector curvatures;    ///< those that the second-order test rests on
    ConeCurvature cone;   ///< searched only where the tangents on either side of the critical cone do not decide
    ProofAttempt attempt; ///< made only for a solution
    GlobalClaim global;
};

/// The constant side if only the left one is constant, as in 0 ≤ x. Else the right one.
[[nodiscard]] const ConstraintSide& changedSide(const Problem& problem, const Constraint& constraint);

/// Without a global claim. Incomplete if cancelled.
[[nodiscard]] Answer answerOf(const Run& run, const CancelToken& cancel = {});
/// With one, which can take a fraction of a second.
[[nodiscard]] Answer fullAnswerOf(const Run& run, const CancelToken& cancel = {});

} // namespace innerpath
