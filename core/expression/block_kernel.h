#pragma once

#include "core/expression/operation.h"

#include <cstddef>

namespace innerpath {

/// An operand of a block operation: an array, or one value for every lane if the array is null.
struct Lanes {
    const double* array = nullptr;
    double uniform = 0.0;
};

/// result[i] = op(a[i], b[i]), vectorised. At least one operand is an array, and none overlaps the result.
/// The last bit may differ from applyOperation, so solvers never use this.
void applyToBlock(Op op, Lanes a, Lanes b, double* result, std::size_t count);

} // namespace innerpath
