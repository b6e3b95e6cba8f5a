#pragma once

#include "core/math/cancellation.h"
#include "core/run/run.h"

namespace innerpath {

/// Told the number of each iteration as it begins.
using IterationObserver = std::function<void(Index iteration)>;

/// Solves, records and explains. Null if cancelled.
[[nodiscard]] RunPtr recordRun(const RunRequest& request, const CancelToken& cancel = {},
                               const IterationObserver& observer = {});

/// The same iterates, bit for bit, with no record and no words. Nothing if cancelled.
[[nodiscard]] std::optional<Verdict> solveQuietly(const RunRequest& request, const CancelToken& cancel = {});

} // namespace innerpath
