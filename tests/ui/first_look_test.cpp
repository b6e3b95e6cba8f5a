#include "core/io/scene_file.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"
#include "tests/support/window_driver.h"
#include "ui/figures/landscape_figure.h"
#include "ui/style/sheet_layout.h"
#include "ui/style/terms.h"
#include "ui/system/files.h"
#include "ui/views/timeline.h"
#include "ui/window/export_dialog.h"

#include <QtWidgets>

#include <numbers>

namespace innerpath::testing {

/// What a student meets: the answer, a calm window, and words that explain themselves.
class FirstLookTest : public QObject {
    Q_OBJECT

    static QStringList labelsOf(WindowDriver& driver) {
        driver.figure().repaint();
        return driver.figure().labels().filter(QRegularExpression(R"(^(?!\(\d+\)$))")); // not the bare numbers
    }

private slots:
    void init() { QSettings().clear(); }

    void opensWithTheAnswerAndWithoutTheDebugger() {
        WindowDriver driver(WindowDriver::Opening::AsLaunched);
        driver.settle();
        driver.press(Qt::Key_End);
        for (const char* name : {"Problem text", "Method", "Timeline", "Chart of the parameters", "Welcome"}) {
            QVERIFY2(driver.findIfVisible(name) != nullptr, name);
        }
        QVERIFY(driver.findIfVisible("Steps of the method") == nullptr);
        QVERIFY(driver.findIfVisible("Chart of the errors") == nullptr);
        VERIFY_CONTAINS(driver.find<QLabel>("The answer").text().replace(u'\u00A0', ' '), "x = 0.786415\ny = 0.617698");
        const double radius = driver.pixelOf(vectorOf({1, 0})).x() - driver.pixelOf(vectorOf({0, 0})).x();
        QVERIFY(std::numbers::pi * radius * radius > 0.1 * 1280 * 720);
        driver.press(Qt::Key_Down);
        QVERIFY(driver.isInView("Steps of the method"));
        driver.click("Debugger");
        QVERIFY(driver.findIfVisible("Steps of the method") == nullptr);
        QVERIFY(driver.isInView("The answer"));
    }

    void fitsASmallScreenInEveryLayout() {
        const MainWindow fresh;
        QVERIFY(fresh.screen()->availableGeometry().contains(fresh.geometry().marginsAdded({4, 36, 4, 4})));
        WindowDriver driver;
        const auto fits = [&driver] {
            const QSize least = driver.window().minimumSizeHint();
            return least.width() <= 1264 && least.height() <= 620;
        };
        driver.open("wachter-biegler");
        QVERIFY(fits());
        driver.choose("Method", "filter");
        driver.trigger("debugger");
        QVERIFY(fits());
        driver.open(lessonNamed("wachter-biegler"));
        for (int turn = 0; turn < 3; ++turn) {
            driver.press(Qt::Key_PageDown);
            QVERIFY(fits());
        }
    }

    void theCardUnfoldsAndCopies() {
        WindowDriver driver;
        driver.show({"max x*y s.t. x^2 + 4y^2 = 8"});
        QCOMPARE(driver.find<QLabel>("Kind of point").text(), "Global maximum");
        QVERIFY(driver.findIfVisible("The conditions") == nullptr);
        driver.click("Lagrangian and KKT conditions");
        QCOMPARE(std::ranges::count(driver.find<SheetView>("The conditions").sheet(), std::optional(true),
                                    &SheetLine::holds),
                 4);
        driver.click("Copy as text");
        VERIFY_CONTAINS(QApplication::clipboard()->text(), "∂L/∂y = -x - 8y λ1 = -2 - (-0.25)·8 = 0  ✓");
        driver.click("Copy as LaTeX");
        VERIFY_CONTAINS(QApplication::clipboard()->text(), "\\frac{\\partial L}{\\partial y}");
        driver.document().text().setPlainText("max x*");
        driver.settle();
        QVERIFY(driver.findIfVisible("The answer") == nullptr);
    }

