#pragma once

#include "core/picture/curves.h"

namespace innerpath {

/// A merit function before and after a change of μ or ρ.
struct MeritChange {
    MeritModel before;
    MeritModel after;
    std::string when; ///< of the one before: "at k = 3"

    bool operator==(const MeritChange&) const = default;
};

/// The contours' levels follow the function's quantiles, so a steeper function of the same shape looks the same. This
/// traces one fixed value instead, that whose contour the change moves furthest: as it was, and in the function now
/// shown. Nothing if no contour moves by a few pixels.
[[nodiscard]] std::vector<Curve> traceMovedLevel(SlicedProblem& sliced, const MeritChange& change,
                                                 const MeritModel& shown, const Window& window, int columns, int rows,
                                                 const CancelToken& cancel);

} // namespace innerpath
