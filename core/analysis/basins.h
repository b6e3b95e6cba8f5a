#pragma once

#include "core/math/cancellation.h"
#include "core/picture/geometry.h"
#include "core/run/run.h"

namespace innerpath {

inline constexpr int maxBasinCellsPerSide = 2000;

struct BasinRequest {
    ProblemPtr problem;
    Configuration configuration;
    Slice slice; ///< the other variables start at its point
    Window window;
    int columns = 1;
    int rows = 1;
    bool keepsWholeEnds = false; ///< all coordinates of each last point, not only the first three

    /// The centre of a cell; row 0 is at the lower edge.
    [[nodiscard]] Vector startOf(int column, int row) const;
};

struct BasinCell {
    static constexpr std::int8_t noSolution = -1;
    static constexpr std::int8_t maxSolutions = 7; ///< as an index: one of the remaining solutions

    std::int32_t iterations = -1; ///< negative until the cell is solved
    Status status = Status::Stalled;
    std::int8_t solution = noSolution;

    [[nodiscard]] bool isSolved() const { return iterations >= 0; }
};

struct BasinSolution {
    Vector x;
    Vector reach; ///< per variable, how far from x an end still counts as this solution
};

/// The outcome of a solve from each cell of a grid.
struct BasinMap {
    BasinRequest request;
    std::vector<BasinCell> cells;         ///< row by row
    Matrix ends;                          ///< a column per cell
    std::vector<BasinSolution> solutions; ///< the distinct optimal ends, in the order in which the passes met them
    std::size_t solvedCount = 0;
    double seconds = 0.0;
    std::vector<std::int32_t> order = {}; ///< in which the cells were taken

    [[nodiscard]] double solvedFraction() const {
        return static_cast<double>(solvedCount) / static_cast<double>(cells.size());
    }
    /// The cell itself or, until that is solved, the coarser one that covers it.
    [[nodiscard]] const BasinCell& shownAt(int column, int row) const;
};

/// Solves a coarse lattice, then the borders between basins, and then the rest. The result does not depend on the
/// number of threads; 0 means all cores. `progress` is called between batches, on the calling thread. If cancelled, the
/// map is partial.
[[nodiscard]] BasinMap computeBasins(const BasinRequest& request, unsigned int threads = 0,
                                     const CancelToken& cancel = {},
                                     const std::function<void(const BasinMap&)>& progress = {});

} // namespace innerpath
