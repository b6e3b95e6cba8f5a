#include "core/solve/solve.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"
#include "tests/support/window_driver.h"
#include "ui/editor/problem_editor.h"
#include "ui/figures/landscape_figure.h"
#include "ui/panels/chart.h"
#include "ui/style/formula_view.h"
#include "ui/views/timeline.h"

#include <QAbstractItemModelTester>
#include <QSignalSpy>
#include <QtWidgets>

namespace innerpath::testing {

/// The main job: type, drag, play.
class ExploringTest : public QObject {
    Q_OBJECT

    static void type(WindowDriver& driver, const QString& text) {
        QTest::keyClicks(&driver.find("Problem text"), text);
        driver.settle();
    }

private slots:
    void aTypedProblemPlaysToItsSolution() {
        WindowDriver driver;
        driver.choose("Speed", "8×");
        type(driver, "min (x-2)^2 + 2(y-1)^2 s.t. x^2+y^2 <= 1");
        WindowDriver::waitUntil([&] { return !driver.workbench().playback().isPlaying(); });
        QVERIFY(driver.find<ProblemEditor>("Problem text").textCursor().atEnd());
        QVERIFY(driver.run().lastIteration() > 2);
        QCOMPARE(driver.workbench().cursor().iteration, driver.run().lastIteration());
        QVERIFY(independentKktError(driver.run().problem(), driver.run().verdict) < 1e-6);
        VERIFY_CONTAINS(driver.find<Banner>("Verdict").text(), "Optimal after");
        driver.settle();
        const std::vector<FormulaView::Line>& lines = driver.find<FormulaView>("The problem as understood").lines();
        QCOMPARE(lines.at(1).tex, "x, y");
        QCOMPARE(lines.at(2).lead, "subject to");
    }

    void itOpensOnAnExampleThatPlaysAndOffersALessonOnce() {
        QSettings().clear();
        for (const bool isFirstLaunch : {true, false}) {
            WindowDriver driver(WindowDriver::Opening::AsLaunched);
            WindowDriver::waitUntil([&] { return driver.workbench().run() != nullptr; });
            QVERIFY(driver.workbench().playback().isPlaying());
            QCOMPARE(driver.findIfVisible("Take the first lesson") != nullptr, isFirstLaunch);
        }
    }

    void aMistakeIsExplainedInPlaceAndFixedByKeyboard() {
        WindowDriver driver;
        driver.show({discProblem});
        const RunPtr before = driver.workbench().run();
        ProblemEditor& editor = driver.find<ProblemEditor>("Problem text");
        editor.moveCursor(QTextCursor::EndOfBlock);
        type(driver, " + sqr(y + 3)");
        VERIFY_CONTAINS(driver.find<Banner>("Problem message").text(), "Line 1");
        QCOMPARE(editor.extraSelections().value(0).cursor.selectedText(), "sqr");
        QCOMPARE(driver.workbench().run(), before);
        editor.setFocus();
        QTest::keyClick(&editor, Qt::Key_Tab);
        QCOMPARE(driver.window().focusWidget(), &driver.find("Fix"));
        QTest::keyClick(&driver.find("Fix"), Qt::Key_Space);
        driver.settle();
        VERIFY_CONTAINS(driver.run().problem().text, "sqrt(y + 3)");
        QVERIFY(driver.findIfVisible("Problem message") == nullptr);
    }

    void theEditorCompletesNames() {
        WindowDriver driver;
        driver.show({"minimize (radius - 1)^2"});
        ProblemEditor& editor = driver.find<ProblemEditor>("Problem text");
        editor.setFocus();
        editor.moveCursor(QTextCursor::End);
        QTest::keyClicks(&editor, " + rad");
        QVERIFY(QApplication::activePopupWidget() != nullptr);
        QTest::keyClick(QApplication::activePopupWidget(), Qt::Key_Tab);
        QCOMPARE(editor.toPlainText(), "minimize (radius - 1)^2 + radius");
    }

