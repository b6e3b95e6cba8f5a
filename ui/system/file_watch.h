#pragma once

#include <QFileSystemWatcher>
#include <QTimer>

#include <functional>

namespace innerpath {

/// Calls a function soon after one of some files may have been changed, replaced, deleted or made again.
class FileWatch {
public:
    explicit FileWatch(std::function<void()> check);

    /// These and no others.
    void watch(const QStringList& paths);
    /// As if a file had changed.
    void checkSoon();

private:
    void renew();

    QStringList m_paths;
    QFileSystemWatcher m_watcher;
    QTimer m_pause;
};

} // namespace innerpath
