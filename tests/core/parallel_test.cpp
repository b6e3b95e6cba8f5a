#include "core/math/parallel.h"
#include "tests/support/suite.h"

#include <condition_variable>
#include <mutex>

namespace innerpath::testing {

/// Holds threads until all of them are there. The std::latch of MinGW's GCC 12 can miss its wake-up.
class Meeting {
public:
    explicit Meeting(std::size_t count) : m_absent(count) {}

    void arriveAndWait() {
        std::unique_lock lock(m_mutex);
        --m_absent;
        m_hasArrival.notify_all();
        m_hasArrival.wait(lock, [this] { return m_absent == 0; });
    }

private:
    std::mutex m_mutex;
    std::condition_variable m_hasArrival;
    std::size_t m_absent;
};

class ParallelTest : public QObject {
    Q_OBJECT

private slots:
    void eachPieceIsDoneOnceWhenWorkIsSharedFromWithinSharedWork() {
        constexpr std::size_t side = 40;
        std::vector<int> counts(side * side, 0);
        for (int round = 0; round < 50; ++round) {
            forEachInParallel(side, [&](std::size_t row) {
                forEachInParallel(side, [&](std::size_t column) { ++counts[row * side + column]; });
            });
        }
        QCOMPARE(counts, std::vector<int>(side * side, 50));
    }

    void aHelpersExceptionReachesTheCallerAndTheHelpersGoOn() {
        for (int round = 0; round < 3; ++round) {
            Meeting allBegun(3);
            const auto work = [&, caller = std::this_thread::get_id()] {
                allBegun.arriveAndWait();
                if (std::this_thread::get_id() != caller) {
                    throw std::range_error("in a helper");
                }
            };
            QVERIFY_THROWS_EXCEPTION(std::range_error, runOnThreads(3, work));
        }
    }

    void workDoesNotWaitForHelpersThatAreBusy() {
        const std::size_t threads = std::max(coreCount(), 3U); // which takes every helper
        Meeting allBusy(threads + 1);
        Meeting release(threads + 1);
        std::thread other([&] {
            runOnThreads(threads, [&] {
                allBusy.arriveAndWait();
                release.arriveAndWait();
            });
        });
        allBusy.arriveAndWait();
        std::atomic<int> pieces = 0;
        forEachInParallel(10, [&](std::size_t /*piece*/) { ++pieces; });
        release.arriveAndWait();
        other.join();
        QCOMPARE(pieces.load(), 10);
    }
};

INNERPATH_SUITE("parallel", ParallelTest)

} // namespace innerpath::testing

#include "parallel_test.moc"
