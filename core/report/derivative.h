#pragma once

#include "core/language/term.h"
#include "core/problem/problem.h"

namespace innerpath {

/// The partial derivative of one of a problem's expressions, as one would write it by hand, with the parameters at
/// their values. Nothing if the expression is long, or has a kink.
[[nodiscard]] std::optional<Writing> writtenDerivative(const Problem& problem, NodeId node, Index variable);

} // namespace innerpath
