#include "core/io/scene_file.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"
#include "tests/support/window_driver.h"
#include "ui/figures/figure.h"
#include "ui/style/sheet_layout.h"

#include <QLineEdit>

namespace innerpath::testing {

class CheckedPointTest : public QObject {
    Q_OBJECT

    const std::string m_lens = "min (x - 4)^2 + (y - 1)^2\ny >= x^2/4\nx + y <= 3\nx >= -1\nstart (0, 2)";

    static std::string card(WindowDriver& driver) {
        return sheetAsText(driver.find<SheetView>("Conditions at the point").sheet());
    }

private slots:
    void aPointIsDraggedAndTypedInPlaceOfTheRun() {
        WindowDriver driver;
        driver.show({m_lens});
        driver.trigger("check-point");
        QVERIFY(driver.figure().frame().runsWithPaths().empty());
        VERIFY_CONTAINS(driver.find<Banner>("Verdict").text(), "no KKT point");
        QVERIFY(driver.figure().labels().contains("f falls"));

        driver.drag(driver.pixelOf(vectorOf({0, 2})), driver.pixelOf(vectorOf({2, 1})) + QPointF(-4, 3));
        QCOMPARE(driver.find<QLineEdit>("Checked point").text(), "2, 1");
        VERIFY_CONTAINS(card(driver), "λ₁ = 2, λ₂ = 2"); // (−4, 0) = 2·(−1, 1) + 2·(−1, −1)
        QVERIFY(!driver.figure().labels().contains("f falls"));
        QCOMPARE(driver.document().scene().text, m_lens);

        driver.enter("Checked point", "30, 1");
        VERIFY_CONTAINS(driver.find<Banner>("Verdict").text(), "not feasible");
        QVERIFY(driver.figure().rect().contains(driver.pixelOf(vectorOf({30, 1})).toPoint()));
        driver.enter("Checked point", "1");
        VERIFY_CONTAINS(driver.find<Banner>("Error in the point").text(), "1 value");

        driver.trigger("last");
        QVERIFY(!driver.workbench().checksPoint());
        VERIFY_CONTAINS(driver.find<Banner>("Verdict").text(), "Optimal");
        QVERIFY(driver.findIfVisible("Checked point") == nullptr);
    }

    void aSceneKeepsThePoint() {
        WindowDriver driver;
        driver.show({m_lens});
        driver.trigger("check-point");
        driver.enter("Checked point", "-1, 4");
        const Scene saved = readScene(writeScene(driver.workbench().snapshot()));
        driver.show({"min x^2"});
        QVERIFY(!driver.workbench().checksPoint());
        driver.show(saved);
        QVERIFY(driver.figure().frame().checkedPoint() == vectorOf({-1, 4}));
        VERIFY_CONTAINS(card(driver), "no KKT point");
    }

    void aMistakeInTheTextEmptiesTheCard() {
        WindowDriver driver;
        driver.show({m_lens});
        driver.trigger("check-point");
        QTest::keyClicks(&driver.find("Problem text"), "((");
        WindowDriver::waitUntil([&] { return !asQString(card(driver)).contains("KKT"); });
        QVERIFY(!driver.find("Checked point").isEnabled());
    }

    void aQuestionHidesTheConditions() {
        WindowDriver driver;
        Scene scene{m_lens};
        scene.view.checkedPoint = {1, 2};
        scene.view.withholdsOutcome = true;
        driver.show(scene);
        QVERIFY(driver.figure().labels().contains("∇f") && !driver.figure().labels().contains("f falls"));
        QVERIFY(!asQString(card(driver)).contains("KKT") && !driver.find<Banner>("Verdict").text().contains("KKT"));
    }

    void aLargeProblemSaysWhyItHasNoPicture() {
        WindowDriver driver;
        driver.open("hs038");
        driver.trigger("check-point");
        VERIFY_CONTAINS(driver.find<Banner>("Notice").text(), "up to 3 variables");
    }
};

INNERPATH_SUITE("checked_point", CheckedPointTest)

} // namespace innerpath::testing

#include "checked_point_test.moc"
