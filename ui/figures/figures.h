#pragma once

#include "ui/figures/figure.h"

namespace innerpath {

[[nodiscard]] std::unique_ptr<Figure> makeFigure(ViewKind kind);

/// The runs that get a figure each: the current one, or side by side all that apply.
[[nodiscard]] std::vector<std::size_t> runsWithFigures(const Solution* solution, const ViewState& view);
/// The columns of the grid that holds that many figures.
[[nodiscard]] int columnsFor(std::size_t figureCount);

} // namespace innerpath
