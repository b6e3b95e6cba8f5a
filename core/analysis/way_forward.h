#pragma once

#include "core/analysis/findings.h"
#include "core/math/cancellation.h"

namespace innerpath {

inline constexpr std::string_view wayForwardKind = "way-forward";

/// After a failed run, tries other methods and units from the same start. Returns the first run that ends optimal, and
/// no worse than the failed one if that is feasible. Null if there is none. The work is bounded.
[[nodiscard]] RunPtr findWayForward(const Run& failed, const CancelToken& cancel = {});

/// The finding that offers it.
[[nodiscard]] Finding describeWayForward(const Run& failed, const Run& solved);

} // namespace innerpath
