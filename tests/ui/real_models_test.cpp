#include "tests/support/problems.h"
#include "tests/support/suite.h"
#include "tests/support/window_driver.h"

#include <QHeaderView>
#include <QTableView>

namespace innerpath::testing {

class RealModelsTest : public QObject {
    Q_OBJECT

private slots:
    void aLargeModelOpensOnCurvesThatFollowTheCursor() {
        WindowDriver driver;
        driver.show({twoTanks(8)});
        QCOMPARE(driver.document().view().kind, ViewKind::Model);
        const QTabBar& tabs = driver.find<QTabBar>("View");
        QVERIFY(tabs.rect().contains(tabs.tabRect(tabs.currentIndex()).center()));
        QCOMPARE(driver.figure().axisRectCount(), 3);
        const Problem& problem = driver.run().problem();
        const Index last = std::ranges::find(problem.variables, "a8") - problem.variables.begin();
        for (const Index k : {1, 3}) {
            driver.workbench().playback().jumpTo({k});
            driver.settle();
            const QCPGraph& curve = *driver.figure().axisRect(0)->graphs().back();
            QCOMPARE(curve.data()->at(7)->key, 8.0);
            QCOMPARE(curve.data()->at(7)->value, driver.run().iterates[k].x()[last]);
        }

        QTableView& table = driver.find<QTableView>("Variables and constraints");
        constexpr int multipliers = 3;
        QHeaderView& header = *table.horizontalHeader();
        QTest::mouseClick(header.viewport(), Qt::LeftButton, {}, {header.sectionViewportPosition(multipliers) + 15, 5});
        Index largest = 0;
        driver.run().iterates[3].multipliers.cwiseAbs().maxCoeff(&largest);
        QCOMPARE(table.model()->index(0, 0).data().toString(), asQString(problem.constraints[largest].title()));

        driver.trigger("view-landscape");
        QVERIFY(driver.findIfVisible("Variables and constraints") == nullptr);
        driver.show(driver.workbench().snapshot()); // a saved scene keeps its slice
        QCOMPARE(driver.document().view().kind, ViewKind::Landscape);
    }

    void aClickRepairsTheTextAndUndoBringsItBack() {
        WindowDriver driver;
        const std::string text = "min x - y\nx^2 + y^2 <= 1\ndemand: x + y >= 3\ny >= -5";
        driver.show({text});
        QVERIFY(driver.figure().frame().isInConflict(1));
        QVERIFY(!driver.figure().frame().isInConflict(2));
        driver.click("Change demand to 1.4142");
        QCOMPARE(driver.document().scene().text, "min x - y\nx^2 + y^2 <= 1\ndemand: x + y >= 1.4142\ny >= -5");
        QCOMPARE(driver.run().verdict.status, Status::Optimal);
        driver.document().text().undo();
        driver.settle();
        QCOMPARE(driver.document().scene().text, text);
    }
};

INNERPATH_SUITE("real_models", RealModelsTest)

} // namespace innerpath::testing

#include "real_models_test.moc"
