#pragma once

#include "core/run/run.h"

// Between the units that a method works in and the typed ones.
namespace innerpath {

[[nodiscard]] MethodState inTypedUnits(MethodState state, const Units& units);
[[nodiscard]] StateChange inMethodUnits(StateChange change, const Units& units);
/// The state, the functions' values and all that is drawn, of an iterate that was recorded in its `units`.
void convertToTypedUnits(Iterate& iterate);

} // namespace innerpath
