#pragma once

#include "core/analysis/findings.h"
#include "core/analysis/trial_solver.h"

// Changes to one constraint that make a problem feasible.
namespace innerpath {

enum class ConstraintRole : std::uint8_t {
    Specification, ///< a named inequality, or an equality in one variable
    Limit,         ///< another inequality with a constant side
    Bound,
    Relation, ///< an inequality between two formulas
    Equation
};
[[nodiscard]] ConstraintRole roleOf(const Problem& problem, Index constraint);
/// From 0 to 2: a modeller would rather change a specification than a limit or a bound, and the model itself last.
[[nodiscard]] int reluctanceFor(ConstraintRole role);

/// To the printed digits, and to 1e-7 in the typed units.
[[nodiscard]] bool isFeasibleEnding(const Verdict& verdict);

struct FoundRepair {
    Repair repair;        ///< its shift is 0 if the problem is feasible as it stands
    std::string sentence; ///< without its full stop
    double relativeChange = 0.0;
    bool isLeast = false;      ///< no smaller change can do, since the problem that gave it is convex
    bool hasObjective = false; ///< f has a value at the repair's point
};

/// Makes the constraint's violation as small as the others allow, from each of the starts until that succeeds.
[[nodiscard]] std::optional<FoundRepair> findRepair(const Problem& problem, Index constraint,
                                                    std::span<const Vector> starts, TrialSolver& solver);

} // namespace innerpath
