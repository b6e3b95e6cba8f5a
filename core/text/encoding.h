#pragma once

#include <string>
#include <string_view>

namespace innerpath {

/// A file's bytes as UTF-8 with LF line ends. Reads UTF-8, UTF-16 and UTF-32, with or without a byte-order mark;
/// bytes that are none of these are taken as Windows-1252.
[[nodiscard]] std::string decodeText(std::string_view bytes);

/// Bytes that are not UTF-8 become U+FFFD.
[[nodiscard]] std::u32string fromUtf8(std::string_view text);
[[nodiscard]] std::string toUtf8(std::u32string_view text);

template <typename Character>
constexpr bool isDigit(Character character) {
    return character >= '0' && character <= '9';
}

template <typename Character>
constexpr bool isAsciiLetter(Character character) {
    return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
}

} // namespace innerpath
