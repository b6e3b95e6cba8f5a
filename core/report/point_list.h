#pragma once

#include "core/proof/kkt_points.h"
#include "core/report/sheet.h"

namespace innerpath {

/// The result of the search for all KKT points, in words.
struct PointList {
    struct Row {
        std::string title;   ///< "Local minimum, f = 3"
        std::string details; ///< "at (1, 2), with λ₁ = 6"
    };

    std::string summary;   ///< where was searched, and whether the list is complete
    std::vector<Row> rows; ///< per point
    std::string undecided; ///< where the search did not decide; empty if it is complete
};

[[nodiscard]] PointList listOf(const Run& run, const KktPoints& found);
[[nodiscard]] Sheet sheetOf(const PointList& list);

} // namespace innerpath
