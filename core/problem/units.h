#pragma once

#include "core/math/types.h"

namespace innerpath {

/// Units other than the typed ones. A method that works in them sees xⱼ/variables[j], f/objective and
/// cᵢ/constraints[i].
struct Units {
    Vector variables;
    double objective = 1.0;
    Vector constraints;

    /// Times this, a method's multiplier is the typed one.
    [[nodiscard]] auto multipliers() const { return objective * constraints.cwiseInverse(); }
};

} // namespace innerpath
