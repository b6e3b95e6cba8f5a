#pragma once

#include <algorithm>
#include <atomic>
#include <functional>
#include <thread>

namespace innerpath {

inline unsigned int coreCount() {
    static const unsigned int count = std::max(1U, std::thread::hardware_concurrency());
    return count;
}

/// Runs the same work on this thread, and on further ones that are free before it ends here: at most `threads` in all.
/// So the work must go on taking pieces until none is left. Waits for them all, and throws their first exception on.
void runOnThreads(std::size_t threads, const std::function<void()>& work);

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
