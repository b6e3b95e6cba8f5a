#pragma once

#include "core/run/run.h"

namespace innerpath {

/// Something to try, which one click can do.
struct Remedy {
    std::string label;
    std::string method = {}; ///< empty to keep the method
    std::map<std::string, std::string> options = {};
    Vector start = {};     ///< empty to keep the start
    std::string text = {}; ///< of the problem; empty to keep it
};

/// A change to one constraint after which the problem is feasible.
struct Repair {
    Index constraint = noIndex;
    double shift = 0.0;                          ///< what to add to the right side
    Vector x;                                    ///< a point that is then feasible
    std::optional<Remedy> remedy = std::nullopt; ///< only for the best few, where the text has a place for the change
};

struct Finding {
    std::string kind;
    Index iteration = 0;
    std::string message; ///< what happened, the evidence, and what to try
    std::optional<Remedy> remedy = std::nullopt;
    Vector point = {};                ///< of a better point
    std::string quantity = {};        ///< in which a log first differs from what we compute, or the block that it fails
    IndexList constraints = {};       ///< that conflict, or are dependent
    std::vector<Repair> repairs = {}; ///< of a conflict, the best first
    bool isProved = false;            ///< of a conflict
};

/// What went wrong or looks suspicious, from the record and the ruling. Never empty for a run that did not end optimal.
[[nodiscard]] std::vector<Finding> diagnose(const Run& run);

} // namespace innerpath
