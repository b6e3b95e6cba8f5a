#pragma once

#include "core/language/token.h"

namespace innerpath {

/// Rewrites the constructs of other notations that span several tokens: LaTeX's \frac, \sqrt, \text and layout,
/// transposed points, and the words of a sentence. Every token keeps the place of the characters that it came from.
[[nodiscard]] std::vector<Token> rewriteDialects(const std::vector<Token>& tokens);

/// Whether x[0] or x(1) starts at this token.
[[nodiscard]] bool hasIndexAt(Tokens tokens, std::size_t name);

/// Makes x[0] and x[1,2] one name each; x(1) too, unless x is also used in some other way.
[[nodiscard]] std::vector<Token> mergeIndices(Tokens tokens);

} // namespace innerpath
