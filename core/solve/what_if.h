#pragma once

#include "core/run/solver.h"

namespace innerpath {

/// Applies an edit, which is in typed units, to a solver and its options, or returns why it cannot be applied and
/// changes nothing. Values that equal the present ones are left alone, so an edit without a change repeats the run bit
/// for bit.
[[nodiscard]] std::optional<std::string> applyEdit(const Edit& edit, Solver& solver, Configuration& configuration,
                                                   Evaluator& evaluator);

} // namespace innerpath
