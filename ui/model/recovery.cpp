#include "ui/model/recovery.h"

#include "ui/system/files.h"

#include <QDir>
#include <QStandardPaths>
#include <QUuid>

namespace innerpath {
namespace {

QDir recoveryFolder() {
    return {QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery"};
}

std::unique_ptr<QLockFile> lockOf(const QString& path) {
    std::unique_ptr<QLockFile> lock = std::make_unique<QLockFile>(path + ".lock");
    lock->setStaleLockTime(0); // stale only once its process is gone
    return lock->tryLock(0) ? std::move(lock) : nullptr;
}

} // namespace

Recovery::Recovery() : m_path(recoveryFolder().filePath(QUuid::createUuid().toString(QUuid::Id128) + ".nlp")) {}

Recovery::~Recovery() {
    forget();
}

void Recovery::keep(const std::string& text) {
    if (!m_lock) {
        recoveryFolder().mkpath(".");
        m_lock = lockOf(m_path);
    }
    writeFile(m_path, text);
}

void Recovery::forget() {
    QFile::remove(m_path);
    m_lock.reset();
}

std::optional<Recovery::Orphan> Recovery::findOrphan() {
    for (const QFileInfo& file : recoveryFolder().entryInfoList({"*.nlp"}, QDir::Files | QDir::Readable, QDir::Time)) {
        try {
            if (lockOf(file.filePath())) {
                return Orphan{file.filePath(), readTextFile(file.filePath())};
            }
        } catch (const FileError&) {
            continue; // an older copy may still be readable
        }
    }
    return std::nullopt;
}

} // namespace innerpath
