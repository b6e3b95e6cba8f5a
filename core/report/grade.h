#pragma once

#include "core/analysis/answer.h"

// The three grades of claim in words: proved, checked numerically, or neither.
namespace innerpath {

struct Grade {
    std::string words;       ///< what is proved, or what has blocked the proof; empty if nothing is claimed
    std::string explanation; ///< of what those words rest on
};

[[nodiscard]] Grade gradeOf(const Problem& problem, const Answer& answer);

/// The verdict's message, with what is proved in place of what was only likely.
[[nodiscard]] std::string messageOf(const Run& run, const Answer& answer);

} // namespace innerpath
