#pragma once

#include "core/language/index_range.h"

#include <optional>

// Finds the notations that repeat a formula over a running index, and how far each reaches.
namespace innerpath {

/// A formula and the ranges that it is repeated over.
struct Binder {
    std::vector<IndexRange> ranges;
    Tokens body;
    std::size_t length = 0; ///< of the whole notation
};

/// The length of the first statement, without what ends it.
[[nodiscard]] std::size_t lengthOfStatement(Tokens tokens);

/// A leading \sum_{i=1}^n …, sum{i in 1..n} … or sum(… for i in range(n)); also with prod. Throws InputError.
/// `isWithinBars` tells whether a bar after the term closes an absolute value.
[[nodiscard]] std::optional<Binder> leadingSum(Tokens tokens, bool isWithinBars);

/// Leading constraints with a range after them, as in "x_i >= 0, i = 1, …, n".
[[nodiscard]] std::optional<Binder> trailingRange(Tokens statement);

/// Splits at commas, and gives each name of a list such as "x_i, y_j >= 0" the relation.
[[nodiscard]] std::vector<std::vector<Token>> singleConstraints(Tokens tokens);

/// AMPL's "name{i in 1..n} …", where the body follows the braces. A range without an index is given one.
[[nodiscard]] std::optional<Binder> indexedDeclaration(Tokens statement);

} // namespace innerpath
