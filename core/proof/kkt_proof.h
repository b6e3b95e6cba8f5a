#pragma once

#include "core/proof/interval_evaluator.h"

namespace innerpath {

/// A KKT point lies in this box. Its active constraints have independent gradients, and the inequalities among them
/// have multipliers above 0.
struct KktProof {
    enum class Kind : std::uint8_t {
        Undecided,
        Minimum, ///< strict and local, of the objective that is minimised
        NoMinimum
    };

    Enclosures x;
    Enclosures multipliers; ///< exactly 0 for an inactive constraint
    Enclosure objective;    ///< with the user's sign
    Kind kind = Kind::Undecided;
};

/// What an attempt at a proof has met.
enum class ProofObstacle : std::uint8_t {
    None,
    TooLarge,
    NotSmooth,     ///< a function is not shown to be smooth at the point
    NotIsolated,   ///< Krawczyk's test fails, as it must where the KKT matrix is singular
    SignUndecided, ///< a multiplier of an active inequality, or an inactive constraint, is not shown to be above 0
};

struct ProofAttempt {
    std::optional<KktProof> proof;
    ProofObstacle obstacle = ProofObstacle::None;
    Index constraint = noIndex; ///< whose sign is undecided
};

/// Looks for a proof where Newton's method leads from x and the multipliers. `active` must hold all equalities.
[[nodiscard]] ProofAttempt proveKktPoint(const Problem& problem, const Vector& x, const Vector& multipliers,
                                         const IndexList& active);

} // namespace innerpath