    void aHeldBannerKeepsItsHeightAndStillMakesRoomForButtons() {
        const Appearance appearance;
        QWidget window;
        Banner& banner = *new Banner(appearance, Banner::Closing::Never);
        QVBoxLayout* const column = new QVBoxLayout(&window);
        column->addWidget(new QWidget, 1);
        column->addWidget(&banner);
        window.setFixedSize(400, 400);
        window.show();
        const auto post = [&](const Notice& notice) {
            banner.post(notice);
            QTest::qWait(1);
            column->activate();
        };
        const QLabel& label = *banner.findChild<QLabel*>();
        const QString longText = QString("Many words. ").repeated(20);
        post({"Short."});
        const int height = banner.height();
        const int width = label.width();
        banner.holdHeight(true);
        post({longText});
        QCOMPARE(banner.height(), height);
        for (const char* text : {"One.", "Two."}) {
            post({text, Notice::Tone::Neutral, {{"Why?", [] {}}}});
            QVERIFY(label.geometry().right() < banner.findChild<QAbstractButton*>()->geometry().left());
            QVERIFY(banner.rect().contains(banner.findChild<QAbstractButton*>()->geometry()));
        }
        post({longText});
        post({longText + "More."});
        QCOMPARE(label.width(), width);
        banner.holdHeight(false);
        post({longText});
        QVERIFY(banner.height() > 2 * height);
        QVERIFY(label.height() >= label.heightForWidth(label.width()));
    }

    void thePathFollowsADraggedStartAndUndoBringsItBack() {
        WindowDriver driver;
        driver.show({discProblem});
        const Vector target = vectorOf({0.2, -0.1});
        const QPointF pixel = driver.pixelOf(target);
        driver.sendMouse(QEvent::MouseButtonPress, driver.pixelOf(driver.run().request.start));
        driver.sendMouse(QEvent::MouseMove, pixel);
        driver.settle();
        QVERIFY((driver.run().iterates.front().x() - target).norm() < 0.02); // while it is still held
        QCOMPARE(driver.document().scene().text, discProblem);
        driver.sendMouse(QEvent::MouseButtonRelease, pixel);
        driver.settle();
        QVERIFY((problemOf(driver.document().scene().text)->start - target).norm() < 0.02);
        driver.trigger("undo");
        QVERIFY(driver.run().request.start == vectorOf({-0.5, 0.25}));
    }

    void slidersAndTheFormSolveAgain() {
        WindowDriver driver;
        driver.open("rosenbrock-disc");
        QTest::keyClick(&driver.find("Parameter r slider"), Qt::Key_End);
        driver.settle();
        QVERIFY((driver.run().verdict.x - vectorOf({1, 1})).norm() < 1e-6);
        VERIFY_CONTAINS(driver.document().scene().text, "parameter r = 2 in");

        driver.choose("Method", "textbook");
        driver.enter("mu0", "7");
        QVERIFY(driver.run().request.configuration == configurationOf("textbook mu0=7"));
        driver.enter("mu0", "-1");
        VERIFY_CONTAINS(driver.find<Banner>("Method message").text(), "mu0 must be a number > 0");
        driver.click("Reset mu0");
        QVERIFY(driver.run().request.configuration == configurationOf("textbook"));
    }

    void thePickerSaysWhyAMethodDoesNotApply() {
        WindowDriver driver;
        driver.open("maratos");
        driver.choose("Method", "bfgs-shift");
        VERIFY_CONTAINS(driver.find<QComboBox>("Method").currentText(), "equalit");
        VERIFY_CONTAINS(driver.find<Banner>("Verdict").text(), "mayne-polak");
    }

