#pragma once

#include "core/problem/problem.h"
#include "core/run/logged_columns.h"

namespace innerpath {

inline constexpr std::size_t maxImportedIterates = 100'001;

struct ReadLog {
    std::vector<std::vector<double>> iterates;
    LoggedColumns columns;
    std::vector<std::string> remarks; ///< on what was passed over
};

/// Reads another solver's log: a table, lines of labelled values, or our JSON trace. Throws FileError where a reading
/// would be a guess.
[[nodiscard]] ReadLog readIterates(std::string_view text, const Problem& problem);

} // namespace innerpath
