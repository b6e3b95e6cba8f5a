#pragma once

#include "core/problem/problem.h"

namespace innerpath {

inline constexpr std::size_t mostImportedIterates = 100'001;

/// Reads one iterate per row from comma-, semicolon-, tab- or space-separated columns, or from our JSON trace.
/// Columns are matched to the variables by their header, or else by count. Throws FileError where that would be a
/// guess.
[[nodiscard]] std::vector<std::vector<double>> readIterates(std::string_view text, const Problem& problem);

} // namespace innerpath
