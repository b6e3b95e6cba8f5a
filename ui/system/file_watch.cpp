#include "ui/system/file_watch.h"

#include <QFileInfo>
#include <QGuiApplication>

namespace innerpath {

FileWatch::FileWatch(std::function<void()> check) {
    m_pause.setSingleShot(true);
    m_pause.setInterval(150); // other programs save in several steps
    QObject::connect(&m_watcher, &QFileSystemWatcher::fileChanged, &m_pause, [this] { checkSoon(); });
    QObject::connect(&m_watcher, &QFileSystemWatcher::directoryChanged, &m_pause, [this] { checkSoon(); });
    // Network drives report no changes, nor does a folder that was removed and made again.
    QObject::connect(qGuiApp, &QGuiApplication::applicationStateChanged, &m_pause, [this] { checkSoon(); });
    QObject::connect(&m_pause, &QTimer::timeout, &m_pause, [this, check = std::move(check)] {
        if (!m_paths.isEmpty()) {
            renew();
            check();
        }
    });
}

void FileWatch::watch(const QStringList& paths) {
    if (std::exchange(m_paths, paths) == paths) {
        return;
    }
    if (const QStringList watched = m_watcher.files() + m_watcher.directories(); !watched.isEmpty()) {
        m_watcher.removePaths(watched);
    }
    renew();
}

/// A program that writes all the time must not put the check off for ever, so a running pause is left alone.
void FileWatch::checkSoon() {
    if (!m_pause.isActive()) {
        m_pause.start();
    }
}

/// A file that is replaced loses its watch, so its folder is watched too.
void FileWatch::renew() {
    for (const QString& file : m_paths) {
        for (const QString& path : {file, QFileInfo(file).path()}) {
            if (QFileInfo::exists(path) && !(m_watcher.files() + m_watcher.directories()).contains(path)) {
                m_watcher.addPath(path);
            }
        }
    }
}

} // namespace innerpath
