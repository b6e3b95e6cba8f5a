#pragma once

#include "core/analysis/cursor.h"

namespace innerpath {

/// A line of the Values panel, with the lines under it.
struct ValueRow {
    enum class Target { Nothing, Variable, Slack, Multiplier, Mu, Rho, Scalar };

    std::string name;
    std::string shown = {};
    std::string exact = {}; ///< at full precision, and whole where `shown` is cut short
    bool hasChanged = false;
    Target target = Target::Nothing; ///< what a what-if would change
    Index index = noIndex;           ///< of the variable, the scalar or the constraint that the row is about
    std::vector<ValueRow> children = {};
    std::string meaning = {}; ///< of the name
};

/// The phase's own numbers, the variables, the parameters and the constraints at a place in a run.
[[nodiscard]] std::vector<ValueRow> inspect(const Run& run, const Cursor& cursor);

/// Says which of a phase's numbers are not in the user's units. Empty if all are.
[[nodiscard]] std::string_view scalingNote(const Run& run, const Cursor& cursor);

/// The what-if that gives a row a new value.
[[nodiscard]] StateChange changeOf(const Method& method, ValueRow::Target target, Index index, double value);

} // namespace innerpath