    void oneCursorDrivesEverything() {
        WindowDriver driver;
        driver.trigger("debugger");
        driver.open("rosenbrock-disc");
        driver.press(Qt::Key_Right);
        driver.press(Qt::Key_PageDown);
        driver.press(Qt::Key_Right);
        driver.press(Qt::Key_Left);
        QCOMPARE(driver.workbench().cursor(), Cursor{2});

        Timeline& timeline = driver.find<Timeline>("Timeline");
        QTest::mouseClick(&timeline, Qt::LeftButton, {}, {qRound(timeline.xOf(9)), 15});
        driver.settle();
        VERIFY_CONTAINS(driver.find<QLabel>("Place in the run").text(), "k = 9 of");
        const Landscape& landscape = *dynamic_cast<LandscapeFigure&>(driver.figure()).landscape();
        QVERIFY(landscape.request.model == *driver.run().iterates[9].meritModel);

        Chart& chart = driver.find<Chart>("Chart of the errors");
        QTest::mouseClick(&chart, Qt::LeftButton, {}, {qRound(chart.xAxis->coordToPixel(5)), 40});
        driver.showPanel("Iterations");
        QTableView& table = driver.find<QTableView>("Iteration table");
        const QAbstractItemModelTester tester(table.model());
        QCOMPARE(table.currentIndex().row(), 5);
        QTest::mouseClick(table.viewport(), Qt::LeftButton, {}, table.visualRect(table.model()->index(6, 0)).center());
        QCOMPARE(timeline.value(), 6);

        driver.settle();
        const QPointF iterate = driver.pixelOf(driver.run().iterates[3].x());
        driver.sendMouse(QEvent::MouseButtonPress, iterate);
        driver.sendMouse(QEvent::MouseButtonRelease, iterate);
        QCOMPARE(driver.workbench().cursor(), Cursor{3});
        driver.press(Qt::Key_Space);
        QVERIFY(driver.workbench().playback().isPlaying());
    }

    void theWheelZoomsAboutThePointer() {
        WindowDriver driver;
        driver.show({discProblem});
        LandscapeFigure& figure = dynamic_cast<LandscapeFigure&>(driver.figure());
        const QPointF pixel = figure.plotArea().center() + QPointF(60, 30);
        const PlanePoint before = figure.toPlane(pixel);
        const double width = figure.visibleWindow().x.width();
        QWheelEvent turn(pixel, pixel, {}, {0, 480}, {}, {}, Qt::NoScrollPhase, false);
        QCoreApplication::sendEvent(&figure, &turn);
        driver.settle();
        QVERIFY(figure.visibleWindow().x.width() < 0.5 * width);
        VERIFY_NEAR(figure.toPlane(pixel).x, before.x, 1e-9);
        QVERIFY(figure.landscape()->request.window == figure.visibleWindow());
    }

    void hoveringLightsAConstraintInTheText() {
        WindowDriver driver;
        driver.show({discProblem});
        driver.sendMouse(QEvent::MouseMove, driver.pixelOf(vectorOf({0.0, 1.0})));
        QCOMPARE(driver.find<ProblemEditor>("Problem text").extraSelections().value(0).cursor.selectedText(),
                 "x^2 + y^2 <= 1");
        VERIFY_CONTAINS(dynamic_cast<PlaneFigure&>(driver.figure()).readout(), "f = 4");
    }

    void aLongSolveNeitherBlocksNorSurvivesItsReplacement() {
        WindowDriver driver;
        std::string text = endlessProblem;
        for (int i = 1; i <= 95; ++i) {
            text.insert(text.find('\n'), " + z" + std::to_string(i) + "^2");
        }
        QSignalSpy progress(&driver.document(), &Document::progressed);
        QSignalSpy solutions(&driver.document(), &Document::solutionChanged);
        driver.load({text, {{configurationOf(endlessMethod + " max_iter=100000")}}});
        WindowDriver::waitUntil([&] { return !progress.isEmpty(); });
        VERIFY_CONTAINS(driver.find<Banner>("Verdict").text(), "Solving");

        driver.find<ProblemEditor>("Problem text").selectAll();
        type(driver, "min (t - 3)^2");
        VERIFY_NEAR(driver.run().verdict.x[0], 3.0, 1e-9);
        QCOMPARE(solutions.size(), 1);

        progress.clear();
        driver.load({text, {{configurationOf(endlessMethod + " max_iter=100000")}}});
        WindowDriver::waitUntil([&] { return !progress.isEmpty(); }); // and the window closes during it
    }

