#pragma once

#include "core/scene/scene.h"

namespace innerpath {

/// Readable JSON with every option's value, so that a later change of a default does not change the scene.
[[nodiscard]] std::string writeScene(const Scene& scene);

/// Throws FileError, which names the field at fault.
[[nodiscard]] Scene readScene(std::string_view text);
[[nodiscard]] bool isSceneText(std::string_view text);

} // namespace innerpath
