#pragma once

#include "core/expression/operation.h"

#include <cstddef>

namespace innerpath {

/// The most in one block.
inline constexpr std::size_t maxLanes = 512;

/// An operand of a block operation: an array, or one value for every lane if the array is null.
struct Lanes {
    const double* array = nullptr;
    double uniform = 0.0;
};

/// A product and a sum that follow an operation. They cost next to nothing beside its loads and stores.
struct Finish {
    double factor = 1.0;
    double shift = -0.0; ///< changes no value, not even −0
};

/// result[i] = op(a[i], b[i])·factor + shift, vectorised. At least one operand is an array, and none overlaps the
/// result. The last bit may differ from applyOperation, so solvers never use this.
void applyToBlock(Op op, Lanes a, Lanes b, Finish finish, double* result, std::size_t count);

} // namespace innerpath
