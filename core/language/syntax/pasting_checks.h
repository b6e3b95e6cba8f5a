#pragma once

#include "core/language/syntax/vocabulary.h"

// Texts that can be read, but most likely mean something else, as far as their tokens show. Each function throws
// InputError or adds warnings.
namespace innerpath {

/// A list's dashes and numbers, a × for an x, a power or a subscript that has lost its place, and a comma in a number.
void checkPastedSigns(const std::vector<Sentence>& sentences, const Vocabulary& vocabulary, std::u32string_view text,
                      std::vector<Diagnostic>& warnings);

/// A name that only ever follows a number, as in "= 30 cm", would be a variable.
void checkUnits(const std::vector<Sentence>& sentences, const Vocabulary& vocabulary,
                std::vector<Diagnostic>& warnings);

} // namespace innerpath
