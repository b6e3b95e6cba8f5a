#pragma once

#include "core/analysis/point_check.h"
#include "core/report/sheet.h"

namespace innerpath {

/// Each condition with its numbers, and what follows from them.
[[nodiscard]] Sheet sheetOf(const Problem& problem, const PointCheck& check);
/// Its last line.
[[nodiscard]] std::string conclusionOf(const Problem& problem, const PointCheck& check);

} // namespace innerpath
