#pragma once

#include "core/language/problem_reader.h"

namespace innerpath {

/// Values that stand in for those of a text: from a drag, a lesson or the command line.
struct Overrides {
    std::vector<double> start;
    ParameterValues parameters;

    [[nodiscard]] bool isEmpty() const { return start.empty() && parameters.empty(); }

    // Each returns what is wrong, or nothing.
    [[nodiscard]] std::optional<std::string> setStart(std::string_view text, const Problem& problem);
    /// "a=1".
    [[nodiscard]] std::optional<std::string> setParameter(std::string_view assignment, const Problem& problem);
};

/// Reads "-2, 3, 1", with or without brackets. Returns what is wrong, or nothing. `name` is what the point is called.
[[nodiscard]] std::optional<std::string> readPoint(std::string_view text, const Problem& problem, std::string_view name,
                                                   std::vector<double>& point);

/// The problem's text with the values written into it.
[[nodiscard]] std::string textWith(const Problem& problem, const Overrides& overrides);

} // namespace innerpath
