#pragma once

#include "core/run/solver.h"

namespace innerpath {

/// Adds the message and the warnings to a verdict that has its ruling, with the further evidence that they need.
/// The evaluator and the point are in typed units.
void explainVerdict(Evaluator& evaluator, const Point& end, const Stop& stop, double tolerance, Verdict& verdict);

/// Why a point whose KKT error is small is not optimal, as a clause: "Newton's method would still move x".
[[nodiscard]] std::string describeObjection(const Problem& problem, const Verdict& verdict);

/// "no point exists that meets both 'x = 1' and 'x = 2'".
[[nodiscard]] std::string describeContradiction(const Problem& problem, const IndexList& constraints);

} // namespace innerpath
