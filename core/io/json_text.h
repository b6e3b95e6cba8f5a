#pragma once

#include <nlohmann/json.hpp>

namespace innerpath {

using Json = nlohmann::ordered_json;

/// Whether a text is JSON of ours rather than a problem or a table: an object whose first key is quoted.
[[nodiscard]] bool looksLikeJson(std::string_view text);
/// Throws FileError with the line and column of any damage.
[[nodiscard]] Json parseJson(std::string_view text);

} // namespace innerpath
