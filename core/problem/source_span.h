#pragma once

namespace innerpath {

/// A stretch of the user's text, counted in Unicode characters.
struct SourceSpan {
    int offset = 0;
    int length = 0;
    int line = 1;   ///< of its first character, from 1
    int column = 1; ///< of its first character, from 1

    [[nodiscard]] int end() const { return offset + length; }
    [[nodiscard]] bool contains(int position) const { return offset <= position && position < end(); }
    /// From the start of this span to the end of a later one.
    [[nodiscard]] SourceSpan through(const SourceSpan& last) const {
        return {offset, last.end() > end() ? last.end() - offset : length, line, column};
    }
    bool operator==(const SourceSpan&) const = default;
};

} // namespace innerpath
