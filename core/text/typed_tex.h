#pragma once

#include <optional>
#include <string>

namespace innerpath {

/// A formula that a person typed in TeX, in the typesetter's subset. Nothing if that cannot draw all of it.
[[nodiscard]] std::optional<std::string> readTypedTex(std::string_view tex);

} // namespace innerpath
