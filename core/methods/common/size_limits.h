#pragma once

#include "core/problem/problem.h"

// Obstacles for methods whose dense matrix grows with the constraints.
namespace innerpath {

inline constexpr Index maxRowsOfMatrix = 2000;

[[nodiscard]] inline std::string_view tooManyConstraints(const Problem& problem) {
    return problem.constraintCount() > maxRowsOfMatrix ? "its matrix has room for 2,000 constraints" : "";
}

[[nodiscard]] inline std::string_view tooManyEqualities(const Problem& problem) {
    return std::ssize(problem.equalities) > maxRowsOfMatrix ? "its matrix has room for 2,000 equalities" : "";
}

} // namespace innerpath