    void theWindowMayGoWhileThePointerIsOnThePicture() {
        std::optional<WindowDriver> driver(std::in_place);
        driver->show({discProblem});
        const QPoint boundary =
            driver->figure().mapTo(&driver->window(), driver->pixelOf(vectorOf({0.0, 1.0})).toPoint());
        QCursor::setPos(driver->window().mapToGlobal(boundary));
        QTest::mouseMove(driver->window().windowHandle(), boundary);
        WindowDriver::waitUntil([&] { return driver->workbench().litConstraint() == 0; });
        const QPointer<Figure> figure = &driver->figure();
        driver.reset();
        QVERIFY(figure.isNull());
        QCursor::setPos(0, 0);
    }

    void aDashedCurveOfShortSegmentsHasGaps() {
        QPixmap screen(220, 10);
        screen.fill(Qt::white);
        QPolygonF curve;
        for (int x = 0; x <= 210; x += 2) {
            curve << QPointF(x, 5.0);
        }
        QPainter painter(&screen);
        const Theme theme = Theme::light();
        Canvas(painter, screen.rect(), theme, {}).polyline(curve, QPen(Qt::black, 2.0, Qt::DashLine));
        painter.end();
        const QImage image = screen.toImage();
        for (int x = 0; x < 200; x += 12) { // a dash of 8 pixels, and a gap of 4
            QVERIFY(image.pixelColor(x + 4, 5) == Qt::black);
            QVERIFY(image.pixelColor(x + 10, 5) == Qt::white);
        }
    }

    void aSaddleOffersANudge() {
        WindowDriver driver;
        driver.show({problemOf("symmetric-saddle")->text});
        const double atSaddle = driver.run().verdict.objective;
        VERIFY_CONTAINS(driver.find<Banner>("Verdict").text(), "not a m");
        driver.click("Nudge and continue");
        QVERIFY(driver.run().problem().objectiveSign() * (atSaddle - driver.run().verdict.objective) > 1e-3);
    }

    void presentingLeavesThePictureAndTheTimeline() {
        WindowDriver driver;
        driver.open("maratos");
        driver.press(Qt::Key_F5);
        QVERIFY(driver.window().isFullScreen());
        QVERIFY(driver.figure().theme().scale >= 1.3);
        QVERIFY(driver.findIfVisible("Problem text") == nullptr);
        QVERIFY(driver.findIfVisible("Timeline") != nullptr);
        driver.press(Qt::Key_PageDown);
        QCOMPARE(driver.workbench().cursor(), Cursor{1});
        driver.press(Qt::Key_Escape);
        QVERIFY(driver.findIfVisible("Problem text") != nullptr);
    }

    void everyControlHasANameAndTakesTheKeyboard() {
        WindowDriver driver;
        driver.open("wachter-biegler");
        for (const QWidget* const widget : driver.window().findChildren<QWidget*>()) {
            const bool isOurs = !widget->objectName().startsWith("qt_") && !widget->parent()->inherits("QTabBar") &&
                                !widget->parent()->inherits("QTableView") && !widget->inherits("QScrollBar");
            if (isOurs && std::ranges::any_of(std::array{"QAbstractButton", "QAbstractSlider", "QComboBox", "QLineEdit",
                                                         "QPlainTextEdit"},
                                              [widget](const char* kind) { return widget->inherits(kind); })) {
                QVERIFY2(!widget->accessibleName().isEmpty(), widget->metaObject()->className());
                QVERIFY2((widget->focusPolicy() & Qt::TabFocus) != 0, qPrintable(widget->accessibleName()));
            }
        }
    }
};

INNERPATH_SUITE("exploring", ExploringTest)

} // namespace innerpath::testing

#include "exploring_test.moc"
