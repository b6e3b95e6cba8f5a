#pragma once

#include <string>
#include <string_view>

// For pdflatex, with no package but amsmath and amssymb.
namespace innerpath {

/// Any text as LaTeX text. A character that pdflatex lacks is shown by its code point.
[[nodiscard]] std::string textAsLatex(std::string_view text);

/// A formula in the typesetter's subset of TeX, as LaTeX mathematics that may be broken at its operators and commas.
[[nodiscard]] std::string formulaAsLatex(std::string_view tex);
/// The same formula in plain characters.
[[nodiscard]] std::string formulaAsText(std::string_view tex);

} // namespace innerpath
