#include "core/text/prose.h"

#include "core/text/strings.h"
#include "core/text/typed_tex.h"

#include <algorithm>

namespace innerpath {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

bool isAmong(char character, std::string_view set) {
    return set.find(character) != nowhere;
}

bool isAsciiDigit(char character) {
    return character >= '0' && character <= '9';
}

/// Any byte beyond ASCII counts as part of a letter.
bool isPartOfWord(char character) {
    return isAsciiDigit(character) || (character >= 'a' && character <= 'z') ||
           (character >= 'A' && character <= 'Z') || static_cast<unsigned char>(character) >= 0x80;
}

/// "-", "*" or "12.", if the line starts with it and a space.
std::string_view listMarkerOf(std::string_view line) {
    const std::string_view word = line.substr(0, line.find(' '));
    const bool isNumber = word.size() > 1 && word.size() <= 3 && word.back() == '.' &&
                          std::ranges::all_of(word.substr(0, word.size() - 1), isAsciiDigit);
    return word.size() < line.size() && (word == "-" || word == "*" || isNumber) ? word : std::string_view();
}

/// A line of the text, with the style of each byte.
class SpanReader {
public:
    explicit SpanReader(std::string_view line) : m_line(line), m_marks(line.size()) {}

    std::vector<ProseSpan> read() {
        markFormulas();
        markEmphasis("**", &Mark::isBold);
        markEmphasis("*", &Mark::isItalic);
        std::vector<ProseSpan> spans;
        for (std::size_t i = 0; i < m_line.size(); ++i) {
            const Mark& mark = m_marks[i];
            if (!mark.formula.empty()) {
                spans.push_back({mark.formula, true});
            }
            if (mark.isMarkup) {
                continue;
            }
            if (spans.empty() || spans.back().isFormula || spans.back().isItalic != mark.isItalic ||
                spans.back().isBold != mark.isBold) {
                spans.push_back({"", false, mark.isItalic, mark.isBold});
            }
            spans.back().text += m_line[i];
        }
        return spans;
    }

private:
    struct Mark {
        std::string formula = {}; ///< that starts here
        bool isMarkup = false;
        bool isItalic = false;
        bool isBold = false;
    };

    /// A space beyond either end.
    [[nodiscard]] char at(std::size_t i) const { return i < m_line.size() ? m_line[i] : ' '; }

    void set(std::size_t first, std::size_t end, bool Mark::*flag) {
        for (std::size_t i = first; i < end; ++i) {
            m_marks[i].*flag = true;
        }
    }

    /// The signs touch the formula, and no digit stands outside them. So "$5 or $10" and "5$/10$" are prices.
    void markFormulas() {
        for (std::size_t open = m_line.find('$'); open != nowhere;) {
            const std::size_t close = m_line.find('$', open + 1);
            const bool isEnclosed = close != nowhere && at(open + 1) != ' ' && at(close - 1) != ' ' &&
                                    !isAmong(at(open - 1), "$\\0123456789") && !isAmong(at(close + 1), "$0123456789");
            const std::optional<std::string> formula =
                isEnclosed ? readTypedTex(m_line.substr(open + 1, close - open - 1)) : std::nullopt;
            if (formula) {
                m_marks[open].formula = *formula;
                set(open, close + 1, &Mark::isMarkup);
            }
            open = formula ? m_line.find('$', close + 1) : close;
        }
    }

    /// The stars stand at the outer ends of words. So "x*y*z", "a * b * c" and "H* or G*" have no emphasis.
    void markEmphasis(std::string_view stars, bool Mark::*style) {
        std::size_t open = nowhere;
        for (std::size_t i = m_line.find(stars); i != nowhere; i = m_line.find(stars, i + 1)) {
            const std::size_t end = i + stars.size();
            if (m_marks[i].isMarkup) {
                continue;
            }
            if (isAmong(at(i - 1), " (\"") && (isPartOfWord(at(end)) || at(end) == '$')) {
                open = i;
            } else if (open != nowhere && !isAmong(at(i - 1), " *") && isAmong(at(end), " .,;:!?)\"")) {
                set(open, end, style);
                set(open, open + stars.size(), &Mark::isMarkup);
                set(i, end, &Mark::isMarkup);
                open = nowhere;
            }
        }
    }

    std::string_view m_line;
    std::vector<Mark> m_marks;
};

} // namespace

void appendToProse(std::string& prose, std::string_view line) {
    if (!prose.empty() && !prose.ends_with('\n')) {
        // A sentence may wrap before a minus sign or a number, so a list starts only after the end of one.
        const bool startsItem = !listMarkerOf(line).empty() &&
                                (isAmong(prose.back(), ":.?!") ||
                                 !listMarkerOf(std::string_view(prose).substr(prose.rfind('\n') + 1)).empty());
        prose += line.empty() ? "\n\n" : (startsItem ? "\n" : " ");
    }
    prose += line;
}

std::vector<ProseBlock> readProse(std::string_view prose) {
    const std::vector<std::string_view> lines = split(prose, '\n');
    const auto hasMarker = [&lines](std::size_t i) { return i < lines.size() && !listMarkerOf(lines[i]).empty(); };
    const auto isBlank = [&lines](std::size_t i) { return i < lines.size() && lines[i].empty(); };
    std::vector<ProseBlock> blocks;
    for (std::size_t i = 0; i < lines.size(); ++i) {
        const bool isInList = hasMarker(isBlank(i - 1) ? i - 2 : i - 1) || hasMarker(isBlank(i + 1) ? i + 2 : i + 1);
        const std::string_view marker = isInList ? listMarkerOf(lines[i]) : std::string_view();
        blocks.push_back({std::string(marker.size() == 1 ? "•" : marker),
                          SpanReader(trimmed(lines[i].substr(marker.size()))).read()});
    }
    return blocks;
}

} // namespace innerpath
