#pragma once

#include <Eigen/Core>

#include <cstdlib>

// A small solve makes and drops hundreds of tiny vectors, and glibc keeps only seven freed blocks of a size at hand. So
// a thread that solves keeps more itself. They are plain blocks from malloc, which any other code may free.
// AddressSanitizer, and Clang with its own, must see each free.
#if defined(__GLIBC__) && EIGEN_MALLOC_ALREADY_ALIGNED && !defined(__SANITIZE_ADDRESS__) && !defined(__clang__)
#define INNERPATH_KEEPS_SPARE_BLOCKS

namespace innerpath {

[[nodiscard]] double* takeBlock(std::size_t entries);
void giveBlockBack(double* block, std::size_t entries);

} // namespace innerpath

// Eigen has no other place to hook an allocator in.
template <>
inline double* Eigen::internal::conditional_aligned_new_auto<double, true>(std::size_t size) {
    return innerpath::takeBlock(size);
}
template <>
inline void Eigen::internal::conditional_aligned_delete_auto<double, true>(double* ptr, std::size_t size) {
    if (ptr != nullptr) {
        innerpath::giveBlockBack(ptr, size);
    }
}
#endif

namespace innerpath {

/// From now until it ends, this thread keeps the small blocks that Eigen frees: at most 1 MB.
void keepSpareBlocks();

} // namespace innerpath
