#pragma once

#include "core/language/token.h"

#include <set>

// What the subscripts of a text show about its indices.
namespace innerpath {

/// Whether the name ends as x_ij, x_i1 and x_1j do.
[[nodiscard]] bool hasDoubleIndex(std::string_view name);

/// The names that stand as an index anywhere in the tokens, or may be meant to, as in xi.
[[nodiscard]] std::set<std::string> namesUsedAsIndices(Tokens tokens);

/// The x of each x_i, x[i] and x(i). Empty if the index also stands in some longer subscript.
[[nodiscard]] std::set<std::string> stemsIndexedBy(const std::string& index, Tokens tokens);

/// The 1 and 2 of x1 and x[2].
[[nodiscard]] std::set<double> entriesOf(const std::string& stem, Tokens tokens);

} // namespace innerpath
