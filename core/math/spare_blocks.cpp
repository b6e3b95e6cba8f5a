#include "core/math/spare_blocks.h"

#include <array>
#include <utility>

namespace innerpath {

#ifdef INNERPATH_KEEPS_SPARE_BLOCKS
namespace {

constexpr std::size_t mostEntriesPerBlock = 64;
constexpr int mostBlocksPerShelf = 56;

struct SpareBlock {
    SpareBlock* next;
};

struct Shelf {
    SpareBlock* top = nullptr;
    int room = 0;
};

/// By the number of entries. They have no destructor, so they may be used until the thread's very end.
constinit thread_local std::array<Shelf, mostEntriesPerBlock + 1> shelves;

class ShelfKeeper {
public:
    ShelfKeeper() { shelves.fill({nullptr, mostBlocksPerShelf}); }
    ShelfKeeper(const ShelfKeeper&) = delete;
    ShelfKeeper& operator=(const ShelfKeeper&) = delete;
    ~ShelfKeeper() {
        for (Shelf& shelf : shelves) {
            for (shelf.room = 0; shelf.top != nullptr;) {
                Eigen::internal::aligned_free(std::exchange(shelf.top, shelf.top->next));
            }
        }
    }
};

} // namespace

double* takeBlock(std::size_t entries) {
    if (entries <= mostEntriesPerBlock && shelves[entries].top != nullptr) {
        Shelf& shelf = shelves[entries];
        ++shelf.room;
        return static_cast<double*>(static_cast<void*>(std::exchange(shelf.top, shelf.top->next)));
    }
    Eigen::internal::check_size_for_overflow<double>(entries);
    return entries == 0 ? nullptr : static_cast<double*>(Eigen::internal::aligned_malloc(sizeof(double) * entries));
}

void giveBlockBack(double* block, std::size_t entries) {
    if (entries == 0 || entries > mostEntriesPerBlock || shelves[entries].room == 0) {
        Eigen::internal::aligned_free(block);
        return;
    }
    Shelf& shelf = shelves[entries];
    --shelf.room;
    shelf.top = new (block) SpareBlock{shelf.top};
}

void keepSpareBlocks() {
    static thread_local const ShelfKeeper keeper;
}
#else
void keepSpareBlocks() {}
#endif

} // namespace innerpath
