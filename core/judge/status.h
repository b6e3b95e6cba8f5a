#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace innerpath {

enum class Status : std::uint8_t {
    Optimal,
    Infeasible,
    Degenerate,
    Stalled,
    Unbounded,
    IterationLimit,
    EvaluationError,
    NoInterior,
    NotApplicable,
};

inline constexpr std::array<std::string_view, 9> statusNames = {"optimal",          "infeasible",  "degenerate",
                                                                "stalled",          "unbounded",   "iteration-limit",
                                                                "evaluation-error", "no-interior", "not-applicable"};

constexpr std::string_view statusName(Status status) {
    return statusNames[static_cast<std::size_t>(status)];
}

} // namespace innerpath
