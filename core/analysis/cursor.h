#pragma once

#include "core/run/run.h"

#include <compare>

namespace innerpath {

/// A place in a run. In order: the iterate itself, then each of its phases, each followed by its trials.
struct Cursor {
    Index iteration = 0;
    Index phase = noIndex;
    Index trial = noIndex; ///< among the phase's own trials

    std::strong_ordering operator<=>(const Cursor&) const = default;
};

enum class Stride { Trial, Phase, Iteration, PenaltyChange };
enum class Direction { Backward = -1, Forward = 1 };

/// The nearest place that exists in the run.
[[nodiscard]] Cursor clampedTo(const Run& run, Cursor cursor);
/// The next place in a direction, or nothing at the end. Stride::Trial stops at phases too.
[[nodiscard]] std::optional<Cursor> stepped(const Run& run, const Cursor& from, Stride stride, Direction direction);

/// The first phase of an iteration that has this name, or else its iterate.
[[nodiscard]] Cursor atStep(const Run& run, Index iteration, std::string_view name);

/// Null at an iterate.
[[nodiscard]] const Phase* phaseAt(const Run& run, const Cursor& cursor);
[[nodiscard]] const Trial* trialAt(const Run& run, const Cursor& cursor);
[[nodiscard]] const MeritModel& meritAt(const Run& run, const Cursor& cursor);
[[nodiscard]] Penalties penaltiesAt(const Run& run, const Cursor& cursor);

/// The line search that the cursor is in, or else the nearest one of its iteration, with the number of its trials that
/// have been made by then. At an iterate that is all of them.
struct SearchProgress {
    std::shared_ptr<const LineSearch> search;
    std::size_t trialsMade = 0;
};
[[nodiscard]] SearchProgress searchAt(const Run& run, const Cursor& cursor);

} // namespace innerpath
