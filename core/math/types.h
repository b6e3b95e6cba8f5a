#pragma once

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
    if (values.size() == 0) {
        return 0.0;
    }
    return values.cwiseAbs().redux([](double a, double b) { return a > b || std::isnan(a) ? a : b; });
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
