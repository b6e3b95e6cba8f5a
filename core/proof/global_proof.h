#pragma once

#include "core/proof/kkt_points.h"

// Claims about the whole feasible set, for at most `maxSearchedVariables`. The work is bounded, and false means only
// that no proof was found.
namespace innerpath {

/// Whether no point is feasible whose minimised objective is this or less.
[[nodiscard]] bool proveNothingBelow(const Problem& problem, double objective, const CancelToken& cancel = {});

/// Whether no point meets the constraints, be the objective defined there or not.
[[nodiscard]] bool proveInfeasible(const Problem& problem, const CancelToken& cancel = {});

/// Those KKT points whose minimised objective is this or less that a brief search finds.
[[nodiscard]] std::vector<KktPoint> kktPointsBelow(const Problem& problem, double objective,
                                                   const CancelToken& cancel = {});

} // namespace innerpath
