#pragma once

#include <QVariant>

namespace innerpath {

/// Remembers a setting for later starts. Where there is no room to write the settings, they all stay as they were.
void storePreference(const QString& key, const QVariant& value);

} // namespace innerpath