    void remembersTheLayoutAndTheLastFile() {
        const QTemporaryDir folder;
        writeFile(folder.filePath("mine.nlp"), "min (u - 4)^2");
        {
            WindowDriver driver;
            driver.open(folder.filePath("mine.nlp"));
            driver.trigger("debugger");
            driver.window().close();
        }
        {
            WindowDriver driver(WindowDriver::Opening::AsLaunched);
            driver.settle();
            QCOMPARE(driver.run().problem().variables.front(), "u");
            QVERIFY(driver.findIfVisible("Steps of the method") != nullptr);
        }
        QVERIFY(QFile::remove(folder.filePath("mine.nlp")));
        WindowDriver driver(WindowDriver::Opening::AsLaunched);
        driver.settle();
        QCOMPARE(driver.run().problem().text, builtInProblems().front().text);
    }

    void framesABoundedFeasibleSetOfAnySize() {
        WindowDriver driver;
        for (const auto& [text, radius] :
             {std::pair("min x + y\nx^2 + y^2 <= 0.01\nstart (0, 0)", 0.1),
              std::pair("min x + y\nx^2 + y^2 = 900", 30.0), std::pair("min x + y + z\nx^2 + y^2 + z^2 <= 25", 5.0)}) {
            driver.show({text});
            for (const Interval& range : driver.document().view().ranges) {
                QVERIFY2(range.contains(-radius), text);
                QVERIFY2(range.contains(radius), text);
                QVERIFY2(range.width() < 4.0 * radius, text);
            }
        }
    }

    void keepsToAboutFiveLabelsAndShowsMoreOnHover() {
        WindowDriver driver;
        driver.open("wachter-biegler");
        for (int step = 0; step < 25; ++step) {
            QVERIFY2(labelsOf(driver).size() <= 6, qPrintable(labelsOf(driver).join(" | ")));
            driver.workbench().playback().jumpTo(
                stepped(driver.run(), driver.workbench().cursor(), Stride::Phase, Direction::Forward)
                    .value_or(Cursor()));
            driver.settle();
        }
        driver.press(Qt::Key_Home);
        QVERIFY(!labelsOf(driver).contains("x1 = b"));
        driver.sendMouse(QEvent::MouseMove, driver.pixelOf(vectorOf({0.5, 3.0, 1.0})));
        QVERIFY(labelsOf(driver).contains("x1 = b"));
    }

    void aChangeOfMuOrRhoMovesAContour() {
        WindowDriver driver;
        for (const auto& [problem, method] : {std::pair("central-path-lp", "barrier mu0=10"),
                                              std::pair("maratos", "augmented-lagrangian multipliers=off")}) {
            driver.show({problemOf(problem)->text, {{configurationOf(method)}}});
            const Run& run = driver.run();
            const auto isChanged = [](const Iterate& before, const Iterate& after) {
                return std::islessgreater(before.penalties.mu, after.penalties.mu) ||
                       std::islessgreater(before.penalties.rho, after.penalties.rho);
            };
            const Index k = std::ranges::adjacent_find(run.iterates, isChanged) - run.iterates.begin() + 1;
            driver.workbench().playback().jumpTo({k});
            driver.settle();
            const std::vector<Curve>& curves = dynamic_cast<LandscapeFigure&>(driver.figure()).landscape()->curves;
            for (const auto& [kind, iteration] :
                 {std::pair(Curve::Kind::EarlierContour, k - 1), std::pair(Curve::Kind::MovedContour, k)}) {
                const auto curve = std::ranges::find(curves, kind, &Curve::kind);
                QVERIFY2(curve != curves.end(), problem);
                QVERIFY2(!curve->lines.empty(), problem);
                const double level =
                    QString::fromStdString(curve->label).section(' ', 1, 1).replace(u'−', '-').toDouble();
                const MeritModel& merit = *run.iterates[iteration].meritModel;
                const double reach = 0.004 * driver.document().view().ranges[0].width(); // two or three pixels
                for (const PlanePoint& point : curve->lines.front()) {
                    int below = 0;
                    for (const Vector& aside :
                         {vectorOf({1, 1}), vectorOf({1, -1}), vectorOf({-1, 1}), vectorOf({-1, -1})}) {
                        below +=
                            merit.valueAt(run.problem(), vectorOf({point.x, point.y}) + reach * aside) < level ? 1 : 0;
                    }
                    QVERIFY2(below > 0, problem);
                    QVERIFY2(below < 4, problem);
                }
            }
        }
    }

