#pragma once

#include <cstdint>
#include <string>
#include <vector>

// The markup of a lesson's text. It needs no switch, so whatever is not clearly markup stays as it was typed.
namespace innerpath {

struct ProseSpan {
    std::string text; ///< of a formula, in the typesetter's subset of TeX
    bool isFormula = false;
    bool isItalic = false;
    bool isBold = false;

    bool operator==(const ProseSpan&) const = default;
};

/// A paragraph or an item of a list. It has no spans for a blank line.
struct ProseBlock {
    std::string marker; ///< of an item: a bullet, or a number with its dot
    std::vector<ProseSpan> spans;

    bool operator==(const ProseBlock&) const = default;
};

/// Adds a line of a file to a text in which each block is one line.
void appendToProse(std::string& prose, std::string_view line);

[[nodiscard]] std::vector<ProseBlock> readProse(std::string_view prose);

} // namespace innerpath
