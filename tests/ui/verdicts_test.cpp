#include "tests/support/problems.h"
#include "tests/support/suite.h"
#include "tests/support/window_driver.h"
#include "ui/style/banner.h"

namespace innerpath::testing {

/// The window gives the judge's verdict, and what it offers works.
class VerdictsTest : public QObject {
    Q_OBJECT

private slots:
    void theWindowSaysWhatTheSolverSaysOfEachReportedProblem() {
        WindowDriver driver;
        for (const std::string& name : problemNames("reports")) {
            driver.show({problemOf(name)->text});
            VERIFY_CONTAINS(driver.find<Banner>("Verdict").text(), runOf(name)->verdict.message);
        }
    }

    void theCardGradesTheAnswer() {
        WindowDriver driver;
        driver.show({discProblem});
        const QLabel& grade = driver.find<QLabel>("Grade of the answer");
        VERIFY_CONTAINS(grade.text(), "Proved");
        VERIFY_CONTAINS(grade.toolTip(), "assumes");
        driver.show({"min x^6\nstart (1)"});
        VERIFY_CONTAINS(grade.text(), "not proved");
        QCOMPARE(grade.toolTip(), "");
    }

    void aClickOnTheBetterPointStartsThere() {
        WindowDriver driver;
        driver.show({problemOf("cubic-on-interval")->text});
        VERIFY_NEAR(driver.run().verdict.objective, -2.0, 1e-7);
        VERIFY_CONTAINS(driver.find<Banner>("Verdict").text(), "f = -18");
        const Vector* const better = driver.figure().frame().betterPoint();
        QVERIFY(better != nullptr);
        const QPointF mark = driver.pixelOf(*better);
        driver.sendMouse(QEvent::MouseButtonPress, mark);
        driver.sendMouse(QEvent::MouseButtonRelease, mark);
        driver.settle();
        VERIFY_NEAR(driver.run().verdict.objective, -18.0, 1e-6);
        VERIFY_NEAR(driver.document().solution()->runs.at(1)->verdict.objective, -2.0, 1e-7);
        QVERIFY(driver.figure().frame().betterPoint() == nullptr);
    }

    void naturalUnitsAreOneClickAway() {
        WindowDriver driver;
        driver.show({problemOf("shallow-equality")->text, {{configurationOf("null-space paper persist=off")}}});
        QVERIFY(driver.run().verdict.status != Status::Optimal);
        driver.click("Use natural units");
        QVERIFY(driver.run().iterates.front().has(Event::UnitsChanged));
    }
};

INNERPATH_SUITE("verdicts", VerdictsTest)

} // namespace innerpath::testing

#include "verdicts_test.moc"
