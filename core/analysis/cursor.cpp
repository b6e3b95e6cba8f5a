#include "core/analysis/cursor.h"

#include "core/run/penalty_story.h"

#include <algorithm>

namespace innerpath {
namespace {

Index lastPhase(const Run& run, Index iteration) {
    return std::ssize(run.iterates[iteration].phases) - 1;
}

Index lastTrial(const Run& run, const Cursor& cursor) {
    const Phase* const phase = phaseAt(run, cursor);
    return phase == nullptr ? noIndex : std::ssize(phase->trials()) - 1;
}

std::optional<Cursor> neighbour(const Run& run, const Cursor& from, Direction direction, bool visitsTrials) {
    if (direction == Direction::Forward) {
        if (visitsTrials && from.trial < lastTrial(run, from)) {
            return Cursor{from.iteration, from.phase, from.trial + 1};
        }
        if (from.phase < lastPhase(run, from.iteration)) {
            return Cursor{from.iteration, from.phase + 1};
        }
        return from.iteration < run.lastIteration() ? std::optional(Cursor{from.iteration + 1}) : std::nullopt;
    }
    if (from.trial != noIndex) {
        return Cursor{from.iteration, from.phase, visitsTrials ? from.trial - 1 : noIndex};
    }
    if (from == Cursor{}) {
        return std::nullopt;
    }
    Cursor to = from.phase != noIndex ? Cursor{from.iteration, from.phase - 1}
                                      : Cursor{from.iteration - 1, lastPhase(run, from.iteration - 1)};
    to.trial = visitsTrials ? lastTrial(run, to) : noIndex;
    return to;
}

} // namespace

Cursor clampedTo(const Run& run, Cursor cursor) {
    if (cursor.iteration > run.lastIteration() || cursor.iteration < 0) {
        return {std::clamp<Index>(cursor.iteration, 0, run.lastIteration())};
    }
    cursor.phase = std::clamp(cursor.phase, noIndex, lastPhase(run, cursor.iteration));
    cursor.trial = std::clamp(cursor.trial, noIndex, lastTrial(run, cursor));
    return cursor;
}

std::optional<Cursor> stepped(const Run& run, const Cursor& from, Stride stride, Direction direction) {
    if (stride == Stride::Iteration) {
        const bool returnsToIterate = direction == Direction::Backward && from.phase != noIndex;
        const Index iteration = from.iteration + (returnsToIterate ? 0 : static_cast<Index>(direction));
        return iteration >= 0 && iteration <= run.lastIteration() ? std::optional(Cursor{iteration}) : std::nullopt;
    }
    std::optional<Cursor> to = neighbour(run, from, direction, stride == Stride::Trial);
    const auto changesPenalty = [&run](const Phase* phase) {
        return phase != nullptr &&
               ((phase->has(Event::MuLowered) && hasBarrier(run)) || phase->has(Event::OuterUpdate) ||
                phase->has(Event::RhoRaised) || phase->has(Event::RhoLowered));
    };
    while (to && stride == Stride::PenaltyChange && !changesPenalty(phaseAt(run, *to))) {
        to = neighbour(run, *to, direction, false);
    }
    return to;
}

Cursor atStep(const Run& run, Index iteration, std::string_view name) {
    const std::vector<Phase>& phases = run.iterates[iteration].phases;
    const auto phase =
        std::ranges::find(phases, name, [&](const Phase& next) { return run.method().steps[next.step].name; });
    return {iteration, phase == phases.end() ? noIndex : phase - phases.begin()};
}

const Phase* phaseAt(const Run& run, const Cursor& cursor) {
    return cursor.phase == noIndex ? nullptr : &run.iterates[cursor.iteration].phases[cursor.phase];
}

const Trial* trialAt(const Run& run, const Cursor& cursor) {
    return cursor.trial == noIndex ? nullptr : &phaseAt(run, cursor)->trials()[cursor.trial];
}

const MeritModel& meritAt(const Run& run, const Cursor& cursor) {
    const Phase* const phase = phaseAt(run, cursor);
    return phase != nullptr ? *phase->merit : *run.iterates[cursor.iteration].meritModel;
}

Penalties penaltiesAt(const Run& run, const Cursor& cursor) {
    const Phase* const phase = phaseAt(run, cursor);
    return phase != nullptr ? phase->after : run.iterates[cursor.iteration].penalties;
}

SearchProgress searchAt(const Run& run, const Cursor& cursor) {
    SearchProgress progress;
    const std::vector<Phase>& phases = run.iterates[cursor.iteration].phases;
    for (Index i = 0; i < std::ssize(phases); ++i) {
        const bool isPast = cursor.phase == noIndex || i <= cursor.phase;
        if (phases[i].search && (isPast || !progress.search)) {
            const bool isAtTrial = i == cursor.phase && cursor.trial != noIndex;
            progress = {phases[i].search,
                        isAtTrial ? phases[i].firstTrial + cursor.trial + 1 : (isPast ? phases[i].endTrial : 0)};
        }
    }
    return progress;
}

} // namespace innerpath
