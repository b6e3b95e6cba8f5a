#pragma once

#include "core/run/run.h"

namespace innerpath {

/// A column of the iteration table, for the window, the terminal and exported files alike.
struct TableColumn {
    std::string heading;
    std::string key; ///< in ASCII, for files
    std::string tex;
    std::string meaning;
    int digits = 3; ///< where it is read by people
    std::function<double(const Iterate&, Index iteration)> value;
};

/// Leaves out what the method never has, and the variables after the first `maxVariables`.
[[nodiscard]] std::vector<TableColumn> tableColumns(const Run& run, Index maxVariables);

/// What a row's numbers do not tell: that an outer iteration begins, or that a solver is in its restoration phase.
/// Often empty.
[[nodiscard]] std::string_view noteOn(const Iterate& iterate);

[[nodiscard]] std::string tableAsText(const Run& run);
/// At full precision.
[[nodiscard]] std::string tableAsCsv(const Run& run);
[[nodiscard]] std::string tableAsLatex(const Run& run);

/// Pads each column of cells to a common width. The first `leftAligned` columns are text.
[[nodiscard]] std::string alignedColumns(const std::vector<std::vector<std::string>>& rows, std::size_t leftAligned);

} // namespace innerpath
