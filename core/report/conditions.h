#pragma once

#include "core/analysis/answer.h"
#include "core/report/sheet.h"

namespace innerpath {

/// The Lagrangian with its sign convention, the KKT conditions with their numbers, and the second-order test.
/// A condition holds if it passes the judge's absolute test.
[[nodiscard]] Sheet conditionsOf(const Run& run, const Answer& answer);

} // namespace innerpath
