#pragma once

#include "core/math/types.h"

#include <string>

namespace innerpath::testing {

enum class NlEncoding : std::uint8_t { Text, Binary, ShortOperators, LongCounts }; ///< with the headers g, b, z and h

/// With d = 2a + b² and e = d·c as defined variables:
///     maximize    3c − (a − 1)² − (b − 2)² − e/10 − c²
///     subject to  1 ≤ a² + b + c ≤ 3,   exp(a) − b = −0.5,   a + b ≥ −7,   a free row,   b ≤ 9,   0 ≤ c ≤ 5
/// It starts at (0.5, 0, 0.25).
[[nodiscard]] std::string sampleNl(NlEncoding encoding = NlEncoding::Text);

/// Its objective and constraints at a point, in the order and with the signs that an import gives them.
[[nodiscard]] Vector sampleNlValues(const Vector& x);

} // namespace innerpath::testing
