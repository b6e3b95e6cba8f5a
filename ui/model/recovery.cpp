#include "ui/model/recovery.h"

#include "core/io/scene_file.h"
#include "ui/system/files.h"
#include "ui/system/saving.h"

#include <QDir>
#include <QStandardPaths>
#include <QUuid>

namespace innerpath {
namespace {

/// Beside a copy: the fingerprint of its file in the first line, and then that file's path.
QString originOf(const QString& path) {
    return path + ".origin";
}

QString sceneBeside(const QString& path) {
    return path + ".innerpath";
}

std::unique_ptr<QLockFile> lockOf(const QString& path) {
    std::unique_ptr<QLockFile> lock = std::make_unique<QLockFile>(path + ".lock");
    lock->setStaleLockTime(0); // stale only once its process is gone
    return lock->tryLock(0) ? std::move(lock) : nullptr;
}

session::Draft readCopy(const QString& path) {
    const std::string origin = QFileInfo::exists(originOf(path)) ? readBytes(originOf(path)) : "";
    const std::size_t lineEnd = origin.find('\n');
    return {readTextFile(path), lineEnd == std::string::npos ? "" : origin.substr(lineEnd + 1),
            origin.substr(0, lineEnd), session::Draft::Source::EarlierRun, lookAt(sceneBeside(path)).scene};
}

void removeCopy(const QString& path) {
    QFile::remove(path);
    QFile::remove(originOf(path));
    QFile::remove(sceneBeside(path));
}

void writeCopy(const QString& path, const session::Draft& draft) {
    try {
        if (!draft.path.empty()) {
            writeFile(originOf(path), draft.base + "\n" + draft.path);
        }
        if (draft.scene) {
            writeFile(sceneBeside(path), writeScene(*draft.scene));
        }
        writeFile(path, draft.text);
    } catch (const FileError&) {
        removeCopy(path);
        throw;
    }
}

/// Who has set a draft aside is not on disk.
bool hasSameCopy(const session::Draft& one, const session::Draft& other) {
    return one.text == other.text && one.path == other.path && one.base == other.base && one.scene == other.scene;
}

} // namespace

QString Recovery::folder() {
    return QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery";
}

std::vector<session::Draft> Recovery::adoptOrphans() {
    std::vector<session::Draft> drafts;
    for (const QFileInfo& file :
         QDir(folder()).entryInfoList({"*.nlp"}, QDir::Files | QDir::Readable, QDir::Time | QDir::Reversed)) {
        try {
            if (std::unique_ptr<QLockFile> lock = lockOf(file.filePath())) {
                drafts.push_back(readCopy(file.filePath()));
                m_copies.push_back({drafts.back(), file.filePath(), std::move(lock)});
            }
        } catch (const FileError&) {
            continue; // it stays, and the others may still be readable
        }
    }
    return drafts;
}

void Recovery::keep(const std::vector<session::Draft>& drafts) {
    for (const session::Draft& draft : drafts) {
        if (std::ranges::none_of(m_copies, [&draft](const Copy& copy) { return hasSameCopy(copy.draft, draft); })) {
            QDir(folder()).mkpath(".");
            const QString path = QDir(folder()).filePath(QUuid::createUuid().toString(QUuid::Id128) + ".nlp");
            std::unique_ptr<QLockFile> lock = lockOf(path);
            writeCopy(path, draft);
            m_copies.push_back({draft, path, std::move(lock)});
        }
    }
    std::erase_if(m_copies, [&drafts](const Copy& copy) {
        const bool isNeeded = std::ranges::any_of(
            drafts, [&copy](const session::Draft& draft) { return hasSameCopy(copy.draft, draft); });
        if (!isNeeded) {
            removeCopy(copy.path);
        }
        return !isNeeded;
    });
}

} // namespace innerpath
