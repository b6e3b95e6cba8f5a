#pragma once

#include "core/text/numbers.h"

#include <algorithm>
#include <chrono>
#include <iostream>

// What the benchmarks share. No test may use it: tests are never timed.
namespace innerpath::testing {

template <typename Work>
double secondsOf(Work work) {
    const std::chrono::steady_clock::time_point begin = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - begin).count();
}

/// The least of several times, which is the one that other load has spoilt least.
template <typename Work>
double bestOf(int count, Work work) {
    double best = infinity;
    for (int i = 0; i < count; ++i) {
        best = std::min(best, secondsOf(work));
    }
    return best;
}

struct PairOfTimes {
    double ours = infinity;
    double theirs = infinity;
};

/// Each is the best of its times. They take turns, so that a slow spell of the machine meets both.
template <typename Ours, typename Theirs>
PairOfTimes bestInTurns(int turns, int oursPerTurn, const Ours& ours, int theirsPerTurn, const Theirs& theirs) {
    PairOfTimes best;
    for (int turn = 0; turn < turns; ++turn) {
        best.ours = std::min(best.ours, bestOf(oursPerTurn, ours));
        best.theirs = std::min(best.theirs, bestOf(theirsPerTurn, theirs));
    }
    return best;
}

inline double quantile(std::vector<double> values, double fraction) {
    std::ranges::sort(values);
    return values[static_cast<std::size_t>(fraction * static_cast<double>(values.size() - 1))];
}

inline std::string inWords(double seconds) {
    return seconds < 1e-3 ? formatNumber(1e6 * seconds, 3) + " µs"
                          : (seconds < 1.0 ? formatNumber(1e3 * seconds, 3) + " ms" : formatNumber(seconds, 3) + " s");
}

inline void report(const std::string& work, const std::string& result) {
    std::cout << work << ": " << result << std::endl;
}

/// The ratio is the peer's time over ours. A target of 0 means that there is none.
inline void compare(const std::string& work, double ours, const std::string& peer, double theirs, double target = 0.0) {
    const std::string verdict = "; target " + formatNumber(target) + (theirs / ours >= target ? ", met" : ", MISSED");
    report(work, inWords(ours) + "; " + peer + " " + inWords(theirs) + "; ratio " + formatNumber(theirs / ours, 3) +
                     (target > 0.0 ? verdict : ""));
}

} // namespace innerpath::testing
