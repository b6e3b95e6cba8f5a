#pragma once

#include "core/run/run.h"

namespace innerpath {

/// ∇f beside the λᵢ∇cᵢ that add up to it at a KKT point.
struct Balance {
    Vector gradient;
    std::vector<std::pair<Index, Vector>> multiplierTerms; ///< by constraint; none where no multipliers are known
    /// A gradient of this size is 0 as far as the run can tell, and must not be magnified.
    double negligible = 0.0;
};

[[nodiscard]] Balance balanceAt(const Run& run, Index iteration);

} // namespace innerpath
