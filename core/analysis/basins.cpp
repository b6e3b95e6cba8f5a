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

std::vector<std::int32_t> coarseToFine(int columns, int rows) {
    std::vector<std::int32_t> order;
    order.reserve(static_cast<std::size_t>(columns) * rows);
    for (int stride = coarsestStride; stride > 0; stride /= 2) {
        for (int row = 0; row < rows; row += stride) {
            for (int column = 0; column < columns; column += stride) {
                if (stride == coarsestStride || row % (2 * stride) != 0 || column % (2 * stride) != 0) {
                    order.push_back(row * columns + column);
                }
            }
        }
    }
    return order;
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
    const std::vector<std::int32_t> order = coarseToFine(request.columns, request.rows);
    const Index kept = request.keepsWholeEnds ? request.problem->variableCount()
                                              : std::min<Index>(request.problem->variableCount(), 3);
    BasinMap map{request, std::vector<BasinCell>(order.size()), Matrix::Zero(kept, std::ssize(order)), {}};
    threads = threads > 0 ? threads : coreCount();
    for (std::span<const std::int32_t> rest = order; !rest.empty() && !cancel.isCancelled();) {
        const std::chrono::milliseconds batchTime(rest.size() == order.size() ? 25 : 120);
        const std::size_t taken = solveBatch(map, rest, threads, Clock::now() + batchTime, cancel);
        for (const std::int32_t cell : rest.first(taken)) {
            map.solvedCount += map.cells[cell].isSolved() ? 1 : 0;
            if (map.cells[cell].isSolved() && map.cells[cell].status == Status::Optimal) {
                identifySolution(map, cell, cancel);
            }
        }
        rest = rest.subspan(taken);
        map.seconds = std::chrono::duration<double>(Clock::now() - begin).count();
        if (progress) {
            progress(map);
        }
    }
    return map;
}

} // namespace innerpath
