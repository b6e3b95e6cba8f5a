#pragma once

#include "core/run/run.h"

namespace innerpath {

/// Makes the merit models of an iterate follow its line search, so that each equals the method's merit at the iterate
/// and at every trial. The iterate must be in typed units, like the evaluator.
void makeMeritsFollowStep(Iterate& iterate, Evaluator& evaluator);

} // namespace innerpath
