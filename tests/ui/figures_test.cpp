#include "tests/support/problems.h"
#include "tests/support/suite.h"
#include "tests/support/window_driver.h"
#include "ui/editor/number_gutter.h"
#include "ui/figures/landscape_figure.h"
#include "ui/panels/chart.h"
#include "ui/system/files.h"
#include "ui/window/export_dialog.h"

#include <QtWidgets>

namespace innerpath::testing {

/// Pictures that can be read from the back row.
class FiguresTest : public QObject {
    Q_OBJECT

    static constexpr const char* exercise = "min (x1-2)^2 + (x2-1)^2\nx1^2 - x2 <= 0\nx1 + x2 <= 2\nstart (0, 1)";

    static QStringList labelsOf(WindowDriver& driver) {
        driver.figure().repaint();
        return driver.figure().labels();
    }

    static int countOf(const QImage& image, const QColor& colour, QRect part = {}) {
        part = part.isNull() ? image.rect() : part;
        int count = 0;
        for (int y = part.top(); y <= part.bottom(); ++y) {
            for (int x = part.left(); x <= part.right(); ++x) {
                count += image.pixel(x, y) == colour.rgb() ? 1 : 0;
            }
        }
        return count;
    }

private slots:
    void init() { QSettings().clear(); }

    void onlyTheFeasibleSetIsBlue() {
        WindowDriver driver;
        driver.show({exercise});
        for (const char* surface : {"Merit", "Objective", "Lagrangian", "Barrier"}) {
            driver.choose("Contours of", surface);
            const QImage image = driver.figure().grab().toImage();
            const auto bluenessAt = [&](const Vector& x) {
                const QColor colour = image.pixelColor(driver.pixelOf(x).toPoint());
                return colour.blue() - colour.red();
            };
            QVERIFY2(bluenessAt(vectorOf({-1.2, 2.4})) > 2 * std::max(8, bluenessAt(vectorOf({-2.4, 1.2}))), surface);
        }
    }

    void aConstraintHasOneNumberEverywhere() {
        WindowDriver driver;
        driver.show({"min (x-2)^2 + (y-1)^2\n-5 <= x <= 5\nx^2 - y <= 0\nx + y <= 2\nstart (0, 1)"});
        driver.press(Qt::Key_End);
        const NumberGutter& gutter = driver.find<NumberGutter>("Numbers of the constraints");
        QCOMPARE(gutter.textAt(1), "");
        QCOMPARE(gutter.textAt(2), "(1–2)");
        QCOMPARE(gutter.textAt(4), "(4)");
        QCOMPARE(driver.find("Constraint 4").findChild<QLabel*>()->text(), "(4) x + y ≤ 2");
        QVERIFY(labelsOf(driver).contains("(4) x + y ≤ 2"));
        driver.trigger("show-balance");
        for (const char* view : {"view-landscape", "view-3d"}) {
            driver.trigger(view);
            QVERIFY2(labelsOf(driver).contains("λ₃∇c₃"), view);
            QVERIFY2(labelsOf(driver).contains("λ₄∇c₄"), view);
        }
        driver.show({"max x*y*z\nx^2 + 2y^2 + 3z^2 <= 6\nstart (1, 1, 0.5)",
                     {RunSpec{}},
                     driver.document().view(),
                     Cursor{99}});
        QVERIFY(labelsOf(driver).contains("λ₁∇c₁"));
    }

    void eachIterateOfOneVariableStandsAtItsMerit() {
        WindowDriver driver;
        for (const char* method : {"null-space", "textbook", "augmented-lagrangian"}) {
            driver.show({"min x^2 + 1\n(x-2)*(x-4) <= 0", {{configurationOf(method)}}});
            const LandscapeFigure& figure = dynamic_cast<LandscapeFigure&>(driver.figure());
            const auto heightOf = [&](const Iterate& iterate) {
                return figure.heights().at(figure.toPlane(driver.pixelOf(iterate.x())).y);
            };
            for (Index k = 0; k < 4; ++k) {
                driver.workbench().playback().jumpTo({k});
                driver.settle();
                QVERIFY(figure.heights().contains(driver.run().iterates[k].merit));
                for (const Iterate& iterate : std::span(driver.run().iterates).first(k + 1)) {
                    VERIFY_NEAR(heightOf(iterate), iterate.merit, 1e-6);
                }
            }
        }
    }

    void everyStepOfALessonIsInView() {
        WindowDriver driver;
        int arrows = 0;
        driver.open(lessonNamed("wachter-biegler"));
        for (int turn = 0; turn < 3; ++turn) {
            driver.press(Qt::Key_PageDown);
            const Phase* const phase = phaseAt(driver.run(), driver.workbench().cursor());
            if (phase != nullptr && driver.document().view().kind == ViewKind::Landscape) {
                for (const Arrow& arrow : phase->arrows) {
                    QVERIFY(driver.figure().plotArea().contains(driver.pixelOf(arrow.to)));
                    ++arrows;
                }
            }
        }
        QVERIFY(arrows > 0);
    }

