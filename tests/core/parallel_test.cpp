#include "core/math/parallel.h"
#include "tests/support/suite.h"

#include <latch>

namespace innerpath::testing {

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
            std::latch allBegun(3);
            const auto work = [&, caller = std::this_thread::get_id()] {
                allBegun.arrive_and_wait();
                if (std::this_thread::get_id() != caller) {
                    throw std::range_error("in a helper");
                }
            };
            QVERIFY_THROWS_EXCEPTION(std::range_error, runOnThreads(3, work));
        }
    }

    void workDoesNotWaitForHelpersThatAreBusy() {
        const std::size_t threads = std::max(coreCount(), 3U); // which takes every helper
        std::latch allBusy(static_cast<std::ptrdiff_t>(threads) + 1);
        std::latch isReleased(1);
        std::thread other([&] {
            runOnThreads(threads, [&] {
                allBusy.count_down();
                isReleased.wait();
            });
        });
        allBusy.arrive_and_wait();
        std::atomic<int> pieces = 0;
        forEachInParallel(10, [&](std::size_t /*piece*/) { ++pieces; });
        isReleased.count_down();
        other.join();
        QCOMPARE(pieces.load(), 10);
    }
};

INNERPATH_SUITE("parallel", ParallelTest)

} // namespace innerpath::testing

#include "parallel_test.moc"
