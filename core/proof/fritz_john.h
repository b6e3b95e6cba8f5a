#pragma once

#include "core/problem/problem.h"
#include "core/proof/enclosure_matrix.h"

// Tests by determinants, for a few variables. A Jacobian has the objective's gradient in row 0, and that of constraint
// i in row 1 + i.
namespace innerpath {

/// Fritz John's condition is u₀∇f = Σ uᵢ∇cᵢ over the active constraints, for some u ≠ 0 with no negative entry for the
/// objective or an inequality. Every local minimum meets it.
struct FritzJohnTest {
    bool isRuledOut = false;
    /// uᵢ/u₀ wherever it holds, if the active gradients are shown to be independent.
    std::optional<Enclosures> multipliers = std::nullopt;
};
[[nodiscard]] FritzJohnTest testFritzJohn(const Problem& problem, const EnclosureMatrix& jacobian,
                                          const IndexList& active);

/// Whether the gradients of these constraints are dependent, to within a few roundings.
[[nodiscard]] bool areDependent(EnclosureMatrix jacobian, const IndexList& constraints);

} // namespace innerpath
