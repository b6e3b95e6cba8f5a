#pragma once

#include "core/language/meaning/lengths.h"
#include "core/language/problem_reader.h"

namespace innerpath {

/// One attempt to turn the tree into a problem. Throws InputError, or ResolveAgain if the lengths have changed.
[[nodiscard]] Problem buildProblem(const Model& model, std::u32string_view text, const ParameterValues& overrides,
                                   Lengths& lengths, std::size_t& spent, std::vector<Diagnostic>& warnings);

} // namespace innerpath
