#pragma once

#include "core/math/types.h"

#include <optional>
#include <string>
#include <string_view>

// Built on to_chars and from_chars: once a QApplication exists, stod and to_string follow the user's locale.
namespace innerpath {

/// With the given significant digits and a short exponent: 21.59, 3.2e-5.
[[nodiscard]] std::string formatNumber(double value, int digits = 4);
/// The shortest text that reads back as the same number.
[[nodiscard]] std::string formatExact(double value);
/// As formatNumber(), but a large value keeps two decimals: 4141830.27.
[[nodiscard]] std::string formatCoordinate(double value, int digits = 6);
/// "(4141830.27, 1e-20, 0.5)". A long vector is cut short.
[[nodiscard]] std::string formatPoint(const Vector& point, int digits = 6);
/// "(1, 2e-12, 0.5)": every entry as it is. A long vector is cut short.
[[nodiscard]] std::string formatVector(const Vector& vector, int digits = 4, Index maxEntries = 6);
/// The fewest significant digits, from `least` on, in which two numbers differ.
[[nodiscard]] int digitsToTellApart(double left, double right, int least = 4);
/// For TeX: 3.2e-5 becomes 3.2·10^{-5}, in each entry.
[[nodiscard]] std::string withPowersOfTen(const std::string& numbers);
/// "1 iteration", "2 iterations".
[[nodiscard]] std::string formatCount(Index count, std::string_view noun);
/// "λ" with the number of a constraint as a subscript.
[[nodiscard]] std::string withSubscript(const std::string& letter, Index constraint);
/// A finite number that fills the whole text.
[[nodiscard]] std::optional<double> parseNumber(std::string_view text);

} // namespace innerpath
