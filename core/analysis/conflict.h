#pragma once

#include "core/analysis/findings.h"
#include "core/math/cancellation.h"

namespace innerpath {

inline constexpr std::string_view conflictKind = "conflict";

/// For a run that found no feasible point: a small set of constraints that cannot hold together, with
/// repairs. If the search meets a feasible point instead, the finding is a better point. The work is bounded.
[[nodiscard]] std::optional<Finding> findConflict(const Run& run, bool isKnownInfeasible = false,
                                                  const CancelToken& cancel = {});

} // namespace innerpath
