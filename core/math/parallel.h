#pragma once

#include <algorithm>
#include <atomic>
#include <latch>
#include <thread>
#include <vector>

namespace innerpath {

inline unsigned int coreCount() {
    return std::max(1U, std::thread::hardware_concurrency());
}

/// Runs the same work on this thread and on further ones, and waits for them all.
template <typename Work>
void runOnThreads(std::size_t threads, const Work& work) {
    const std::ptrdiff_t count = std::max<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(threads) - 1, 0);
    std::latch finished(count); // joining would do, but ThreadSanitizer does not see into the C++ library
    std::vector<std::jthread> helpers(count);
    for (std::jthread& helper : helpers) {
        helper = std::jthread([&] {
            work();
            finished.count_down();
        });
    }
    work();
    finished.wait();
}

/// Calls work(i) for each i below the count, on all cores.
template <typename Work>
void forEachInParallel(std::size_t count, const Work& work) {
    std::atomic<std::size_t> next = 0;
    runOnThreads(std::min<std::size_t>(count, coreCount()), [&] {
        for (std::size_t i = next++; i < count; i = next++) {
            work(i);
        }
    });
}

} // namespace innerpath
