#pragma once

#include "core/proof/kkt_equations.h"

namespace innerpath {

/// What an attempt at a proof has met.
enum class ProofObstacle : std::uint8_t {
    None,
    TooLarge,
    NotSmooth,     ///< a function is not shown to be smooth at the point
    NotIsolated,   ///< Krawczyk's test fails, as it must where the KKT matrix is singular
    SignUndecided, ///< a multiplier of an active inequality, or an inactive constraint, is not shown to be above 0
};

struct ProofAttempt {
    /// A KKT point lies in it. Its active constraints have independent gradients, and the inequalities among them have
    /// multipliers above 0.
    std::optional<KktBox> proof;
    ProofObstacle obstacle = ProofObstacle::None;
    Index constraint = noIndex; ///< whose sign is undecided
};

/// Looks for a proof where Newton's method leads from x and the multipliers, no further from x than the radii. `active`
/// must hold all equalities.
[[nodiscard]] ProofAttempt proveKktPoint(const Problem& problem, const Vector& x, const Vector& multipliers,
                                         const IndexList& active, const Vector& radii);

} // namespace innerpath
