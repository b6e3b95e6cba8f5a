#include "ui/style/preferences.h"

#include <QFileInfo>
#include <QSettings>
#include <QTemporaryFile>

namespace innerpath {
namespace {

/// QSettings rewrites its file through QSaveFile, which before Qt 6.8.2 leaves it cut short on a full disk.
bool hasRoomToRewrite(const QFileInfo& file) {
    constexpr qint64 roomForOneValue = 1 << 15;
    const QByteArray filler(file.size() + roomForOneValue, ' ');
    QTemporaryFile probe(file.filePath());
    return probe.open() && probe.write(filler) == filler.size() && probe.flush();
}

} // namespace

void storePreference(const QString& key, const QVariant& value) {
    QSettings settings;
    if (const QFileInfo file(settings.fileName()); !file.isFile() || hasRoomToRewrite(file)) {
        settings.setValue(key, value);
    }
}

} // namespace innerpath
