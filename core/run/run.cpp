#include "core/run/run.h"

#include <algorithm>

namespace innerpath {

bool Iterate::has(Event event) const {
    return std::ranges::any_of(phases, [event](const Phase& phase) { return phase.has(event); });
}

Vector Iterate::knownMultipliers() const {
    return multiplierSource == MultiplierSource::None ? Vector::Constant(multipliers.size(), notANumber) : multipliers;
}

Vector Verdict::shownPoint() const {
    const Nearness& nearness = ruling.nearness;
    if (!nearness.isNear()) {
        return x;
    }
    return (nearness.limit.array() == 0.0 && x.array().abs() <= 1e-6 * nearness.lengths.array()).select(0.0, x);
}

std::string_view Run::endingName() const {
    if (!verdict.isKktPointOnly()) {
        return statusName(verdict.status);
    }
    return verdict.kind == PointKind::Undecided ? "KKT point" : kindName(problem(), verdict.kind);
}

Configuration Run::configurationAt(Index iteration) const {
    Configuration configuration = request.configuration;
    for (const Edit& edit : request.edits) {
        for (const auto& [key, text] : edit.options) {
            if (edit.iteration <= iteration) {
                static_cast<void>(configuration.set(key, text)); // the solve reported a bad value as its refusal
            }
        }
    }
    return configuration;
}

} // namespace innerpath
