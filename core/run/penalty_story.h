#pragma once

#include "core/run/run.h"

// μ and ρ "of iteration k" are those that its line search used. A phase before that shows the values on their way
// there.
namespace innerpath {

/// Whether μ weighs anything: a problem without inequalities has no barrier.
[[nodiscard]] bool hasBarrier(const Run& run);

/// Those of the step before, or for the first step those that the method began with.
[[nodiscard]] Penalties earlierPenalties(const Run& run, Index iteration);

/// How and why μ and ρ of a step differ from those that it was handed, or that units change or restoration begins.
/// Empty if there is nothing to tell.
[[nodiscard]] std::string describePenaltyChange(const Run& run, Index iteration);

/// "μ = 0.1, ρ = 2", with what the method has.
[[nodiscard]] std::string describePenalties(const Run& run, const Penalties& penalties);
/// The same within an iteration: "μ = 0.1, ρ = 20 → 2 (the step uses 4)".
[[nodiscard]] std::string describePenalties(const Run& run, Index iteration, const Phase& phase);

} // namespace innerpath
