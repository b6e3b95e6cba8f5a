#pragma once

#include "core/analysis/cursor.h"
#include "core/run/notation.h"

namespace innerpath {

/// A line of a short document, for the window, the terminal, LaTeX and PDF alike.
struct SheetLine {
    /// Prose is a lesson's text, whose markup only the window and PDF draw.
    enum class Kind : std::uint8_t { Title, Heading, Words, Prose, Aside, Formula, Picture };

    Kind kind = Kind::Words;
    std::string text;                         ///< plain; for a formula, in the typesetter's subset of TeX
    std::optional<bool> holds = std::nullopt; ///< of a condition that was checked
    Cursor place = {};                        ///< of a picture

    bool operator==(const SheetLine&) const = default;
};

using Sheet = std::vector<SheetLine>;

/// Without the pictures.
[[nodiscard]] std::string sheetAsText(const Sheet& sheet);
/// A fragment that needs amsmath and amssymb. Picture n, from 1, is the file `pictureStem`-n.pdf, and needs graphicx.
[[nodiscard]] std::string sheetAsLatex(const Sheet& sheet, const std::string& pictureStem = {});
/// The same as a whole document.
[[nodiscard]] std::string sheetAsLatexDocument(const Sheet& sheet, const std::string& pictureStem = {});

/// "where …", with the definitions and the parameters' values. Empty if there are none.
[[nodiscard]] Sheet definitionsOf(const Problem& problem);
/// "minimize …", "subject to …" and the definitions, a formula each. Long lists are cut short.
[[nodiscard]] Sheet statementOf(const Problem& problem);

} // namespace innerpath
