#pragma once

#include "core/math/types.h"

#include <algorithm>
#include <bit>
#include <cstdint>

// Interval arithmetic. It rounds outwards by stepping to the next double, and so needs no rounding modes.
namespace innerpath {

/// Real numbers among which a true value is known to be. An infinite end means that there is no bound. The operators
/// need operands that are not empty.
struct Enclosure {
    double lower = 0.0;
    double upper = 0.0;

    [[nodiscard]] static constexpr Enclosure of(double value) { return {value, value}; }
    [[nodiscard]] static constexpr Enclosure all() { return {-infinity, infinity}; }
    [[nodiscard]] static constexpr Enclosure none() { return {infinity, -infinity}; }

    [[nodiscard]] bool isEmpty() const { return !(lower <= upper); }
    [[nodiscard]] bool isZero() const { return lower == 0.0 && upper == 0.0; }
    [[nodiscard]] bool isBounded() const { return std::isfinite(lower) && std::isfinite(upper); }
    [[nodiscard]] bool contains(double value) const { return lower <= value && value <= upper; }
    [[nodiscard]] bool isStrictlyInside(const Enclosure& other) const {
        return other.lower < lower && upper < other.upper;
    }
    [[nodiscard]] double centre() const { return 0.5 * lower + 0.5 * upper; }
    [[nodiscard]] double width() const { return upper - lower; } ///< approximate
    [[nodiscard]] double maxAbs() const { return std::max(-lower, upper); }
    [[nodiscard]] double minAbs() const { return std::max({0.0, lower, -upper}); }
    bool operator==(const Enclosure&) const = default;
};

using Enclosures = std::vector<Enclosure>;

[[nodiscard]] inline Enclosures pointBox(const Vector& point) {
    Enclosures box(point.size());
    std::ranges::transform(point, box.begin(), Enclosure::of);
    return box;
}

[[nodiscard]] inline bool isBoundedBox(const Enclosures& box) {
    return std::ranges::all_of(box, &Enclosure::isBounded);
}

[[nodiscard]] inline Vector centreOf(const Enclosures& box) {
    return Vector::NullaryExpr(std::ssize(box), [&box](Index j) { return box[j].centre(); });
}

/// std::nextafter towards +∞, which is many times slower.
[[nodiscard]] inline double nextUp(double value) {
    if (value == 0.0 || !(value < infinity)) {
        return value == 0.0 ? std::numeric_limits<double>::denorm_min() : value;
    }
    return std::bit_cast<double>(std::bit_cast<std::int64_t>(value) + (value > 0.0 ? 1 : -1));
}

[[nodiscard]] inline double nextDown(double value) {
    return -nextUp(-value);
}

/// a + b, rounded up. Knuth's two-sum gives the rounding error exactly, so an exact sum stays as it is.
[[nodiscard]] inline double sumUp(double a, double b) {
    const double sum = a + b;
    const double fromB = sum - a;
    const double error = (a - (sum - fromB)) + (b - fromB);
    return error <= 0.0 ? sum : nextUp(sum); // the error is NaN after an overflow
}

/// At least a·b. An infinite end stands for finite numbers, so 0 times it is 0.
[[nodiscard]] inline double productUp(double a, double b) {
    if (a == 0.0 || b == 0.0) {
        return 0.0;
    }
    return (a < 0.0) != (b < 0.0) ? std::min(0.0, nextUp(a * b)) : nextUp(a * b);
}

[[nodiscard]] inline Enclosure operator-(const Enclosure& a) {
    return {-a.upper, -a.lower};
}

[[nodiscard]] inline Enclosure operator+(const Enclosure& a, const Enclosure& b) {
    return {-sumUp(-a.lower, -b.lower), sumUp(a.upper, b.upper)};
}

[[nodiscard]] inline Enclosure operator-(const Enclosure& a, const Enclosure& b) {
    return a + -b;
}

[[nodiscard]] inline Enclosure operator*(double a, const Enclosure& b) {
    if (std::abs(a) == 1.0) {
        return a > 0.0 ? b : -b;
    }
    return {-productUp(-a, a < 0.0 ? b.upper : b.lower), productUp(a, a < 0.0 ? b.lower : b.upper)};
}

[[nodiscard]] inline Enclosure hull(const Enclosure& a, const Enclosure& b) {
    return {std::min(a.lower, b.lower), std::max(a.upper, b.upper)};
}

[[nodiscard]] inline Enclosure intersection(const Enclosure& a, const Enclosure& b) {
    return {std::max(a.lower, b.lower), std::min(a.upper, b.upper)};
}

[[nodiscard]] inline bool overlap(const Enclosures& a, const Enclosures& b) {
    return std::ranges::equal(a, b,
                              [](const Enclosure& p, const Enclosure& q) { return !intersection(p, q).isEmpty(); });
}

[[nodiscard]] inline Enclosure operator*(const Enclosure& a, const Enclosure& b) {
    if (a.lower == a.upper) {
        return a.lower * b;
    }
    if (a.minAbs() > 0.0 && b.minAbs() > 0.0) { // two products are enough
        const Enclosure size{std::max(0.0, nextDown(a.minAbs() * b.minAbs())), nextUp(a.maxAbs() * b.maxAbs())};
        return (a.lower > 0.0) == (b.lower > 0.0) ? size : -size;
    }
    return hull(a.lower * b, a.upper * b);
}

/// By at least the margin, and at least to the next doubles.
[[nodiscard]] inline Enclosure widened(const Enclosure& a, double margin) {
    const double radius = margin + std::numeric_limits<double>::min();
    return a + Enclosure{-radius, radius};
}

inline Enclosure& operator+=(Enclosure& a, const Enclosure& b) {
    return a = a + b;
}

} // namespace innerpath
