#include "ui/window/main_window.h"

#include "ui/editor/problem_panel.h"
#include "ui/panels/lesson_panel.h"
#include "ui/style/controls.h"
#include "ui/style/preferences.h"
#include "ui/system/files.h"
#include "ui/views/verdict_bar.h"
#include "ui/views/view_bar.h"
#include "ui/window/export_dialog.h"
#include "ui/window/gallery.h"
#include "ui/window/manual_window.h"
#include "ui/window/menus.h"
#include "ui/window/transport_bar.h"

#include <QMessageBox>
#include <QMimeData>
#include <QScreen>
#include <QSettings>

namespace innerpath {

MainWindow::MainWindow()
    : m_files(*this, m_workbench), m_actions(*this, m_workbench), m_stage(new Stage(m_workbench)),
      m_problem(new ProblemPanel(m_workbench)),
      m_lesson(new LessonPanel(m_workbench, [this](const Scene& scene) { return m_files.showLessonScene(scene); })),
      m_notices(named(new Banner(m_workbench.appearance(), Banner::Closing::ByUser), "Notice", Qt::NoFocus)),
      m_verdict(new VerdictBar(m_workbench)) {
    setAcceptDrops(true);
    setStyleSheet(m_workbench.theme().styleSheet());
    if (!restoreGeometry(QSettings().value("geometry").toByteArray())) {
        resize(QSize(1500, 900).boundedTo(screen()->availableSize()));
    }
    addFileActions();
    addPlaybackActions(m_actions, m_workbench);
    addRunActions(m_actions, m_workbench);
    addViewActions(m_actions, m_workbench, *m_stage);
    addWindowActions();
    const SharedMenus menus = buildMenus(*menuBar(), m_actions, m_files, m_workbench.appearance());
    m_transport = new TransportBar(m_workbench, m_actions, menus.examples, menus.lessons);
    addToolBar(m_transport);
    m_viewBar = new ViewBar(m_workbench, *m_stage, m_actions["follow"], m_actions["reset-view"], menus.show);
    setCentralWidget(new QWidget);
    QVBoxLayout* const column = makeColumn(centralWidget(), 0, 0);
    for (QWidget* const part : std::initializer_list<QWidget*>{m_verdict, m_viewBar, m_stage, m_notices}) {
        column->addWidget(part, part == m_stage ? 1 : 0);
    }
    m_docks = std::make_unique<Docks>(*this, m_workbench, m_actions, m_problem, m_lesson, *menus.panels);
    connectParts();
    m_stage->setFocus();
}

/// Widgets refer to the workbench, so they must go before it does.
MainWindow::~MainWindow() {
    m_workbench.blockSignals(true);
    m_workbench.document().blockSignals(true);
    while (QWidget* const child = findChild<QWidget*>(QString(), Qt::FindDirectChildrenOnly)) {
        delete child;
    }
}

void MainWindow::begin(const QString& pathOrName) {
    if (pathOrName.isEmpty()) {
        m_files.open(builtInProblems().front().name);
    } else {
        m_files.showScene({});
        m_files.open(pathOrName);
    }
    if (m_notices->text().isEmpty() && !m_files.offerRecovery() && pathOrName.isEmpty() &&
        !QSettings().contains("welcomed")) {
        storePreference("welcomed", true);
        m_notices->post({"New here? Drag the ring to move the start, or type your own problem.",
                         Notice::Tone::Neutral,
                         {{"Take the first lesson", [this] { m_files.open(builtInLessons().front()); }}}});
    }
}

void MainWindow::addFileActions() {
    m_actions.add("new", "&New problem", {QKeySequence::New}, [this] {
        if (m_files.showScene({})) {
            m_actions["edit-problem"]->trigger();
        }
    });
    m_actions.add("open", "&Open…", {QKeySequence::Open}, [this] { m_files.askToOpen(); });
    m_actions.add("open-iterates", "Open &iterates of another solver…", {Qt::CTRL | Qt::Key_I},
                  [this] { m_files.askForIterates(); });
    m_actions.add("save", "&Save", {QKeySequence::Save}, [this] { m_files.save(); });
    m_actions.add("save-as", "Save the problem &as…", {Qt::CTRL | Qt::SHIFT | Qt::Key_S},
                  [this] { m_files.saveAs(FileController::Content::Problem); });
    m_actions.add("save-scene", "Save the s&cene as…", {Qt::CTRL | Qt::SHIFT | Qt::Key_D},
                  [this] { m_files.saveAs(FileController::Content::Scene); });
    m_actions.add("export", "&Export…", {Qt::CTRL | Qt::Key_E}, [this] {
        m_workbench.playback().pause();
        ExportDialog(this, m_workbench).exec();
    });
    m_actions.add("copy-picture", "Copy the &picture", {Qt::CTRL | Qt::SHIFT | Qt::Key_C}, [this] {
        if (m_workbench.run()) {
            m_copying = std::make_unique<ExportTask>(pictureOf(m_workbench, {1600, 1066}), m_workbench.cursor(),
                                                     ExportFormat::Clipboard, QString());
            connect(m_copying.get(), &ExportTask::finished, this, [this](const QString& error) {
                m_workbench.notify(error.isEmpty()
                                       ? Notice{"The picture is on the clipboard.", Notice::Tone::Good, {}, true}
                                       : Notice{"The picture was not copied: " + error + ".", Notice::Tone::Bad});
            });
            m_copying->start();
        }
    });
    m_actions.add("quit", "&Quit", {Qt::CTRL | Qt::Key_Q}, [this] { close(); });
    QTextDocument& text = m_workbench.document().text();
    QAction* const undo = m_actions.add("undo", "&Undo", {QKeySequence::Undo}, [this] { m_problem->editor().undo(); });
    QAction* const redo = m_actions.add("redo", "&Redo", {QKeySequence::Redo}, [this] { m_problem->editor().redo(); });
    undo->setEnabled(false);
    redo->setEnabled(false);
    connect(&text, &QTextDocument::undoAvailable, undo, &QAction::setEnabled);
    connect(&text, &QTextDocument::redoAvailable, redo, &QAction::setEnabled);
}

void MainWindow::addWindowActions() {
    m_actions.add("edit-problem", "Go to the problem's &text", {Qt::CTRL | Qt::Key_L}, [this] {
        m_docks->bringForward("Problem");
        m_problem->editor().setFocus();
    });
    m_actions.add("present", "&Present", {Qt::Key_F5, Qt::Key_F11}, [this] { setPresenting(menuBar()->isVisible()); });
    m_actions.add("escape", "Back to the picture, or end the presentation", {Qt::Key_Escape},
                  [this] { menuBar()->isVisible() ? m_stage->setFocus() : setPresenting(false); });
    m_actions.add("toggle-theme", "Switch between light and dark", {Qt::CTRL | Qt::Key_T}, [this] {
        m_workbench.appearance().setMode(m_workbench.theme().isDark ? Appearance::Mode::Light : Appearance::Mode::Dark);
    });
    m_actions.add("gallery", "&Gallery…", {Qt::CTRL | Qt::Key_G}, [this] {
        Gallery gallery(this, m_workbench.theme());
        connect(&gallery, &Gallery::chosen, &m_files, &FileController::open, Qt::QueuedConnection);
        gallery.exec();
    });
    m_actions.add("next-page", "Next page of the lesson", {Qt::CTRL | Qt::Key_PageDown}, [this] { m_lesson->turn(1); })
        ->setEnabled(false);
    m_actions
        .add("previous-page", "Previous page of the lesson", {Qt::CTRL | Qt::Key_PageUp},
             [this] { m_lesson->turn(-1); })
        ->setEnabled(false);
    m_actions.add("manual", "&Manual", {Qt::Key_F1}, [this] { showManual(false); });
    m_actions.add("shortcuts", "&Keyboard shortcuts", {}, [this] { showManual(true); });
    m_actions.add("about", "&About Innerpath", {}, [this] {
        QMessageBox::about(
            this, "About Innerpath",
            "Innerpath " INNERPATH_VERSION
            "\nAn explorer for interior-point methods.\n\nBuilt on Qt, QCustomPlot, Eigen, muParser and cgif. "
            "QCustomPlot puts this program under the GNU GPL, version 3 or later.");
    });
}

void MainWindow::connectParts() {
    connect(&m_workbench, &Workbench::noticed, m_notices, &Banner::post);
    connect(&m_workbench.appearance(), &Appearance::changed, this,
            [this] { setStyleSheet(m_workbench.theme().styleSheet()); });
    connect(m_verdict, &VerdictBar::explanationWanted, this, [this] { m_docks->bringForward("Findings"); });
    for (const char* id : {"pin", "run-all"}) {
        connect(m_actions[id], &QAction::triggered, this, [this] { m_docks->bringForward("Runs"); });
    }
    connect(&m_files, &FileController::lessonLoaded, this, [this](const Lesson& lesson) {
        if (m_lesson->open(lesson)) {
            m_docks->showLesson(lesson.title.empty() ? "Lesson" : toQt(lesson.title));
            m_actions["next-page"]->setEnabled(true);
            m_actions["previous-page"]->setEnabled(true);
        }
    });
    connect(&m_workbench.document(), &Document::breakpointsChanged, this, [this, shown = std::size_t{0}]() mutable {
        const std::size_t watches = m_workbench.document().scene().breakpoints.watches.size();
        if (std::exchange(shown, watches) < watches) {
            m_docks->bringForward("Charts");
        }
    });
    connect(m_lesson, &LessonPanel::finished, this, [this] { m_docks->showLesson({}); });
}

void MainWindow::setPresenting(bool isPresenting) {
    isPresenting ? m_docks->hideAll() : m_docks->restore();
    for (QWidget* const part : std::initializer_list<QWidget*>{menuBar(), m_viewBar}) {
        part->setVisible(!isPresenting);
    }
    m_verdict->setSuppressed(isPresenting);
    m_notices->post({});
    m_transport->setPresenting(isPresenting);
    addToolBar(isPresenting ? Qt::BottomToolBarArea : Qt::TopToolBarArea, m_transport);
    m_workbench.appearance().setPresenting(isPresenting);
    setWindowState(windowState().setFlag(Qt::WindowFullScreen, isPresenting));
    m_stage->setFocus();
}

void MainWindow::showManual(bool showsShortcuts) {
    ManualWindow* manual = findChild<ManualWindow*>();
    manual = manual != nullptr ? manual : new ManualWindow(this, m_actions.shortcutSheet());
    if (showsShortcuts) {
        manual->showShortcuts();
    }
    manual->show();
    manual->raise();
}

bool MainWindow::event(QEvent* event) {
    if (event->type() == QEvent::ThemeChange) {
        m_workbench.appearance().followSystem();
    } else if (const JobFailure* const failure = dynamic_cast<const JobFailure*>(event)) {
        m_workbench.notify(
            {"Part of the window could not be brought up to date: " + failure->reason() + ".", Notice::Tone::Bad});
    }
    return QMainWindow::event(event);
}

void MainWindow::closeEvent(QCloseEvent* event) {
    event->setAccepted(m_files.mayDiscard());
    if (event->isAccepted()) {
        m_docks->save();
        if (!isFullScreen()) {
            storePreference("geometry", saveGeometry());
        }
    }
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    event->setAccepted(event->mimeData()->urls().value(0).isLocalFile());
}

void MainWindow::dropEvent(QDropEvent* event) {
    // Later, so that a question about unsaved work does not hold up the program that the file came from.
    QTimer::singleShot(0, this,
                       [this, path = event->mimeData()->urls().value(0).toLocalFile()] { m_files.open(path); });
}

} // namespace innerpath
