#include "core/text/encoding.h"

#include <array>
#include <optional>

namespace innerpath {
namespace {

constexpr char32_t replacementCharacter = 0xFFFD;
constexpr char32_t byteOrderMark = 0xFEFF;

char32_t byteAt(std::string_view bytes, std::size_t position) {
    return static_cast<unsigned char>(bytes[position]);
}

bool isScalarValue(char32_t character) {
    return character <= 0x10FFFF && (character < 0xD800 || character > 0xDFFF);
}

/// Reads one UTF-8 sequence, or skips one byte and returns nothing.
std::optional<char32_t> takeUtf8(std::string_view bytes, std::size_t& position) {
    const char32_t lead = byteAt(bytes, position++);
    if (lead < 0x80) {
        return lead;
    }
    const std::size_t following = (lead >= 0xE0 ? 2 : 1) + (lead >= 0xF0 ? 1 : 0);
    if (lead < 0xC2 || lead > 0xF4 || position + following > bytes.size()) {
        return std::nullopt;
    }
    char32_t character = lead & (0x3FU >> following);
    for (std::size_t i = 0; i < following; ++i) {
        const char32_t next = byteAt(bytes, position + i);
        if ((next & 0xC0U) != 0x80) {
            return std::nullopt;
        }
        character = (character << 6U) | (next & 0x3FU);
    }
    constexpr std::array<char32_t, 4> least = {0, 0x80, 0x800, 0x10000};
    if (character < least[following] || !isScalarValue(character)) {
        return std::nullopt;
    }
    position += following;
    return character;
}

/// UTF-8 where the bytes are valid as such, Windows-1252 elsewhere: files that were appended to mix the two.
std::u32string fromNarrow(std::string_view bytes) {
    constexpr std::u32string_view from0x80 = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
    std::u32string text;
    for (std::size_t position = 0; position < bytes.size();) {
        const char32_t byte = byteAt(bytes, position);
        const std::optional<char32_t> character = takeUtf8(bytes, position);
        text += character ? *character : (byte < 0xA0 ? from0x80[byte - 0x80] : byte);
    }
    return text;
}

std::u32string fromWide(std::string_view bytes, std::size_t unitSize, bool bigEndian) {
    std::u32string text;
    for (std::size_t position = 0; position + unitSize <= bytes.size(); position += unitSize) {
        char32_t unit = 0;
        for (std::size_t i = 0; i < unitSize; ++i) {
            unit = (unit << 8U) | byteAt(bytes, position + (bigEndian ? i : unitSize - 1 - i));
        }
        const bool followsHighSurrogate = !text.empty() && text.back() >= 0xD800 && text.back() < 0xDC00;
        if (followsHighSurrogate && unit >= 0xDC00 && unit <= 0xDFFF) {
            text.back() = 0x10000 + ((text.back() - 0xD800) << 10U) + (unit - 0xDC00);
        } else {
            text += unit;
        }
    }
    if (bytes.size() % unitSize != 0) {
        text += replacementCharacter;
    }
    return text;
}

std::u32string fromAnyEncoding(std::string_view bytes) {
    using namespace std::string_view_literals;
    if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
        return fromWide(bytes, 4, bytes[0] == '\0');
    }
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
        return fromWide(bytes, 2, bytes[0] == '\xFE');
    }
    // Without a mark, UTF-16 shows in the zero halves of its ASCII characters.
    std::array<std::size_t, 2> zeros = {0, 0};
    for (std::size_t position = 0; position < bytes.size(); ++position) {
        zeros[position % 2] += bytes[position] == '\0' ? 1 : 0;
    }
    if (4 * std::max(zeros[0], zeros[1]) > bytes.size()) {
        return fromWide(bytes, 2, zeros[0] > zeros[1]);
    }
    return fromNarrow(bytes);
}

} // namespace

std::string decodeText(std::string_view bytes) {
    std::u32string text;
    char32_t previous = 0;
    for (const char32_t character : fromAnyEncoding(bytes)) {
        const bool endsCrLf = character == '\n' && previous == '\r';
        const bool leadingMark = character == byteOrderMark && text.empty();
        if (!endsCrLf && !leadingMark) {
            const bool breaksLine = character == '\r' || character == 0x2028 || character == 0x2029;
            text += breaksLine ? U'\n' : character;
        }
        previous = character;
    }
    return toUtf8(text);
}

std::u32string fromUtf8(std::string_view text) {
    std::u32string characters;
    for (std::size_t position = 0; position < text.size();) {
        characters += takeUtf8(text, position).value_or(replacementCharacter);
    }
    return characters;
}

std::string toUtf8(std::u32string_view text) {
    std::string bytes;
    for (const char32_t given : text) {
        const char32_t character = isScalarValue(given) ? given : replacementCharacter;
        if (character < 0x80) {
            bytes += static_cast<char>(character);
            continue;
        }
        const unsigned int following = (character >= 0x800 ? 2 : 1) + (character >= 0x10000 ? 1 : 0);
        bytes += static_cast<char>((0xFF80U >> following) | (character >> (6 * following)));
        for (unsigned int i = following; i-- > 0;) {
            bytes += static_cast<char>(0x80U | ((character >> (6 * i)) & 0x3FU));
        }
    }
    return bytes;
}

} // namespace innerpath
