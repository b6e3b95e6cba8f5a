#pragma once

#include "ui/style/sheet_layout.h"

namespace innerpath {

/// A lesson's text, with its formulas, emphasis and lists.
[[nodiscard]] std::vector<SheetLayout::Row> rowsOfProse(std::string_view prose, const QFont& font, const QColor& ink,
                                                        double width);

} // namespace innerpath
