#pragma once

#include "core/language/token.h"

#include <map>

namespace innerpath {

/// Writes out sums, products and families of constraints over their running indices. The end of a range may be a
/// name that the text sets to a whole number; `parameters` replaces such values. Throws InputError.
[[nodiscard]] std::vector<Token> writeOutRanges(const std::vector<Token>& tokens,
                                                const std::map<std::string, double>& parameters);

} // namespace innerpath
