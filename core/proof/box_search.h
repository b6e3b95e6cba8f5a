#pragma once

#include "core/math/cancellation.h"
#include "core/proof/kkt_equations.h"

namespace innerpath {

/// The number of active sets and of boxes grows too fast for more.
inline constexpr Index maxSearchedVariables = 3;

struct BoxSearchRequest {
    enum class Goal : std::uint8_t {
        AllKktPoints,
        /// To show that no point is feasible. The search ends at the first box that it cannot drop. It drops none for
        /// its slopes where a function may not be smooth, since a minimum may lie there.
        NoPoint
    };

    Goal goal;
    Enclosures region;              ///< bounded
    double maxObjective = infinity; ///< of the minimised f; points above it count as infeasible
    Index budget;                   ///< boxes, times the operations of each
};

/// Each Fritz John point of the region lies in one of these boxes.
struct BoxSearchResult {
    struct Zero {
        IndexList active;
        KktBox box;
    };
    std::vector<Zero> zeros; ///< one point can be found several times
    std::vector<Enclosures> undecided;
    bool isOutOfBudget = false;
};

/// Per variable, what a width in the region is measured against. A side that is pinched to nearly 0 counts as wider.
[[nodiscard]] Vector scalesOf(const Enclosures& region);

/// Bisects the region once for each set of active constraints. If it is cancelled, the rest stays undecided.
[[nodiscard]] BoxSearchResult searchBoxes(const Problem& problem, const BoxSearchRequest& request,
                                          const CancelToken& cancel);

} // namespace innerpath
