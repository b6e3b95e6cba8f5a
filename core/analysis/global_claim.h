#pragma once

#include "core/math/cancellation.h"
#include "core/run/run.h"

namespace innerpath {

struct Answer;

/// What is proved about the whole problem.
struct GlobalClaim {
    enum class Kind : std::uint8_t {
        None,
        Optimum,
        Infeasible,   ///< by interval arithmetic
        Contradiction ///< the judge has found linear constraints that cannot hold together
    };

    Kind kind = Kind::None;
    /// No feasible point beats the optimum by more than this. 0 if that follows from convexity.
    double tolerance = 0.0;
    std::vector<Vector> twins = {}; ///< other optima, whose f is the same to within rounding
};

[[nodiscard]] GlobalClaim proveGlobally(const Run& run, const Answer& answer, const CancelToken& cancel = {});

} // namespace innerpath
