#pragma once

#include "core/language/token.h"

namespace innerpath {

/// Reads a point that is written as a column, such as (1, 2)^T or [1 2]', as the plain list. Any other transpose sign
/// becomes an invalid token. A ^T that follows no list is left alone, since T may be a variable.
[[nodiscard]] std::vector<Token> withoutTransposes(Tokens tokens);

} // namespace innerpath
