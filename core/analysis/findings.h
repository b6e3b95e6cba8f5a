#pragma once

#include "core/run/run.h"

namespace innerpath {

/// Something to try, which one click can do.
struct Remedy {
    std::string label;
    std::string method = {}; ///< empty to keep the method
    std::map<std::string, std::string> options = {};
    Vector start = {}; ///< empty to keep the start
};

struct Finding {
    std::string kind;
    Index iteration = 0;
    std::string message; ///< what happened, the evidence, and what to try
    std::optional<Remedy> remedy = std::nullopt;
    Vector point = {};         ///< of a better point
    std::string quantity = {}; ///< in which a log first differs from what we compute
};

/// What went wrong or looks suspicious, from the record and the ruling. Never empty for a run that did not end optimal.
[[nodiscard]] std::vector<Finding> diagnose(const Run& run);

} // namespace innerpath
