#pragma once

#include "core/nl/nl_model.h"
#include "core/problem/problem.h"

namespace innerpath {

/// What stands beside an .nl file. Each may be empty.
struct NlCompanions {
    std::string title;
    std::string columns; ///< the text of its .col file
    std::string rows;    ///< of its .row file
};

/// A model as ordinary problem text: its variables in the file's order, its rows, and then its bounds.
struct NlImport {
    /// The constraints that a row or a variable's bounds have become. An equality counts as a lower side.
    struct Sides {
        Index lower = noIndex;
        Index upper = noIndex;
    };

    ProblemPtr problem;
    std::vector<Sides> rows;
    std::vector<Sides> bounds;
    std::vector<std::string> remarks; ///< on all that was left out or renamed; the text has them as notes
};

/// The text is read back, and checked against the file's expressions at three points.
/// Throws FileError that names every obstacle.
[[nodiscard]] NlImport importNl(const NlModel& model, const NlCompanions& companions = {});

} // namespace innerpath
