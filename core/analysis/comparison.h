#pragma once

#include "core/analysis/findings.h"

namespace innerpath {

inline constexpr std::string_view comparisonKind = "comparison";

/// The first iteration at which a log and a run of ours from the same start part, and in which quantity; or that they
/// do not. Within an iteration the order is x, the multipliers, μ, ρ and α.
[[nodiscard]] Finding compareSteps(const Run& imported, const Run& ours);

} // namespace innerpath
