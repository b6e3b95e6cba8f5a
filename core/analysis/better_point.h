#pragma once

#include "core/analysis/findings.h"
#include "core/math/cancellation.h"

namespace innerpath {

/// Solves with the default method from starts scattered around a run's path, and reports the best feasible point that
/// beats the run's last one. If that is not feasible, any feasible point does. The search is seeded and its work is
/// bounded, so its result is the same every time. Finding nothing proves nothing.
[[nodiscard]] std::optional<Finding> findBetterPoint(const Run& run, const CancelToken& cancel = {});

} // namespace innerpath
