#pragma once

#include "core/math/cancellation.h"
#include "core/run/run.h"

namespace innerpath {

/// The minimisers x(μ) of f − μ Σ ln cᵢ subject to the equalities, on the branch that ends at a solution.
struct CentralPath {
    std::vector<double> mus; ///< ascending
    std::vector<Vector> points;
    std::string note; ///< where it breaks off, or why it does not exist

    /// Interpolated. Nothing above the largest μ that the path reaches.
    [[nodiscard]] std::optional<Vector> at(double mu) const;
};

/// Follows the path upwards in μ from the run's solution, or from the default method's if the run found none.
[[nodiscard]] CentralPath traceCentralPath(const Run& run, const CancelToken& cancel = {});

} // namespace innerpath
