#include "core/run/solver.h"
#include "tests/support/file_size_limit.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"
#include "tests/support/window_driver.h"
#include "ui/editor/problem_editor.h"
#include "ui/style/preferences.h"
#include "ui/system/files.h"

#include <QtWidgets>

namespace innerpath::testing {

/// No work is lost.
class FilesTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_folder;

    static QFileInfoList recoveryCopies() {
        return QDir(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery")
            .entryInfoList({"*.nlp"});
    }

    static void append(WindowDriver& driver, const QString& text) {
        ProblemEditor& editor = driver.find<ProblemEditor>("Problem text");
        editor.moveCursor(QTextCursor::End);
        QTest::keyClicks(&editor, text);
        driver.settle();
    }

private slots:
    void aSceneGivesTheSamePictureInAnotherWindow() {
        const QString path = m_folder.filePath("leçon 1.innerpath");
        Scene saved;
        QImage picture;
        {
            WindowDriver teacher;
            teacher.trigger("debugger");
            teacher.open("wachter-biegler");
            teacher.click("Pin this run");
            teacher.choose("Method", "textbook");
            teacher.document().fork({2, {{{0, -1.5}}, {}, {}, 0.5, {}}, {}});
            teacher.document().changeBreakpoints([](Breakpoints& points) { points.conditions = {"x1 > 0"}; });
            for (const char* action : {"first", "next-iteration", "zoom-in", "next-phase", "next-phase"}) {
                teacher.trigger(action);
            }
            QVERIFY(teacher.window().files().saveTo(path));
            saved = teacher.workbench().snapshot();
            picture = teacher.figure().grab().toImage();
        }
        WindowDriver student;
        student.trigger("debugger");
        QMimeData dropped;
        dropped.setUrls({QUrl::fromLocalFile(path)});
        QDragEnterEvent enter({300, 300}, Qt::CopyAction, &dropped, Qt::LeftButton, {});
        QDropEvent drop({300, 300}, Qt::CopyAction, &dropped, Qt::LeftButton, {});
        QCoreApplication::sendEvent(&student.window(), &enter);
        QCoreApplication::sendEvent(&student.window(), &drop);
        WindowDriver::waitUntil([&] { return student.workbench().run() != nullptr; });
        student.settle();
        QVERIFY(student.workbench().snapshot() == saved);
        QCOMPARE(student.figure().grab().toImage(), picture);
        QCOMPARE(FileController::recentFiles().value(0), path);
    }

    void aFailedSaveSaysWhyAndKeepsTheWork() {
        WindowDriver driver;
        append(driver, "min x^2");
        QVERIFY(!driver.window().files().saveTo(m_folder.filePath("no such folder/a.nlp")));
        VERIFY_CONTAINS(driver.find<Banner>("Notice").text(), "a.nlp: cannot be written: No such file");
        QVERIFY(driver.window().isWindowModified());
    }

    void aFullDiskKeepsTheOldFileAndTheRecoveryCopy() {
        for (const char* name : {"full.nlp", "full.innerpath"}) {
            const QString path = m_folder.filePath(name);
            WindowDriver driver;
            append(driver, "min x^2");
            QVERIFY(driver.window().files().saveTo(path));
            const std::string saved = readTextFile(path);
            append(driver, " + 1");
            WindowDriver::waitUntil([] {
                return !recoveryCopies().isEmpty() && readTextFile(recoveryCopies()[0].filePath()) == "min x^2 + 1";
            });
            {
                const FileSizeLimit limit(4);
                driver.trigger("save");
            }
            VERIFY_CONTAINS(driver.find<Banner>("Notice").text(), "File too large. The old file is unchanged");
            QVERIFY(driver.window().isWindowModified());
            {
                const FileSizeLimit limit(4);
                append(driver, "0");
                WindowDriver::waitUntil(
                    [&] { return driver.find<Banner>("Notice").text().contains("No safety copy"); });
            }
            QCOMPARE(readTextFile(path), saved);
            QCOMPARE(readTextFile(recoveryCopies().at(0).filePath()), "min x^2 + 1");
        }
    }

    void aFullDiskKeepsTheSettings() {
        storePreference("filler", QString(600, 'x'));
        const std::string before = readTextFile(QSettings().fileName());
        {
            const FileSizeLimit limit(400); // room for the lock file, but not for the settings
            storePreference("filler", QString(600, 'y'));
        }
        QCOMPARE(readTextFile(QSettings().fileName()), before);
    }

    void anExceptionInAWorkerBecomesAMessage() {
        WindowDriver driver;
        driver.show({discProblem});
        driver.figure().findChild<LatestJob*>()->submit(
            [](const CancelToken&, const Deliver&) { throw std::runtime_error("the mesh is torn"); });
        WindowDriver::waitUntil([&] { return driver.findIfVisible("Notice") != nullptr; });
        VERIFY_CONTAINS(driver.find<Banner>("Notice").text(), "the mesh is torn");

        static Method greedy = allMethods().front();
        greedy.createSolver = [](SolveContext&) -> std::unique_ptr<Solver> { throw std::bad_alloc(); };
        Scene scene{discProblem};
        scene.runs = {{Configuration(greedy)}, {Configuration(greedy)}}; // so a helper thread throws too
        driver.document().load(scene);
        WindowDriver::waitUntil([&] { return !driver.document().isBusy(); });
        VERIFY_CONTAINS(driver.find<Banner>("Verdict").text(), "The solve failed: there is not enough memory");
        driver.show({discProblem});
        VERIFY_CONTAINS(driver.find<Banner>("Verdict").text(), "Optimal");
    }

    void anExampleNeverDiscardsEditsSilently() {
        WindowDriver driver;
        append(driver, "min x^2");
        WindowDriver::answerNextQuestion(QMessageBox::Cancel);
        driver.open("maratos");
        QCOMPARE(driver.document().scene().text, "min x^2");
        WindowDriver::answerNextQuestion(QMessageBox::Discard);
        driver.open("maratos");
        QCOMPARE(driver.document().scene().text, problemOf("maratos")->text);
    }

    void pinnedRunsAreOfferedBack() {
        WindowDriver driver;
        driver.open("maratos");
        driver.click("Run all methods");
        const Scene compared = driver.document().scene();
        driver.open("cusp");
        driver.click("Go back to them");
        QVERIFY(driver.document().scene().runs == compared.runs && driver.document().scene().text == compared.text);
    }

    void aDamagedFileLeavesTheSceneAlone() {
        WindowDriver driver;
        driver.show({discProblem});
        writeFile(m_folder.filePath("cut.innerpath"), "{\"format\": 1,\n \"problem\": [\"min");
        driver.open(m_folder.filePath("cut.innerpath"));
        VERIFY_CONTAINS(driver.find<Banner>("Notice").text(), "cut.innerpath:2:");
        QCOMPARE(driver.document().scene().text, discProblem);
    }

    void aFileChangedElsewhereReloadsOrAsks() {
        const QString path = m_folder.filePath("shared.nlp");
        writeFile(path, "min (x - 1)^2");
        WindowDriver driver;
        driver.open(path);
        writeFile(path, "min (x - 2)^2");
        WindowDriver::waitUntil([&] { return driver.run().verdict.x[0] > 1.5; });

        append(driver, " + 1");
        writeFile(path, "min (x - 3)^2");
        WindowDriver::waitUntil([&] { return driver.findIfVisible("Reload") != nullptr; });
        QCOMPARE(driver.document().scene().text, "min (x - 2)^2 + 1");
        driver.click("Reload");
        VERIFY_NEAR(driver.run().verdict.x[0], 3.0, 1e-9);
    }

    void typedTextSurvivesAKill() {
        constexpr const char* typed = "min (survivor - 4)^2";
        if (qEnvironmentVariableIsSet("INNERPATH_TEST_HOME")) { // in the process that is to be killed
            WindowDriver victim;
            append(victim, typed);
            WindowDriver::waitUntil([] { return false; });
        }
        QProcess victim;
        QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
        environment.insert("INNERPATH_TEST_HOME", qEnvironmentVariable("XDG_DATA_HOME"));
        victim.setProcessEnvironment(environment);
        victim.start(QCoreApplication::applicationFilePath(), {"files", "typedTextSurvivesAKill"});
        WindowDriver::waitUntil([&] {
            const QFileInfoList files = recoveryCopies();
            return !files.isEmpty() && readTextFile(files.front().filePath()) == typed;
        });
        QVERIFY(!Recovery::findOrphan()); // a window that is still running keeps its copy
        victim.kill();
        QVERIFY(victim.waitForFinished());

        {
            WindowDriver onFullDisk(WindowDriver::Opening::AsLaunched);
            const FileSizeLimit limit(0);
            onFullDisk.click("Restore");
        }
        QVERIFY(Recovery::findOrphan()); // no new copy could be made, so the old one stays

        WindowDriver driver(WindowDriver::Opening::AsLaunched);
        driver.click("Restore");
        QCOMPARE(driver.document().scene().text, typed);
    }
};

INNERPATH_SUITE("files", FilesTest)

} // namespace innerpath::testing

#include "files_test.moc"
