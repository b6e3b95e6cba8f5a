#include "core/report/grade.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"
#include "tests/support/window_driver.h"
#include "ui/style/banner.h"

#include <QApplication>
#include <QClipboard>

namespace innerpath::testing {

/// The window gives the judge's verdict, and what it offers works.
class VerdictsTest : public QObject {
    Q_OBJECT

private slots:
    void theWindowSaysWhatTheSolverSaysOfEachReportedProblem() {
        WindowDriver driver;
        for (const std::string& name : problemNames("reports")) {
            driver.show({problemOf(name)->text});
            const RunPtr run = runOf(name);
            VERIFY_CONTAINS(driver.find<Banner>("Verdict").text(), messageOf(*run, fullAnswerOf(*run)));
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
        VERIFY_CONTAINS(grade.toolTip(), "no proof");
    }

    void allKktPointsAreListedAndMarkedAndAClickStartsThere() {
        WindowDriver driver;
        driver.show({"min x^3 - 3x + y^2\n-3 <= x <= 3\n-1 <= y <= 1\nstart (2, 0.5)"});
        QVERIFY(driver.figure().frame().kktPoints() == nullptr);
        driver.click("All KKT points");
        QCOMPARE(driver.figure().frame().kktPoints()->points.size(), 3);
        driver.click("Copy as text");
        VERIFY_CONTAINS(QApplication::clipboard()->text(), "Saddle, f = 2 at (-1, 0)");
        driver.click("Local minimum, f = −18");
        VERIFY_NEAR(driver.run().verdict.objective, -18.0, 1e-6);
        VERIFY_CONTAINS(driver.find<Banner>("Verdict").text(), "Global minimum, proved");
        const QPointF saddle = driver.pixelOf(vectorOf({-1, 0}));
        driver.sendMouse(QEvent::MouseButtonPress, saddle);
        driver.sendMouse(QEvent::MouseButtonRelease, saddle);
        driver.settle();
        QCOMPARE(driver.run().request.start, vectorOf({-1, 0}));
        driver.trigger("show-kkt-points");
        QVERIFY(driver.figure().frame().kktPoints() == nullptr);
        QVERIFY(driver.findIfVisible("The KKT points") == nullptr);
    }

    void theSearchFollowsTheViewAndTheProblem() {
        WindowDriver driver;
        driver.show({"min sin(x) + y^2\nstart (0, 1)"});
        driver.trigger("show-kkt-points");
        driver.document().changeView([](ViewState& view) { view.window = Window{{-10.0, 10.0}, {-1.0, 1.0}}; });
        driver.settle();
        QCOMPARE(driver.figure().frame().kktPoints()->points.size(), 6);
        driver.document().text().setPlainText("min x^2 + y^2\nstart (0, 1)");
        driver.settle();
        QCOMPARE(driver.figure().frame().kktPoints()->points.size(), 1);
    }

    void aMaximumIsNotCalledASaddleOrOptimal() {
        WindowDriver driver;
        driver.show({"min x1*x2\nx1^2 + x2^2 = 1\nstart (1, 1)", {{configurationOf("textbook")}}});
        QVERIFY(driver.figure().labels().contains("maximum"));
        QVERIFY(!driver.find<Banner>("Verdict").text().contains("Optimal"));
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
        QVERIFY(driver.run().iterates.front().has(Event::Restarted));
    }
};

INNERPATH_SUITE("verdicts", VerdictsTest)

} // namespace innerpath::testing

#include "verdicts_test.moc"
