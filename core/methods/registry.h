#pragma once

#include "core/run/method.h"

namespace innerpath {

/// The default method comes first.
[[nodiscard]] const std::vector<Method>& allMethods();
[[nodiscard]] const Method* findMethod(std::string_view name);
[[nodiscard]] std::vector<std::string> methodNames();

/// Why a method cannot take a problem, and which ones can. Empty if it can.
[[nodiscard]] std::string explainObstacle(const Method& method, const Problem& problem);

/// Replays RunRequest::iterates. It is in no list, since it solves nothing.
[[nodiscard]] const Method& importedMethod();

} // namespace innerpath
