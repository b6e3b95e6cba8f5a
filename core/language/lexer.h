#pragma once

#include "core/language/token.h"

namespace innerpath {

/// Splits text into tokens, each with its place in that text. Unicode, Python, MATLAB and LaTeX spellings of one
/// symbol give one token. Never fails: what cannot be read becomes an Invalid token.
[[nodiscard]] std::vector<Token> tokenize(std::u32string_view text);

} // namespace innerpath
