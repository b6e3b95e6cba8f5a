#pragma once

#include "core/run/run.h"

// Puts the record into words and formulas, when something is shown.
namespace innerpath {

/// "'x >= 0' and 'y >= 0'", cut short if there are many.
[[nodiscard]] std::string nameConstraints(const Problem& problem, const IndexList& constraints,
                                          std::size_t mostNamed = 3);

/// What a phase decided and why, with its numbers.
[[nodiscard]] std::string sentenceOf(const Run& run, Index iteration, const Phase& phase);
/// The formulas of a phase in TeX, with its numbers.
[[nodiscard]] std::vector<std::string> formulasOf(const Run& run, Index iteration, const Phase& phase);
/// "‖Δx⁰‖ = 0.3 ≤ γ₃ = 1".
[[nodiscard]] std::string describeCheck(const Check& check);
/// A few words on the fate of a trial: "crosses a wall".
[[nodiscard]] std::string_view outcomeInBrief(Trial::Outcome outcome);
[[nodiscard]] std::string describeTrial(const Problem& problem, const Trial& trial);
/// Why μ and ρ differ from those of the iteration before, or that units change or restoration begins; else empty.
[[nodiscard]] std::string describePenaltyChange(const Run& run, Index iteration);
/// "μ = 0.1, ρ = 2", with what the method has.
[[nodiscard]] std::string describePenalties(const Method& method, const Penalties& penalties);

} // namespace innerpath
