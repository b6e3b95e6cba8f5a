#include "core/text/numbers.h"

#include "core/text/encoding.h"

#include <array>
#include <charconv>
#include <cmath>

#ifdef __cpp_lib_to_chars
namespace decimal = std;
#else // older versions of libc++ read only integers
#include <fast_float/fast_float.h>
namespace decimal = fast_float;
#endif

namespace innerpath {
namespace {

/// 1e+05 becomes 1e5, and 1e-05 becomes 1e-5.
std::string withShortExponent(std::string text) {
    std::size_t position = text.find('e');
    if (position == std::string::npos) {
        return text;
    }
    ++position;
    if (text[position] == '+') {
        text.erase(position, 1);
    } else {
        ++position;
    }
    if (text[position] == '0') {
        text.erase(position, 1);
    }
    return text;
}

template <typename Format>
std::string formatEntries(const Vector& vector, Index maxEntries, const Format& format) {
    std::string text = "(";
    for (Index i = 0; i < std::min(vector.size(), maxEntries); ++i) {
        text += (i == 0 ? "" : ", ") + format(vector[i]);
    }
    return text + (vector.size() > maxEntries ? ", …)" : ")");
}

} // namespace

std::string formatNumber(double value, int digits) {
    if (std::isnan(value)) {
        return "undefined";
    }
    if (std::isinf(value)) {
        return value > 0 ? "∞" : "-∞";
    }
    if (value == 0.0) {
        return "0";
    }
    if (std::abs(value) >= 1.0 && std::abs(value) < 1e6) {
        digits = std::max(digits, 1 + static_cast<int>(std::log10(std::abs(value) + 0.5)));
    }
    std::array<char, 64> buffer{};
    const std::to_chars_result result =
        std::to_chars(buffer.data(), buffer.data() + buffer.size(), value, std::chars_format::general, digits);
    return withShortExponent({buffer.data(), result.ptr});
}

std::string formatExact(double value) {
    if (!std::isfinite(value)) {
        return formatNumber(value);
    }
    std::array<char, 64> buffer{};
    const std::to_chars_result result = std::to_chars(buffer.data(), buffer.data() + buffer.size(), value);
    return withShortExponent({buffer.data(), result.ptr});
}

std::string formatCoordinate(double value, int digits) {
    // Beside an offset such as a map coordinate, what matters may lie in the last whole digits.
    const double size = std::abs(value);
    const int whole = size >= 1.0 && size < 1e10 ? 1 + static_cast<int>(std::log10(size + 0.5)) : 0;
    return formatNumber(value, std::max(digits, std::min(whole + 2, 10)));
}

std::string formatPoint(const Vector& point, int digits) {
    constexpr Index maxEntries = 10;
    return formatEntries(point, maxEntries, [digits](double value) { return formatCoordinate(value, digits); });
}

std::string formatVector(const Vector& vector, int digits, Index maxEntries) {
    return formatEntries(vector, maxEntries, [digits](double value) { return formatNumber(value, digits); });
}

int digitsToTellApart(double left, double right, int least) {
    int digits = least;
    while (left != right && digits < 17 && formatNumber(left, digits) == formatNumber(right, digits)) {
        ++digits;
    }
    return digits;
}

std::string withPowersOfTen(const std::string& numbers) {
    std::string result;
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        if (numbers[i] != 'e' || i == 0 || numbers[i - 1] < '0' || numbers[i - 1] > '9') {
            result += numbers[i];
            continue;
        }
        const std::size_t end = std::min(numbers.find_first_not_of("-0123456789", i + 1), numbers.size());
        result += "·10^{" + numbers.substr(i + 1, end - i - 1) + "}";
        i = end - 1;
    }
    return result;
}

std::string withSubscript(const std::string& letter, Index constraint) {
    std::u32string digits = fromUtf8(std::to_string(constraint + 1));
    for (char32_t& digit : digits) {
        digit += U'₀' - U'0';
    }
    return letter + toUtf8(digits);
}

std::string formatCount(Index count, std::string_view noun) {
    return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

std::optional<double> parseNumber(std::string_view text) {
    if (text.starts_with('+') && !text.starts_with("+-")) {
        text.remove_prefix(1);
    }
    double value = 0.0;
    const char* const end = text.data() + text.size();
    const decimal::from_chars_result result = decimal::from_chars(text.data(), end, value);
    const bool hasUnderflowed = value == 0.0 && text.find_first_of("123456789") < text.find_first_of("eE");
    if (result.ec != std::errc() || result.ptr != end || !std::isfinite(value) || hasUnderflowed) {
        return std::nullopt;
    }
    return value;
}

} // namespace innerpath
