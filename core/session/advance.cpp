#include "core/session/advance.h"

#include "core/session/rules.h"

namespace innerpath::session {

Transition advance(State state, const Event& event) {
    Transition next{std::move(state)};
    std::visit([&next](const auto& kind) { handle(next, kind); }, event);
    if (next.changes.text || next.changes.keeping) {
        next.effects.emplace_back(KeepCopies{!next.changes.keeping});
    }
    return next;
}

} // namespace innerpath::session
