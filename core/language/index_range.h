#pragma once

#include "core/language/token.h"

namespace innerpath {

/// A running index and the values that it takes, as typed.
struct IndexRange {
    enum class Form {
        Listed,  ///< 1, 2, 4
        Through, ///< 1..n, 1:n, 1 ≤ i ≤ n, or 1, 3, …, n; the last value is the end
        Below,   ///< Python's range(n) and range(1, n)
        Entries, ///< "for all i": the indices that the variables have
    };

    Token index;
    Form form = Form::Entries;
    std::vector<Tokens> values;
};

/// The words that may lead a range.
inline constexpr std::string_view rangeLeaders = "for all each every forall";

/// Reads "i = 1, …, n", "i, j in 1..3", "for all i" and lists of such. Empty if the tokens are anything else.
[[nodiscard]] std::vector<IndexRange> readIndexRanges(Tokens tokens);

} // namespace innerpath