    void pinnedRunsRaceAlongOneTimeline() {
        WindowDriver driver;
        driver.show(
            {problemOf("central-path-lp")->text, {{configurationOf("null-space")}, {configurationOf("barrier")}}});
        const Index own = driver.run().lastIteration();
        const Index longest = driver.document().solution()->runs[1]->lastIteration();
        QVERIFY(own + 2 < longest);
        QCOMPARE(driver.find<Timeline>("Timeline").maximum(), longest);
        driver.workbench().playback().jumpTo({own});
        driver.press(Qt::Key_Right);
        QCOMPARE(driver.figure().frame().travelled(0), own);
        QCOMPARE(driver.figure().frame().travelled(1), own + 1);
        driver.press(Qt::Key_Left);
        Scene saved = readScene(writeScene(driver.workbench().snapshot()));
        driver.show(saved);
        QCOMPARE(driver.figure().frame().travelled(1), own);
        saved.isCursorInRace = false; // as scenes without that field are read
        driver.show(saved);
        QCOMPARE(driver.figure().frame().travelled(1), longest);
    }

    void termsExplainThemselvesAndLeadIntoTheManual() {
        WindowDriver driver;
        driver.open("cusp");
        TermLabel& verdict = dynamic_cast<TermLabel&>(*driver.find("Verdict").findChild<QLabel*>());
        const auto [box, term] = verdict.termBoxes().at(0);
        QCOMPARE(term->spellings.front(), "Fritz John");
        QCursor::setPos(verdict.mapToGlobal(box.center().toPoint()));
        QHelpEvent hover(QEvent::ToolTip, box.center().toPoint(), QCursor::pos());
        QCoreApplication::sendEvent(&verdict, &hover);
        QLabel& card = driver.find<QLabel>("Meaning of a term");
        VERIFY_CONTAINS(card.text(), "weight 0");
        emit card.linkActivated(term->page);
        driver.settle();
        QCOMPARE(driver.find<QTextBrowser>("Page").textCursor().block().text(), "Degenerate");
        QCOMPARE(termsIn("The KKT error, inactive, and KKT multipliers").size(), 3);
        for (const GlossaryTerm& entry : glossary()) {
            const QString page = QString::fromStdString(readTextFile(":/docs/" + entry.page.section('#', 0, 0)));
            QVERIFY2(page.contains("# " + entry.page.section('#', 1).replace('-', ' '), Qt::CaseInsensitive),
                     qPrintable(entry.page));
        }
    }

    void theManualHasASearch() {
        WindowDriver driver;
        driver.press(Qt::Key_F1);
        QTest::keyClicks(&driver.find("Search the manual"), "UNBOUNDED singularity");
        VERIFY_CONTAINS(driver.find<QListWidget>("Search results").item(0)->text(), "Verdicts › Unbounded");
        QVERIFY(driver.find<QTextBrowser>("Page").extraSelections().size() >= 2);
        QTest::keyClicks(&driver.find("Search the manual"), " zzz");
        VERIFY_CONTAINS(driver.find<QListWidget>("Search results").item(0)->text(), "No section");
    }

    void thePreviewIsWhatIsExported() {
        const QTemporaryDir folder;
        WindowDriver driver;
        driver.open("maratos");
        ExportDialog dialog(&driver.window(), driver.workbench());
        const ExportPreview& preview = *dialog.findChild<ExportPreview*>();
        const auto shown = [&preview] {
            WindowDriver::waitUntil([&preview] { return !preview.isBusy(); });
            return preview.image();
        };
        const QImage plain = shown();
        dialog.findChild<QLineEdit*>("Title")->setText("Week 5");
        dialog.findChild<QCheckBox*>("Show the problem")->setChecked(true);
        QVERIFY(shown() != plain);
        dialog.exportTo(folder.filePath("slide.png"));
        QCOMPARE(dialog.exec(), QDialog::Accepted);
        QCOMPARE(QImage(folder.filePath("slide.png")), shown());
        dialog.findChild<QComboBox*>("What to export")->setCurrentText("Iteration table: CSV");
        QVERIFY(shown().isNull());
        QVERIFY(preview.text().startsWith("k,x1,x2,f"));
        dialog.findChild<QComboBox*>("What to export")->setCurrentText("Worked example: PDF");
        QVERIFY(shown().height() > shown().width());
    }
};

INNERPATH_SUITE("first_look", FirstLookTest)

} // namespace innerpath::testing

#include "first_look_test.moc"
