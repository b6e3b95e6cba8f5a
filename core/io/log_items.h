#pragma once

#include "core/io/raw_log.h"

namespace innerpath {

/// Numbers that stand together in a log, with the words before them.
struct LogItem {
    std::string label;
    std::vector<std::optional<Printed>> numbers; ///< nothing for one that is not finite
    int depth = 0;                               ///< of the brackets around it
    int line = 1;
};

/// Wrappers such as array(…) and np.float64(…) are ignored. A label alone on its line takes the lines below it, as
/// MATLAB prints them.
[[nodiscard]] std::vector<LogItem> itemsOfLog(std::string_view text);

} // namespace innerpath
