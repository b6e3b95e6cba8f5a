#include "tests/support/problems.h"
#include "tests/support/suite.h"
#include "tests/support/window_driver.h"
#include "ui/figures/filter_figure.h"

#include <QTabBar>
#include <QTreeWidget>

namespace innerpath::testing {

/// The picture of the filter, by its pixels.
class FilterChartTest : public QObject {
    Q_OBJECT

    static Scene sceneOf(const std::string& problem, const std::string& method, const Cursor& cursor) {
        Scene scene{.text = problemOf(problem)->text, .runs = {{configurationOf(method)}}};
        scene.view.kind = ViewKind::Filter;
        scene.cursor = cursor;
        return scene;
    }

    static QColor colourAt(WindowDriver& driver, int chart, const FilterPair& pair) {
        const QImage image = driver.figure().grab().toImage();
        return image.pixelColor(dynamic_cast<FilterFigure&>(driver.figure()).pixelOf(chart, pair).toPoint());
    }

private slots:
    void theRegionsAndTrialsStandWhereTheRecordSays() {
        WindowDriver driver;
        driver.show(sceneOf("minimize (1 - x)^2\ny = x^2\nstart (-0.5, 1.5)",
                            "filter gamma_theta=0.1 gamma_phi=0.1 max_soc=0", {2}));
        const Theme& theme = driver.workbench().theme();
        const FilterView view = filterViewsAt(driver.run(), {2}, false).at(0);
        const FilterEntry& entry = view.chart.filter.entries.at(0);
        VERIFY_NEAR(entry.pair.violation, driver.run().iterates[1].violation, 1e-12);
        VERIFY_NEAR(entry.pair.objective, driver.run().iterates[1].objective, 1e-12);
        const double farOut = 20.0 * entry.pair.violation;
        const QColor forbidden = colourAt(driver, 0, {farOut, entry.pair.objective + 0.5});
        const QColor margin = colourAt(driver, 0, {farOut, 0.5 * (entry.pair.objective + entry.corner.objective)});
        QVERIFY(forbidden.red() > forbidden.blue() + 20);
        QVERIFY(margin != forbidden);
        QVERIFY(margin.rgb() != theme.paper.rgb());
        QCOMPARE(colourAt(driver, 0, {farOut, entry.corner.objective - 0.2}).rgb(), theme.paper.rgb());
        QCOMPARE(colourAt(driver, 0, view.chart.iterate.pair).rgb(), theme.runColour(0).rgb());
        QCOMPARE(colourAt(driver, 0, view.destination).rgb(), theme.good.rgb());

        driver.workbench().playback().jumpTo(atStep(driver.run(), 2, "newton")); // no trial has been made yet
        driver.settle();
        QVERIFY(colourAt(driver, 0, view.destination).rgb() != theme.good.rgb());
    }

    void theIterateGlidesToItsTrialBeforeTheFilterChanges() {
        WindowDriver driver;
        driver.show(sceneOf("wachter-biegler", "filter", {1}));
        const Frame still = driver.workbench().frame();
        const auto at = [&](double progress) {
            return filterMomentOf({still.sharedSolution(), still.view(), {{1}, {2}, progress, true}});
        };
        QVERIFY(at(0.3).glide > 0.0);
        QVERIFY(at(0.3).glide < 1.0);
        QVERIFY(at(0.3).change == 0.0);
        QVERIFY(at(0.3).cursor == Cursor{1});
        QVERIFY(at(0.9).glide == 1.0);
        QVERIFY(at(0.9).cursor == Cursor{2});
        QCOMPARE(at(0.9).nearer()[0].chart.filter.entries.size(), at(0.3).nearer()[0].chart.filter.entries.size() + 1);
    }

    void aRestorationPhaseHasItsOwnChartAndSteps() {
        WindowDriver driver;
        driver.trigger("debugger");
        driver.show(sceneOf("wachter-biegler", "filter", {9}));
        QCOMPARE(driver.figure().axisRectCount(), 2);
        VERIFY_CONTAINS(driver.figure().subtitle(), "restoration phase at k = 9");
        const FilterView own = filterViewsAt(driver.run(), {9}, false).at(1);
        QCOMPARE(colourAt(driver, 1, own.chart.iterate.pair).rgb(), driver.workbench().theme().runColour(0).rgb());
        const auto isListed = [&driver](const char* title) {
            return !driver.find<QTreeWidget>("Steps of the method")
                        .findItems(title, Qt::MatchExactly, 1)
                        .at(0)
                        ->isHidden();
        };
        QVERIFY(isListed("Restoration: Newton step"));
        QVERIFY(!isListed("Newton step"));
        driver.workbench().playback().jumpTo({2});
        driver.settle();
        QVERIFY(driver.figure().axisRectCount() == 1);
        QVERIFY(!isListed("Restoration: Newton step"));
        QVERIFY(isListed("Newton step"));
    }

    void theTimelineHasABandOverTheRestorationPhase() {
        WindowDriver driver;
        driver.show(sceneOf("wachter-biegler", "filter", {0}));
        const QImage image = driver.find("Timeline").grab().toImage();
        int length = 0;
        for (int x = 24; x < image.width(); ++x) {
            length += image.pixel(x, image.height() / 2 - 9) == driver.workbench().theme().arrows[2].rgb() ? 1 : 0;
        }
        const Run& run = driver.run();
        const Index steps =
            std::ranges::count_if(run.iterates, [](const Iterate& at) { return at.has(Event::Restoration); });
        VERIFY_NEAR(length / (image.width() - 38.0),
                    static_cast<double>(steps) / static_cast<double>(run.lastIteration()), 0.03);
    }

    void theTabIsOfferedOnlyWhereThereIsAFilter() {
        WindowDriver driver;
        driver.show({.text = discProblem});
        const QTabBar& tabs = driver.find<QTabBar>("View");
        QVERIFY(!tabs.isTabVisible(4));
        driver.choose("Method", "filter");
        QTest::mouseClick(&driver.find("View"), Qt::LeftButton, {}, tabs.tabRect(4).center());
        driver.settle();
        VERIFY_CONTAINS(driver.figure().subtitle(), "filter at k");
        driver.choose("Method", "textbook");
        QCOMPARE(driver.figure().subtitle(), "no filter");
    }
};

INNERPATH_SUITE("filter_chart", FilterChartTest)

} // namespace innerpath::testing

#include "filter_chart_test.moc"
