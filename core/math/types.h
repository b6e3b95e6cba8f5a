#pragma once

#include "core/math/spare_blocks.h"

#include <Eigen/Core>

#include <cmath>
#include <limits>
#include <vector>

namespace innerpath {

using Index = Eigen::Index;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;
using IndexList = std::vector<Index>;

inline constexpr Index noIndex = -1;
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double notANumber = std::numeric_limits<double>::quiet_NaN();
inline constexpr double machineEpsilon = std::numeric_limits<double>::epsilon();

/// ‖v‖∞, which is NaN if an entry is, and 0 for an empty vector.
template <typename Derived>
double maxNorm(const Eigen::MatrixBase<Derived>& values) {
    if constexpr (Derived::IsVectorAtCompileTime) { // at a few entries, Eigen's reduction is all overhead
        const Eigen::internal::evaluator<Derived> entries(values.derived());
        double largest = 0.0;
        double sum = 0.0;
        for (Index i = 0; i < values.size(); ++i) {
            const double size = std::abs(entries.coeff(i));
            largest = largest > size ? largest : size;
            sum += size;
        }
        return std::isnan(sum) ? sum : largest;
    } else {
        return values.size() == 0 ? 0.0 : values.cwiseAbs().template maxCoeff<Eigen::PropagateNaN>();
    }
}

/// Eigen's allFinite(), in one pass.
template <typename Plain>
bool isAllFinite(const Eigen::PlainObjectBase<Plain>& values) {
    double zero = 0.0;
    for (Index i = 0; i < values.size(); ++i) {
        zero += 0.0 * values.data()[i];
    }
    return zero == 0.0;
}

/// Eigen's resize(), without the division that it spends even on a matrix of the right shape.
inline void reshape(Matrix& matrix, Index rows, Index columns) {
    if (matrix.rows() != rows || matrix.cols() != columns) {
        matrix.resize(rows, columns);
    }
}

/// A closed interval; either end may be infinite.
struct Interval {
    double lower = -infinity;
    double upper = infinity;

    [[nodiscard]] double width() const { return upper - lower; }
    [[nodiscard]] double centre() const { return 0.5 * (lower + upper); }
    [[nodiscard]] double at(double fraction) const { return lower + fraction * width(); }
    [[nodiscard]] double fractionOf(double value) const { return (value - lower) / width(); }
    [[nodiscard]] bool contains(double value) const { return lower <= value && value <= upper; }
    bool operator==(const Interval&) const = default;
};

} // namespace innerpath
