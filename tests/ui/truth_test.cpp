#include "core/io/iteration_table.h"
#include "core/run/narration.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"
#include "tests/support/window_driver.h"
#include "ui/figures/landscape_figure.h"
#include "ui/style/controls.h"
#include "ui/style/formula_view.h"

#include <QTreeWidget>

namespace innerpath::testing {

/// The window shows the numbers of the record.
class TruthTest : public QObject {
    Q_OBJECT

    static QString valueOf(WindowDriver& driver, const QString& name) {
        const QList<QTreeWidgetItem*> rows = driver.find<QTreeWidget>("Values").findItems(name, Qt::MatchRecursive);
        return rows.empty() ? QString() : rows.front()->text(1);
    }

private slots:
    void hoveringOverATrialReadsOutItsMerit() {
        WindowDriver driver;
        driver.show({.text = "minimize -x - y\nx^2 + y^2 <= 1\nstart (2, 1.5)"});
        const LineSearch& search = *driver.run().iterates[0].search;
        const LandscapeFigure& figure = dynamic_cast<LandscapeFigure&>(driver.figure());
        driver.sendMouse(QEvent::MouseMove, driver.pixelOf(search.trials.back().x) + QPointF(2, 2));
        VERIFY_CONTAINS(figure.readout(), "merit = " + shownNumber(search.trials.back().merit, 5));
        driver.sendMouse(QEvent::MouseMove, driver.pixelOf(driver.run().iterates[0].x()));
        VERIFY_CONTAINS(figure.readout(), "merit = " + shownNumber(search.startMerit, 5));
        VERIFY_CONTAINS(figure.formula().tex, "\\value{0.1}∑");
    }

    void symbolsExplainThemselvesUnderThePointer() {
        WindowDriver driver;
        driver.trigger("debugger");
        driver.show({.text = discProblem});
        driver.workbench().playback().jumpTo(atStep(driver.run(), 1, "hessian"));
        driver.settle();
        const FormulaView& view = driver.find<FormulaView>("Formula of the step");
        QStringList meanings;
        for (int y = 0; y < view.height(); y += 3) {
            for (int x = 0; x < view.width(); x += 3) {
                meanings << view.meaningAt(QPointF(x, y));
            }
        }
        meanings.removeDuplicates();
        for (const char* words : {"Hessian of the scaled", "curvature of the barrier", "least eigenvalue"}) {
            VERIFY_CONTAINS(meanings.join('\n'), words);
        }
        QVERIFY(!meanings.join('\n').contains("orthonormal columns")); // without equalities there is no Z
    }

    void aForkListsItsEditsAndTakesEachBack() {
        WindowDriver driver;
        driver.show({.text = discProblem, .cursor = Cursor{2}});
        const Vector original = driver.run().iterates[3].x();
        driver.showPanel("Values");
        QVERIFY(driver.findIfVisible("Edits of this fork") == nullptr);
        driver.document().dispatch(session::Forked{{2, {{}, {}, {}, {}, 50.0}, {}}});
        driver.settle();
        QCOMPARE(valueOf(driver, "ρ before"), QString("50"));
        QCOMPARE(valueOf(driver, "ρ of the step"), QString("5"));
        VERIFY_CONTAINS(driver.figure().frame().caption(), "changes your ρ = 50 to 5");
        driver.document().dispatch(session::Forked{{2, {}, {{"xi", "0.9"}}}});
        driver.settle();
        driver.click("Undo: At k = 2: ρ = 50");
        QCOMPARE(driver.run().request.edits, (std::vector<Edit>{{2, {}, {{"xi", "0.9"}}}}));
        driver.click("Undo: At k = 2: xi = 0.9");
        QVERIFY(driver.run().iterates[3].x() == original);
        QVERIFY(driver.document().scene().runs.size() == 1);
    }

    void ipoptsTableIsItsOwnLog() {
        const RunPtr run = runOf("wachter-biegler", "ipopt");
        if (run->verdict.status == Status::NotApplicable) {
            QSKIP("built without Ipopt");
        }
        for (Index k = 0; k < run->lastIteration(); ++k) {
            const Iterate& iterate = run->iterates[k];
            const bool stays = iterate.x() == run->iterates[k + 1].x();
            QCOMPARE(noteOn(iterate).starts_with("no step"), stays);
            QVERIFY(!stays || (k + 1 < run->lastIteration() && iterate.alpha == 0.0));
            const bool isInRestoration = k > 0 && run->iterates[k - 1].has(Event::Restoration);
            QCOMPARE(iterate.multiplierSource == MultiplierSource::Estimate, isInRestoration);
        }
        // Its own multipliers converge with its iterates, under its scaling too.
        for (const char* name :
             {"hs063", "min 500*(x - 1)^2 + y^2 + z\n300*x + y = 900\ny >= 1\n2 <= z <= 2\nstart (9, 3, 2)"}) {
            const RunPtr solved = runOf(name, "ipopt");
            const Iterate& nearly = solved->iterates[solved->lastIteration() - 1];
            QCOMPARE(nearly.multiplierSource, MultiplierSource::Method);
            const Point point = Evaluator(solved->problem()).at(nearly.x());
            QVERIFY2(maxNorm(point.lagrangianGradient(nearly.multipliers)) < 1e-4 * maxNorm(point.gradient), name);
        }
    }
};

INNERPATH_SUITE("truth", TruthTest)

} // namespace innerpath::testing

#include "truth_test.moc"
