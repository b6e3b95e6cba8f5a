#pragma once

#include "core/run/run.h"

// The what-ifs of a fork, in words.
namespace innerpath {

/// "At k = 3: ρ = 10".
[[nodiscard]] std::string describeEdit(const Run& run, const Edit& edit);
/// Why the step from there does not use a value of the edit. Empty if it uses them all.
[[nodiscard]] std::string describeOverride(const Run& run, const Edit& edit);

} // namespace innerpath
