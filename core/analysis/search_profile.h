#pragma once

#include "core/math/cancellation.h"
#include "core/picture/geometry.h"
#include "core/run/phase.h"

namespace innerpath {

/// Per curve of the search, its merit function as (step length, merit), NaN where that is undefined. The samples
/// run from 0 to `reach`, and include every trial on the curve.
[[nodiscard]] std::vector<Polyline> sampleSearch(const Problem& problem, const LineSearch& search, double reach,
                                                 const CancelToken& cancel = {});

} // namespace innerpath
