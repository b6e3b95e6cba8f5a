#pragma once

#include "core/io/file_error.h"
#include "core/math/types.h"

#include <string_view>

namespace innerpath {

/// The items of an .nl file, text or binary. Every function throws FileError with the place of any damage.
class NlScanner {
public:
    explicit NlScanner(std::string_view bytes) : m_bytes(bytes) {}

    /// After the header, which is always text. Its first letter, b, z or h, gives the widths of whole numbers.
    void beginBinary(char kind, bool isBigEndian);
    [[nodiscard]] bool isAtEnd() const;

    /// In text, moves on to the next line.
    void beginRecord();
    /// Begins a record, and returns the letter or digit that it opens with.
    char key();
    /// In text, whether the line has another item.
    [[nodiscard]] bool hasItem() const;
    /// From 0 up to, but without, the limit.
    Index index(Index limit, std::string_view what);
    /// Of items that follow, so no more than the bytes that are left.
    Index count(std::string_view what);
    Index whole() { return wholeOf(m_wholeBytes); }
    Index operatorCode() { return wholeOf(m_operatorBytes); }
    Index wholeOf(std::size_t bytesIfBinary);
    /// May be infinite.
    double real();
    std::string name();
    /// What follows the key h.
    void skipString();

    [[nodiscard]] FileError damage(const std::string& what) const;

private:
    std::string_view item();
    std::uint64_t binary(std::size_t size);

    std::string_view m_bytes;
    std::size_t m_position = 0;
    std::string_view m_rest; ///< of the text's line, without its comment
    int m_line = 0;
    bool m_isBinary = false;
    bool m_isBigEndian = false;
    std::size_t m_wholeBytes = 4;
    std::size_t m_operatorBytes = 4;
};

} // namespace innerpath
