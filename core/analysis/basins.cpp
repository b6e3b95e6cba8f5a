#include "core/analysis/basins.h"

#include "core/math/parallel.h"
#include "core/solve/solve.h"

#include <algorithm>
#include <atomic>
#include <chrono>

namespace innerpath {
namespace {

using Clock = std::chrono::steady_clock;
constexpr int coarsestStride = 32;

/// Down to this stride every cell is solved before any border is followed.
constexpr int surveyStride = 4;

using Cells = std::vector<std::int32_t>;
using Likeness = bool (*)(const BasinCell&, const BasinCell&);

bool endAlike(const BasinCell& left, const BasinCell& right) {
    return left.status == right.status && left.solution == right.solution;
}

bool takeAsLong(const BasinCell& left, const BasinCell& right) {
    return left.iterations == right.iterations;
}

Cells unsolvedOnLattice(const BasinMap& map, int stride) {
    Cells cells;
    for (int row = 0; row < map.request.rows; row += stride) {
        for (int column = 0; column < map.request.columns; column += stride) {
            if (const std::int32_t cell = row * map.request.columns + column; !map.cells[cell].isSolved()) {
                cells.push_back(cell);
            }
        }
    }
    return cells;
}

/// The unsolved cells within a stride of these, along and across the axes, that lie on a border as the map is now
/// shown.
Cells bordersAround(const BasinMap& map, const Cells& cells, int stride, Likeness areAlike) {
    const int columns = map.request.columns;
    Cells borders;
    for (const std::int32_t cell : cells) {
        const int column = cell % columns;
        const int row = cell / columns;
        const BasinCell& here = map.shownAt(column, row);
        for (int y = std::max(row - stride, row % stride); y <= row + stride && y < map.request.rows; y += stride) {
            for (int x = std::max(column - stride, column % stride); x <= column + stride && x < columns; x += stride) {
                if (!areAlike(here, map.shownAt(x, y))) {
                    borders.insert(borders.end(), {cell, y * columns + x});
                }
            }
        }
    }
    std::erase_if(borders, [&map](std::int32_t cell) { return map.cells[cell].isSolved(); });
    std::ranges::sort(borders);
    borders.erase(std::unique(borders.begin(), borders.end()), borders.end());
    return borders;
}

/// Solves cells from the front of the list until the deadline, and returns how many it took.
std::size_t solveBatch(BasinMap& map, std::span<const std::int32_t> cells, unsigned int threads,
                       Clock::time_point deadline, const CancelToken& cancel) {
    std::atomic<std::size_t> next = 0;
    const auto work = [&] {
        const BasinRequest& request = map.request;
        RunRequest run{request.problem, request.configuration, {}};
        do {
            const std::size_t position = next++;
            if (position >= cells.size()) {
                return;
            }
            const std::int32_t cell = cells[position];
            run.start = request.startOf(cell % request.columns, cell / request.columns);
            if (const std::optional<Verdict> verdict = solveQuietly(run, cancel)) {
                map.cells[cell] = {static_cast<std::int32_t>(verdict->iterations), verdict->status};
                map.ends.col(cell) = verdict->x.head(map.ends.rows());
            }
        } while (!cancel.isCancelled() && Clock::now() < deadline);
    };
    runOnThreads(threads, work);
    return std::min(next.load(), cells.size());
}

void identifySolution(BasinMap& map, std::int32_t cell, const CancelToken& cancel) {
    const Vector end = map.ends.col(cell);
    const auto known = std::ranges::find_if(map.solutions, [&](const BasinSolution& solution) {
        return ((solution.x - end).array().abs() <= solution.reach.array()).all();
    });
    map.cells[cell].solution = static_cast<std::int8_t>(known - map.solutions.begin());
    if (known != map.solutions.end() || std::ssize(map.solutions) == BasinCell::maxSolutions) {
        return;
    }
    // Cells keep no ruling, so the first of each solution is solved again.
    const BasinRequest& request = map.request;
    const std::optional<Verdict> verdict = solveQuietly(
        {request.problem, request.configuration, request.startOf(cell % request.columns, cell / request.columns)},
        cancel);
    if (verdict) {
        const Nearness& nearness = verdict->ruling.nearness;
        const Vector reach = 2e-3 * nearness.lengths.cwiseMax(1e-3 * verdict->ruling.sizes) +
                             10.0 * (nearness.limit - verdict->x).cwiseAbs();
        map.solutions.push_back({nearness.limit.head(end.size()), reach.head(end.size())});
    }
}

} // namespace

Vector BasinRequest::startOf(int column, int row) const {
    return slice.lift({window.x.at((column + 0.5) / columns), window.y.at((row + 0.5) / rows)}, slice.through);
}

const BasinCell& BasinMap::shownAt(int column, int row) const {
    for (int stride = 1;; stride *= 2) {
        const BasinCell& cell =
            cells[static_cast<std::size_t>(row - row % stride) * request.columns + (column - column % stride)];
        if (cell.isSolved() || stride == coarsestStride) {
            return cell;
        }
    }
}

BasinMap computeBasins(const BasinRequest& request, unsigned int threads, const CancelToken& cancel,
                       const std::function<void(const BasinMap&)>& progress) {
    const Clock::time_point begin = Clock::now();
    const Index count = Index{request.columns} * request.rows;
    const Index kept = request.keepsWholeEnds ? request.problem->variableCount()
                                              : std::min<Index>(request.problem->variableCount(), 3);
    BasinMap map{request, std::vector<BasinCell>(count), Matrix::Zero(kept, count), {}};
    threads = threads > 0 ? threads : coreCount();
    Clock::time_point nextReport = begin + std::chrono::milliseconds(25);
    const auto report = [&] {
        map.seconds = std::chrono::duration<double>(Clock::now() - begin).count();
        if (progress) {
            progress(map);
        }
        nextReport = Clock::now() + std::chrono::milliseconds(120);
    };
    const auto solveAll = [&](std::span<const std::int32_t> rest) {
        while (!rest.empty() && !cancel.isCancelled()) {
            const std::size_t taken = solveBatch(map, rest, threads, nextReport, cancel);
            for (const std::int32_t cell : rest.first(taken)) {
                map.order.push_back(cell);
                map.solvedCount += map.cells[cell].isSolved() ? 1 : 0;
                if (map.cells[cell].isSolved() && map.cells[cell].status == Status::Optimal) {
                    identifySolution(map, cell, cancel);
                }
            }
            rest = rest.subspan(taken);
            if (Clock::now() >= nextReport) {
                report();
            }
        }
    };
    for (int stride = coarsestStride; stride >= surveyStride; stride /= 2) {
        solveAll(unsolvedOnLattice(map, stride));
    }
    for (const Likeness areAlike : {endAlike, takeAsLong}) {
        for (int stride = surveyStride / 2; stride > 0; stride /= 2) {
            // A solved cell may move its border, which is then followed.
            for (Cells cells = bordersAround(map, unsolvedOnLattice(map, stride), stride, areAlike);
                 !cells.empty() && !cancel.isCancelled(); cells = bordersAround(map, cells, stride, areAlike)) {
                solveAll(cells);
            }
        }
    }
    for (const int stride : {2, 1}) {
        solveAll(unsolvedOnLattice(map, stride));
    }
    report();
    return map;
}

} // namespace innerpath
