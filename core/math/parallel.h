#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <thread>
#include <vector>

namespace innerpath {

inline unsigned int coreCount() {
    return std::max(1U, std::thread::hardware_concurrency());
}

/// Runs the same work on this thread and on as many further ones as can be started, and waits for them all. The first
/// exception of any of them is thrown on from here.
template <typename Work>
void runOnThreads(std::size_t threads, const Work& work) {
    const std::ptrdiff_t count = std::max<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(threads), 1);
    std::atomic<int> finished = 0; // joining would do, but ThreadSanitizer does not see into the C++ library
    std::atomic<bool> hasFailed = false;
    std::exception_ptr failure;
    const auto guarded = [&] {
        try {
            work();
        } catch (...) {
            if (!hasFailed.exchange(true)) {
                failure = std::current_exception();
            }
        }
        ++finished;
    };
    std::vector<std::thread> helpers(count - 1);
    for (std::thread& helper : helpers) {
        try {
            helper = std::thread(guarded);
        } catch (const std::exception&) {
            break; // the others take its share
        }
    }
    guarded();
    for (std::thread& helper : helpers) {
        if (helper.joinable()) {
            helper.join();
        }
    }
    if (finished > 0 && failure) {
        std::rethrow_exception(failure);
    }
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
