#pragma once

#include "core/run/notation.h"

namespace innerpath {

/// The function that is drawn, with its numbers, in the user's f and c. The first line stands alone, and the others
/// define its parts.
[[nodiscard]] std::vector<Formula> formulasOf(const Run& run, const MeritModel& model);

/// What the letters of the first line stand for, in a few words. Each further entry is shorter, for less room.
[[nodiscard]] std::vector<std::string> keysOf(const Problem& problem, const MeritModel& model);

/// What to know about it besides: that the method does not use it, or that it cannot follow the step. Often empty.
[[nodiscard]] std::string_view caveatOf(const MeritModel& model);
/// What the function is to an iteration, in a sentence that leads to its formulas.
[[nodiscard]] std::string_view introductionOf(const MeritModel& model);

} // namespace innerpath
