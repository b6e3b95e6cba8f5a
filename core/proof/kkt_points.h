#pragma once

#include "core/proof/box_search.h"

namespace innerpath {

struct KktPoint {
    KktBox box;
    PointKind kind;
    bool isProved; ///< else the KKT conditions hold in the box to within rounding

    // The centres of the box, with 0 wherever that is possible.
    [[nodiscard]] Vector x() const;
    [[nodiscard]] Vector multipliers() const;
    [[nodiscard]] double objective() const;
};

/// Each KKT point of the region agrees with one of the points to six digits, or lies in an undecided box.
struct KktPoints {
    Enclosures region; ///< empty if the feasible set is
    bool holdsFeasibleSet = false;
    std::vector<KktPoint> points;      ///< the best first
    std::vector<Enclosures> undecided; ///< small boxes, which trace a curve of solutions, a kink or a cusp
    bool isOutOfBudget = false;

    [[nodiscard]] bool isComplete() const { return undecided.empty(); }
    /// The undecided boxes, with those that touch joined into one.
    [[nodiscard]] std::vector<Enclosures> undecidedParts() const;
};

/// In the feasible set, or in the view if that set is not shown to be bounded. The work is bounded, and the result is
/// the same every time. The problem must have at most `maxSearchedVariables`.
[[nodiscard]] KktPoints findKktPoints(const Problem& problem, const std::vector<Interval>& view,
                                      const CancelToken& cancel = {});

/// The same for any request.
[[nodiscard]] KktPoints findKktPoints(const Problem& problem, const BoxSearchRequest& request,
                                      const CancelToken& cancel);

} // namespace innerpath
