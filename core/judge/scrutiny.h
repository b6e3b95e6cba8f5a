#pragma once

#include "core/judge/judge.h"

namespace innerpath {

/// Those in which Newton's step is no safe measure of the distance to a solution.
[[nodiscard]] IndexList suspectVariables(const Nearness& nearness, const EnclosedResiduals& residuals, const Vector& x,
                                         const Vector& start);

/// Takes back from the ruling on a near point what only rounding has earned. A proof overrules each objection.
void scrutinise(Evaluator& evaluator, const Point& point, const Vector& multipliers, const Vector& start,
                double tolerance, Ruling& ruling);

} // namespace innerpath
