#pragma once

#include "core/report/sheet.h"

namespace innerpath {

/// Why an iteration cannot be written out, or nothing if it can.
[[nodiscard]] std::optional<std::string> obstacleToWorking(const Run& run, Index iteration);

/// One iteration from its record: the problem, the iterate, each step with its formulas and numbers, and where it
/// leads. A step has a picture if it draws something or changes the merit function.
[[nodiscard]] Sheet workedExample(const Run& run, Index iteration);

} // namespace innerpath
