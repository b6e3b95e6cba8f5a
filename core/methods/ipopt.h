#pragma once

#include "core/math/cancellation.h"

#include <functional>
#include <string>

namespace innerpath {

struct CompanionReply {
    std::string output;
    std::string failure; ///< "crashed", for instance; empty if it ended well
};

/// Runs the companion program on a request, from any thread.
using CompanionLauncher = std::function<CompanionReply(const std::string& request, const CancelToken& cancel)>;

/// Until this is called, before any solve, the method `ipopt` says how to get Ipopt.
void installIpoptLauncher(CompanionLauncher launcher);

} // namespace innerpath
