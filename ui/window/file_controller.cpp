#include "ui/window/file_controller.h"

#include "core/io/scene_file.h"
#include "core/text/strings.h"
#include "ui/style/controls.h"
#include "ui/style/preferences.h"
#include "ui/system/files.h"

#include <QFileDialog>
#include <QMessageBox>
#include <QSettings>

namespace innerpath {
namespace {

bool isScenePath(const QString& path) {
    return path.endsWith(".innerpath", Qt::CaseInsensitive);
}

void remember(const QString& path) {
    constexpr qsizetype mostRecent = 8;
    QStringList recent = FileController::recentFiles();
    recent.removeAll(path);
    recent.prepend(path);
    storePreference("recent", recent.mid(0, mostRecent));
}

Notice failure(const FileError& error, const QString& path, const QString& consequence = {}) {
    return {toQt(error.located(QFileInfo(path).fileName().toStdString())) + consequence, Notice::Tone::Bad};
}

} // namespace

FileController::FileController(QWidget& window, Workbench& workbench)
    : m_window(window), m_workbench(workbench), m_logs(window, workbench) {
    // Other editors save in several steps, often by replacing the file, so its folder is watched too.
    m_watchPause.setSingleShot(true);
    m_watchPause.setInterval(150);
    connect(&m_watcher, &QFileSystemWatcher::fileChanged, &m_watchPause, qOverload<>(&QTimer::start));
    connect(&m_watcher, &QFileSystemWatcher::directoryChanged, &m_watchPause, qOverload<>(&QTimer::start));
    connect(&m_watchPause, &QTimer::timeout, this, &FileController::checkFile);
    m_copyPause.setSingleShot(true);
    m_copyPause.setInterval(300);
    connect(&m_copyPause, &QTimer::timeout, this, &FileController::keepCopy);
    const auto noteChange = [this] {
        m_window.setWindowModified(hasUnsavedWork());
        if (!m_copyPause.isActive()) {
            m_copyPause.start();
        }
    };
    connect(&workbench.document(), &Document::textEdited, this, noteChange);
    connect(&workbench.document(), &Document::configurationChanged, this, noteChange);
    setPath({});
}

QStringList FileController::recentFiles() {
    return QSettings().value("recent").toStringList();
}

QString FileController::lastOpened() {
    const QString last = QSettings().value("last").toString();
    return QFileInfo(last).isFile() || findBuiltIn(last) != nullptr ? last : QString();
}

/// In an example, a dragged start is not worth a question; in the user's own file it is.
bool FileController::hasUnsavedWork() const {
    const Scene& scene = m_workbench.document().scene();
    if (m_path.isEmpty()) {
        return m_workbench.document().hasTyping() && scene.text != m_savedScene.text && !trimmed(scene.text).empty();
    }
    return scene.text != m_savedScene.text || (isScenePath(m_path) && scene.runs != m_savedScene.runs);
}

bool FileController::keepCopy() {
    try {
        hasUnsavedWork() ? m_recovery.keep(m_workbench.document().scene().text) : m_recovery.forget();
        return true;
    } catch (const FileError& error) {
        m_workbench.notify({"No safety copy of your text is being kept: it " + QString::fromUtf8(error.what()),
                            Notice::Tone::Warning});
        return false;
    }
}

bool FileController::offerRecovery() {
    const std::optional<Recovery::Orphan> orphan = Recovery::findOrphan();
    if (!orphan) {
        return false;
    }
    const auto restore = [this, orphan = *orphan] {
        if (showScene({})) {
            m_workbench.document().replaceText(orphan.text);
            if (keepCopy()) {
                QFile::remove(orphan.path);
            }
        }
    };
    const auto discard = [this, path = orphan->path] {
        QFile::remove(path);
        offerRecovery();
    };
    m_workbench.notify(
        {"Innerpath ended with text that was not saved: " + toQt(inQuotes(split(trimmed(orphan->text), '\n').front())),
         Notice::Tone::Warning,
         {{"Restore", restore}, {"Discard", discard}}});
    return true;
}

bool FileController::mayDiscard() {
    if (!hasUnsavedWork()) {
        return true;
    }
    const QMessageBox::StandardButton answer =
        QMessageBox::warning(&m_window, "Innerpath", "Your changes have not been saved. Save them first?",
                             QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, QMessageBox::Save);
    return answer == QMessageBox::Discard || (answer == QMessageBox::Save && save());
}

void FileController::setPath(const QString& path) {
    m_path = path;
    if (const QStringList watched = m_watcher.files() + m_watcher.directories(); !watched.isEmpty()) {
        m_watcher.removePaths(watched);
    }
    if (!path.isEmpty()) {
        m_watcher.addPaths({path, QFileInfo(path).path()});
        remember(path);
        storePreference("last", path);
    }
    m_window.setWindowTitle(path.isEmpty() ? "Innerpath[*]" : QFileInfo(path).fileName() + "[*] – Innerpath");
    m_window.setWindowModified(false);
}

void FileController::adopt(const Scene& scene, const QString& path) {
    // Comparisons are made too casually to be worth a question, but too slowly to be lost.
    const Scene earlier = m_workbench.snapshot();
    const bool losesRuns = earlier.runs.size() > 1 && earlier.runs != m_savedScene.runs && !m_isLessonScene;
    m_workbench.notify(losesRuns ? Notice{"The pinned runs of the last problem were not saved.",
                                          Notice::Tone::Neutral,
                                          {{"Go back to them", [this, earlier] { showScene(earlier); }}}}
                                 : Notice());
    m_logs.stop();
    m_workbench.document().load(scene);
    m_savedScene = m_workbench.document().scene();
    m_isLessonScene = false;
    m_recovery.forget();
    setPath(path);
}

bool FileController::showScene(const Scene& scene) {
    const bool proceeds = mayDiscard();
    if (proceeds) {
        adopt(scene, {});
    }
    return proceeds;
}

bool FileController::showLessonScene(const Scene& scene) {
    if (m_isLessonScene && hasUnsavedWork()) {
        const std::string typed = m_workbench.document().scene().text;
        adopt(scene, {});
        m_workbench.notify({"The lesson has replaced the text that you edited.",
                            Notice::Tone::Neutral,
                            {{"Bring it back", [this, typed] { m_workbench.document().replaceText(typed); }}}});
    } else if (!showScene(scene)) {
        return false;
    }
    m_isLessonScene = true;
    return true;
}

void FileController::open(const QString& pathOrName) {
    const QFileInfo file(pathOrName);
    const QString ending = file.suffix().toLower();
    SceneOrigin origin;
    try {
        if (ending == "lesson") {
            emit lessonLoaded(loadLesson(pathOrName), pathOrName);
        } else if (ending == "csv" || ending == "tsv" || ending == "dat" || ending == "log" ||
                   (ending == "json" && readTextFile(pathOrName).find("\"trace\"") != std::string::npos)) {
            openIterates(pathOrName);
        } else if (const Scene scene = loadScene(pathOrName, &origin); mayDiscard()) {
            m_diskText = file.isFile() ? readTextFile(pathOrName) : "";
            // Saving a problem's text over a model, or over a scene with another ending, would lose that.
            const bool isSaveable =
                file.isFile() && !origin.isConverted && isSceneText(m_diskText) == isScenePath(pathOrName);
            adopt(scene, isSaveable ? file.absoluteFilePath() : QString());
            if (!origin.remarks.empty()) {
                m_workbench.notify({file.fileName() + ": " + toQt(join(origin.remarks, " ")), Notice::Tone::Warning});
            }
            if (m_path.isEmpty() && pathOrName != "-") {
                storePreference("last", file.isFile() ? file.absoluteFilePath() : pathOrName);
            }
        }
    } catch (const FileError& error) {
        m_workbench.notify(failure(error, pathOrName));
    }
}

QString FileController::folder() const {
    return QFileInfo(m_path.isEmpty() ? recentFiles().value(0) : m_path).path();
}

void FileController::askToOpen() {
    const QString path = QFileDialog::getOpenFileName(
        &m_window, "Open", folder(), "Problems, scenes and lessons (*.nlp *.nl *.innerpath *.lesson);;All files (*)");
    if (!path.isEmpty()) {
        open(path);
    }
}

void FileController::askForIterates() {
    const QString path = QFileDialog::getOpenFileName(
        &m_window, "Open iterates", folder(), "Iterates (*.csv *.tsv *.txt *.log *.out *.dat *.json);;All files (*)");
    if (!path.isEmpty()) {
        openIterates(path);
    }
}

bool FileController::save() {
    return m_path.isEmpty() ? saveAs(Content::Problem) : saveTo(m_path);
}

bool FileController::saveAs(Content content) {
    const bool isScene = content == Content::Scene;
    QFileDialog dialog(&m_window, isScene ? "Save the scene" : "Save the problem", folder(),
                       isScene ? "Scenes (*.innerpath)" : "Problems (*.nlp)");
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix(isScene ? "innerpath" : "nlp");
    if (dialog.exec() != QDialog::Accepted) {
        return false;
    }
    const QString path = dialog.selectedFiles().value(0);
    return saveTo(isScene && !isScenePath(path) ? path + ".innerpath" : path);
}

bool FileController::saveTo(const QString& path) {
    const Scene scene = m_workbench.snapshot();
    const std::string text = isScenePath(path) ? writeScene(scene) : scene.text;
    try {
        writeFile(path, text);
    } catch (const FileError& error) {
        m_workbench.notify(failure(error, path, QFileInfo::exists(path) ? ". The old file is unchanged." : "."));
        return false;
    }
    if (!isScenePath(path) && scene.runs != Scene().runs) {
        m_workbench.notify({"Saved the problem's text. A scene also keeps the method, its parameters and pinned runs.",
                            Notice::Tone::Neutral,
                            {{"Save a scene…", [this] { saveAs(Content::Scene); }}},
                            true});
    }
    m_savedScene.text = scene.text;
    m_savedScene.runs = isScenePath(path) ? scene.runs : m_savedScene.runs;
    m_diskText = text;
    m_isLessonScene = false;
    m_recovery.forget();
    setPath(QFileInfo(path).absoluteFilePath());
    return true;
}

void FileController::checkFile() {
    if (m_path.isEmpty() || !QFileInfo::exists(m_path)) {
        return;
    }
    if (!m_watcher.files().contains(m_path)) {
        m_watcher.addPath(m_path);
    }
    try {
        const std::string text = readTextFile(m_path);
        if (std::exchange(m_diskText, text) == text) {
            return;
        }
        const auto reload = [this, path = m_path, scene = loadScene(m_path)] {
            if (isScenePath(path)) {
                adopt(scene, path);
            } else {
                m_savedScene.text = scene.text;
                m_workbench.document().replaceText(scene.text); // undo brings the earlier text back
            }
        };
        if (hasUnsavedWork()) {
            m_workbench.notify(
                {"Another program has changed " + QFileInfo(m_path).fileName() + ", and you have unsaved changes.",
                 Notice::Tone::Warning,
                 {{"Reload", reload}, {"Keep mine", [] {}}}});
        } else {
            reload();
        }
    } catch (const FileError& error) {
        m_workbench.notify(failure(error, m_path));
    }
}

} // namespace innerpath
