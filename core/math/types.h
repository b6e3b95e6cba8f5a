#pragma once

#include <Eigen/Core>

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

/// ‖v‖∞, and 0 for an empty vector.
template <typename Derived>
double maxNorm(const Eigen::MatrixBase<Derived>& values) {
    return values.size() == 0 ? 0.0 : values.cwiseAbs().template maxCoeff<Eigen::PropagateNaN>();
}

/// result = left·right, which must not overlap it. Eigen's blocked product pays only for larger matrices.
template <typename Left, typename Right>
void multiply(const Left& left, const Right& right, Matrix& result) {
    if (left.rows() * left.cols() > 100) {
        result.noalias() = left * right;
        return;
    }
    result.resize(left.rows(), right.cols());
    for (Index column = 0; column < right.cols(); ++column) {
        for (Index row = 0; row < left.rows(); ++row) {
            double sum = 0.0;
            for (Index i = 0; i < left.cols(); ++i) {
                sum += left(row, i) * right(i, column);
            }
            result(row, column) = sum;
        }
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
