#pragma once

#include "core/session/effects.h"

namespace innerpath::session {

/// The parts of the state that those who show it must look at again.
struct Changes {
    bool text = false;
    bool runs = false;
    bool view = false;
    bool breakpoints = false;
    bool hold = false;
    bool reading = false;
    std::optional<Cause> solution;
    bool search = false; ///< the solution has gained the results of its search, and nothing else
    bool stop = false;
    bool keeping = false;
    bool prompt = false; ///< a new one must be shown
};

struct Transition {
    State state;
    std::vector<Effect> effects = {}; ///< to be performed in this order
    Changes changes = {};
};

/// A pure function. It keeps one rule above all: text that the user has typed is in their file, or among draftsOf(),
/// or was discarded by their own answer.
[[nodiscard]] Transition advance(State state, const Event& event);

} // namespace innerpath::session
