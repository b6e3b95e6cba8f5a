#pragma once

#include "ui/model/workbench.h"
#include "ui/system/file_watch.h"

namespace innerpath {

/// Imports another solver's log, and again whenever that program rewrites it or appends to it.
class LogFollower : public QObject {
public:
    LogFollower(QObject& owner, Workbench& workbench);

    /// A failure is a notice. It follows the file for as long as its run is shown.
    void open(const QString& path);
    void stop();

private:
    void reload();
    void read(const QString& path, bool isUpdate);

    Workbench& m_workbench;
    QString m_path;
    QString m_complaint; ///< that is on show
    FileWatch m_watch{[this] { reload(); }};
    LatestJob m_job{this};
};

} // namespace innerpath
