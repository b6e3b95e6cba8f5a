#pragma once

#include "core/math/types.h"

#include <string>

// Numbers from a run, as a formula shows them. What is too large to write out is cut short.
namespace innerpath {

inline constexpr int digitsInFormula = 4;

/// Wraps text that is made of numbers.
[[nodiscard]] std::string texValue(const std::string& numbers);
[[nodiscard]] std::string texNumber(double value, int digits = digitsInFormula);
[[nodiscard]] std::string texVector(const Vector& vector);
[[nodiscard]] std::string texMatrix(const Matrix& matrix);
/// "{1, 3}". Formulas show constraints by number, so that the user's text is never read as markup.
[[nodiscard]] std::string texConstraints(const IndexList& constraints);

} // namespace innerpath
