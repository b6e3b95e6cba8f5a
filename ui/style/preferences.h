#pragma once

#include <QVariant>

namespace innerpath {

/// Remembers a setting for later starts. Where there is no room to write the settings, they all stay as they were.
void storePreference(const QString& key, const QVariant& value);

/// For the layout and the geometry of a window. Qt trusts such bytes, and damaged ones can crash it, so they are kept
/// with a checksum.
void storeWindowState(const QString& key, const QByteArray& state);
/// Empty unless it is as it was stored.
[[nodiscard]] QByteArray storedWindowState(const QString& key);

} // namespace innerpath
