#pragma once

#include "core/run/run.h"

namespace innerpath::quasi_newton {

/// The names under which each iteration records w and G, for measureConvergence().
namespace names {
inline constexpr const char* t = "t";
inline constexpr const char* y = "y";
inline constexpr const char* z = "z";
inline constexpr const char* matrix = "g";
} // namespace names

/// eₖ = ‖wₖ − w*‖ with the Dennis–Moré measure (3.15), the projected one (4.23) and ‖Gₖ − H*‖.
[[nodiscard]] std::optional<ConvergenceMeasures> measureConvergence(const Run& run);

} // namespace innerpath::quasi_newton
