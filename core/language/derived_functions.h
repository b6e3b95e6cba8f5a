#pragma once

#include "core/language/term.h"

#include <optional>

namespace innerpath {

/// For a function that is written out with the built-in ones, such as log2, sec or hypot: how many arguments it takes.
/// These names are not reserved, so a text may use them for its own variables and functions.
[[nodiscard]] std::optional<std::size_t> derivedArity(std::string_view name);

[[nodiscard]] Term callDerived(Graph& graph, std::string_view name, std::span<const Term> arguments);

} // namespace innerpath
