// Built with -O3 -march=native -ffast-math: the limit for the field. Arguments are clamped, since NaN is not allowed.
#include "tests/benchmarks/pictures/benchmarks.h"

#include <algorithm>
#include <cmath>

void innerpath::testing::compiledField(double* values, int columns, int rows) {
    // With a constant here, the compiler would take logarithms of negative numbers first, on their slow path.
    const double least = 1e-30 * columns;
    const auto clampedLog = [least](double argument) { return std::log(std::max(argument, least)); };
    for (int row = 0; row < rows; ++row) {
        const double y = -1.5 + 3.0 * row / (rows - 1);
#pragma omp simd simdlen(8) // which divides the row, so that no scalar remainder slows it
        for (int column = 0; column < columns; ++column) {
            const double x = -2.0 + 4.0 * column / (columns - 1);
            values[row * columns + column] =
                100.0 * (y - x * x) * (y - x * x) + (1.0 - x) * (1.0 - x) -
                0.1 * (clampedLog(2.0 - x * x - y * y) + clampedLog(x + 2.0 * y + 2.0) + clampedLog(1.5 - x + y));
        }
    }
}
