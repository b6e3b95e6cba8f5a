#pragma once

#include "core/scene/frame.h"

namespace innerpath {

/// The function whose contours a frame shows, as a problem without constraints that starts at the iterate.
/// Throws std::runtime_error if the function holds a number that is not finite.
[[nodiscard]] std::string surfaceAsProblem(const Frame& frame);

} // namespace innerpath
