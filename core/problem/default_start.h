#pragma once

#include "core/problem/problem.h"

namespace innerpath {

/// Fills the NaN entries of a start with values inside the simple bounds, such that every function and gradient is
/// defined if a seeded search finds such values.
[[nodiscard]] Vector completeStart(const Problem& problem, const Vector& partial);

} // namespace innerpath
