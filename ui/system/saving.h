#pragma once

#include "core/session/state.h"

#include <QString>

// The user's own file, as a session sees it.
namespace innerpath {

/// The file as it is now. If that is the version which is known, it is not parsed again.
[[nodiscard]] session::FileVersion lookAt(const QString& path, const session::FileVersion& known = {});

/// A scene if the name ends in .innerpath, else the problem's text. Throws FileError unless a file of this name and
/// these bytes would open again.
[[nodiscard]] std::string bytesToSave(const Scene& scene, const QString& path);

} // namespace innerpath
