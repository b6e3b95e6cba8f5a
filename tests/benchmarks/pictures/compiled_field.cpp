// Built with -O3 -march=native -ffast-math: the limit for the field. Arguments are clamped, since NaN is not allowed.
#include "tests/benchmarks/pictures/benchmarks.h"

#include <algorithm>
#include <cmath>

void innerpath::testing::compiledField(double* values, int columns, int rows) {
    const auto clampedLog = [](double argument) { return std::log(std::max(argument, 1e-300)); };
    for (int row = 0; row < rows; ++row) {
        const double y = -1.5 + 3.0 * row / (rows - 1);
        for (int column = 0; column < columns; ++column) {
            const double x = -2.0 + 4.0 * column / (columns - 1);
            values[row * columns + column] =
                100.0 * (y - x * x) * (y - x * x) + (1.0 - x) * (1.0 - x) -
                0.1 * (clampedLog(2.0 - x * x - y * y) + clampedLog(x + 2.0 * y + 2.0) + clampedLog(1.5 - x + y));
        }
    }
}
