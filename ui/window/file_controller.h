#pragma once

#include "core/io/lesson_file.h"
#include "ui/model/recovery.h"
#include "ui/model/workbench.h"

#include "ui/window/log_follower.h"
#include <QFileSystemWatcher>

namespace innerpath {

/// Opens and saves, and sees to it that no work is lost on the way.
class FileController : public QObject {
    Q_OBJECT

public:
    FileController(QWidget& window, Workbench& workbench);

    /// A problem, an .nl file, a scene, a lesson, a table of iterates or a built-in name. A failure is a notice.
    void open(const QString& pathOrName);
    void openIterates(const QString& path) { m_logs.open(path); }
    /// Shows a scene that has no file. False if the user would rather keep the present one.
    bool showScene(const Scene& scene);
    /// The same for a lesson's page. What was typed on another page is offered back rather than asked about.
    bool showLessonScene(const Scene& scene);

    enum class Content { Problem, Scene };
    bool save();
    bool saveAs(Content content);
    /// As a scene if the name ends in .innerpath, else the problem's text.
    bool saveTo(const QString& path);
    void askToOpen();
    void askForIterates();

    /// Asks about unsaved work. False if the user cancels.
    [[nodiscard]] bool mayDiscard();
    /// Offers back what an earlier run of the program left unsaved. False if there is nothing.
    bool offerRecovery();
    [[nodiscard]] static QStringList recentFiles();
    /// The problem, scene or example that was last opened or saved. Empty if it is gone.
    [[nodiscard]] static QString lastOpened();

signals:
    void lessonLoaded(const innerpath::Lesson& lesson, const QString& path);

private:
    void adopt(const Scene& scene, const QString& path);
    void setPath(const QString& path);
    void checkFile();
    /// False if the copy of unsaved text could not be written.
    bool keepCopy();
    [[nodiscard]] bool hasUnsavedWork() const;
    [[nodiscard]] QString folder() const;

    QWidget& m_window;
    Workbench& m_workbench;
    QString m_path;
    Scene m_savedScene;
    std::string m_diskText; ///< as last read or written, to tell our own saves from another program's
    bool m_isLessonScene = false;
    QFileSystemWatcher m_watcher;
    QTimer m_watchPause;
    QTimer m_copyPause;
    Recovery m_recovery;
    LogFollower m_logs;
};

} // namespace innerpath
