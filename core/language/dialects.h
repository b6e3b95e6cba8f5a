#pragma once

#include "core/language/token.h"

namespace innerpath {

/// Rewrites the constructs of other notations that span several tokens: LaTeX's \frac, \sqrt, \text and layout, the
/// indices x[0] and x(1), and the words of a sentence. Every token keeps the place of the characters that it came from.
[[nodiscard]] std::vector<Token> rewriteDialects(const std::vector<Token>& tokens);

} // namespace innerpath