    void anEndingShowsTheColourOfEachRunThatReachesIt() {
        WindowDriver driver;
        driver.show({exercise, {RunSpec{}, {configurationOf("barrier")}, {configurationOf("filter")}}});
        driver.press(Qt::Key_End);
        const QPoint end = driver.pixelOf(driver.run().verdict.x).toPoint();
        for (std::size_t run = 0; run < 3; ++run) {
            QVERIFY(countOf(driver.figure().grab().toImage(), driver.workbench().theme().runColour(run),
                            {end - QPoint(16, 16), QSize(33, 33)}) > 35);
        }
    }

    void valuesShowBothSidesAsTyped() {
        WindowDriver driver;
        driver.trigger("debugger");
        driver.show({exercise, {{configurationOf("textbook")}}, {}, Cursor{2}});
        driver.showPanel("Values");
        const QList<QTreeWidgetItem*> rows =
            driver.find<QTreeWidget>("Values").findItems("(1) x1^2 - x2 <= 0", Qt::MatchRecursive);
        QCOMPARE(rows.size(), 1);
        QCOMPARE(rows.front()->text(1), "violated: 0.317 > 0");
    }

    void theFirstScreenBeginsAtTheFirstLineAndHasNoFlatChart() {
        WindowDriver driver(WindowDriver::Opening::AsLaunched);
        driver.settle();
        QCOMPARE(driver.find<QPlainTextEdit>("Problem text").verticalScrollBar()->maximum(), 0);
        QCOMPARE(driver.find<Chart>("Chart of the parameters").graphCount(), 1);
        driver.open("wachter-biegler");
        QCOMPARE(driver.find<QPlainTextEdit>("Problem text").verticalScrollBar()->value(), 0);
        QCOMPARE(driver.find<Chart>("Chart of the parameters").graphCount(), 2);
    }

    /// 1600×1000 at a scale factor of 2, less the frame.
    void aNarrowWindowKeepsItsEditorAndItsSize() {
        constexpr QSize room(784, 448);
        WindowDriver driver;
        driver.open("wachter-biegler");
        const QList<QAction*> actions = driver.window().findChildren<QAction*>();
        for (int pass = 0; pass < 2; ++pass) { // two columns hold it open at first
            driver.window().resize(room);
            (*std::ranges::find(actions, "Reset the layout", &QAction::text))->trigger();
            driver.settle();
        }
        const QPlainTextEdit& editor = driver.find<QPlainTextEdit>("Problem text");
        QVERIFY(editor.viewport()->width() > 25 * editor.fontMetrics().horizontalAdvance('x'));
        driver.trigger("debugger");
        QVERIFY(driver.isInView("Steps of the method"));
        QCOMPARE(driver.window().size(), room);
        driver.open(lessonNamed("wachter-biegler"));
        driver.press(Qt::Key_PageDown);
        QCOMPARE(driver.window().size(), room);
    }

    void eachStepCanBeDrawnWithPartsLeftOut() {
        WindowDriver driver;
        driver.open("wachter-biegler");
        for (const ViewKind kind : {ViewKind::Landscape, ViewKind::Space}) {
            for (Index phase = 0; phase < std::ssize(driver.run().iterates[1].phases); ++phase) {
                PictureSpec spec = pictureOf(driver.workbench(), {500, 400});
                spec.view.kind = kind;
                spec.view.showsPath = spec.view.showsVerdict = false;
                Composition composition(spec, false);
                composition.prepare(Moment::at({1, phase}))({}, [](const std::function<void()>& store) { store(); });
                QCOMPARE(countOf(composition.image(), spec.theme.runColour(0)), 0);
            }
        }
    }

    void anExportLeavesOutWhatIsNotTicked() {
        const QTemporaryDir folder;
        WindowDriver driver;
        driver.show({exercise, {{configurationOf("textbook")}}, {}, Cursor{99}});
        const auto exportedWithout = [&](const QStringList& parts) {
            ExportDialog dialog(&driver.window(), driver.workbench());
            dialog.findChild<QComboBox*>("What to export")->setCurrentText("Picture: SVG");
            for (const QString& part : parts) {
                dialog.findChild<QCheckBox*>(part)->setChecked(false);
            }
            dialog.exportTo(folder.filePath("figure.svg"));
            dialog.exec();
            return asQString(readTextFile(folder.filePath("figure.svg")));
        };
        const QString whole = exportedWithout({});
        const Theme& theme = driver.workbench().theme();
        for (const auto& [part, trace] :
             {std::pair("Path", theme.runColour(0).name()), std::pair("Method's name", QString("textbook")),
              std::pair("Verdict", QString("Optimal")), std::pair("Verdict", theme.solution.name()),
              std::pair("Legend", QString("infeasible"))}) {
            QVERIFY2(whole.contains(trace), part);
            QVERIFY2(!exportedWithout({part}).contains(trace), part);
        }
    }
};

INNERPATH_SUITE("figures", FiguresTest)

} // namespace innerpath::testing

#include "figures_test.moc"
