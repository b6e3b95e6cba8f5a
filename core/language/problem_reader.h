#pragma once

#include "core/language/diagnostic.h"
#include "core/problem/problem.h"

#include <map>

namespace innerpath {

/// Values that replace those of the text's `parameter` lines. Names that the text lacks are ignored.
using ParameterValues = std::map<std::string, double>;

/// Either a problem, perhaps with warnings, or the first error.
struct ReadResult {
    ProblemPtr problem;
    std::optional<Diagnostic> error;
    std::vector<Diagnostic> warnings;
};

/// Reads UTF-8 problem text with LF line ends; decodeText() gives that from a file.
[[nodiscard]] ReadResult readProblem(std::string_view text, const ParameterValues& parameters = {});

} // namespace innerpath
