#include "core/io/surface_text.h"
#include "core/run/merit_formula.h"
#include "core/text/numbers.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <numbers>

namespace innerpath::testing {

/// The drawn function against the merit that each method recorded.
class MeritTest : public QObject {
    Q_OBJECT

    static constexpr Index maxIterations = 40;

    static Frame frameAt(const RunPtr& run, const Cursor& cursor, Surface surface = Surface::Merit) {
        Solution solution;
        solution.runs = {run};
        ViewState view;
        view.surface = surface;
        return {std::make_shared<const Solution>(std::move(solution)), view, Moment::at(cursor)};
    }

    /// 1e-9 of the value, and what rounding x and the constraints can change in it.
    static double toleranceAt(const Run& run, const MeritModel& model, const Vector& x, double value) {
        const Point point = Evaluator(run.problem()).at(x);
        const Vector rounding = point.jacobian.cwiseAbs() * x.cwiseAbs() + point.c.cwiseAbs();
        double size = model.objectiveWeight * (std::abs(point.f) + point.gradient.cwiseAbs().dot(x.cwiseAbs()));
        for (const MeritTerm& term : model.terms) {
            size += (model.normWeight + std::abs(term.linear) + term.multiplier.start) *
                    (std::abs(term.scale) * rounding[term.constraint] + std::abs(term.base.start));
        }
        return 1e-9 * std::abs(value) + 1e-12 * (std::isfinite(size) ? size : 0.0) + 1e-9;
    }

    /// Whether x can tell the trial from its neighbours: it lies a million roundings from the iterate.
    static bool isResolved(const Iterate& iterate, const Trial& trial) {
        const Vector units = iterate.units ? iterate.units->variables : Vector::Ones(trial.x.size());
        return (trial.x - iterate.x()).cwiseQuotient(units).norm() > 1e-7 * iterate.x().cwiseQuotient(units).norm();
    }

    struct Tally {
        int trials = 0;
        int unresolved = 0;
        QStringList faults;
    };

    /// `drawn` gives the function's value at a point.
    static void compareSearch(const Run& run, Index k, const Phase& phase,
                              const std::function<double(const Vector&)>& drawn, const std::string& name,
                              Tally& tally) {
        const Iterate& iterate = run.iterates[k];
        if (phase.merit->form == MeritModel::Form::AbsoluteViolation) {
            return; // it is not what the line search tests
        }
        const auto expect = [&](bool holds, const char* what, double value, double recorded) {
            if (!holds && tally.faults.size() < 12) {
                tally.faults << QStringLiteral("%1 at %2, %3: %4 against %5")
                                    .arg(asQString(name))
                                    .arg(k)
                                    .arg(what)
                                    .arg(value, 0, 'g', 15)
                                    .arg(recorded, 0, 'g', 15);
            }
        };
        const double start = drawn(iterate.x());
        const double recorded = phase.search->startMerit;
        const double startTolerance = toleranceAt(run, *phase.merit, iterate.x(), recorded);
        expect(!std::isfinite(recorded) || std::abs(start - recorded) <= startTolerance, "iterate", start, recorded);
        for (const Trial& trial : phase.trials()) {
            const double value = drawn(trial.x);
            if (phase.merit->step.movesSlacksOnly || (phase.merit->step.hasLength() && !isResolved(iterate, trial))) {
                ++tally.unresolved;
            } else if (std::isfinite(trial.merit)) {
                ++tally.trials;
                const double tolerance = toleranceAt(run, *phase.merit, trial.x, trial.merit) + startTolerance +
                                         1e-7 * std::abs(trial.merit - recorded);
                expect(std::abs(value - trial.merit) <= tolerance, "trial", value, trial.merit);
                const bool mustFall =
                    trial.outcome == Trial::Outcome::Accepted && !phase.merit->isAid && !phase.merit->mayRise;
                expect(!mustFall || value <= start + tolerance, "accepted trial", value, start);
            } else if (trial.outcome == Trial::Outcome::CrossesBoundary && trial.failed->leftValue < -1e-9) {
                expect(std::isnan(value), "beyond a boundary", value, trial.merit);
            }
        }
    }

private slots:
    void equalsTheMeritAtTheIterateAndAtEveryTrial_data() {
        QTest::addColumn<QString>("method");
        for (const std::string& variant : methodVariants()) {
            if (!variant.starts_with("quasi-newton")) {
                QTest::newRow(variant.c_str()) << asQString(variant);
            }
        }
    }

    void equalsTheMeritAtTheIterateAndAtEveryTrial() {
        QFETCH(const QString, method);
        Tally tally;
        for (const std::string& name : allProblemNames()) {
            const RunPtr run = runOf(name, method.toStdString() + " max_iter=" + std::to_string(maxIterations));
            for (Index k = 0; k < run->lastIteration(); ++k) {
                for (const Phase& phase : run->iterates[k].phases) {
                    if (phase.search) {
                        const auto drawn = [&](const Vector& x) { return phase.merit->valueAt(run->problem(), x); };
                        compareSearch(*run, k, phase, drawn, name, tally);
                    }
                }
            }
        }
        qInfo("%d trials compared; %d too near their iterate", tally.trials, tally.unresolved);
        QVERIFY2(tally.faults.empty(), qPrintable("\n" + tally.faults.join('\n')));
        QVERIFY(tally.trials > 500);
    }

    void theWrittenProblemIsTheDrawnFunction_data() {
        QTest::addColumn<QString>("method");
        for (const std::string& name : ownMethodNames()) {
            QTest::newRow(name.c_str()) << asQString(name);
        }
    }

    void theWrittenProblemIsTheDrawnFunction() {
        QFETCH(const QString, method);
        Tally tally;
        for (const std::string& name : allProblemNames()) {
            const RunPtr run = runOf(name, method.toStdString() + " max_iter=" + std::to_string(maxIterations));
            for (const Index k : {Index{0}, Index{2}, run->lastIteration() / 2, run->lastIteration()}) {
                if (k > run->lastIteration() || !std::isfinite(run->iterates[k].merit)) {
                    continue;
                }
                const Iterate& iterate = run->iterates[k];
                const std::string text = surfaceAsProblem(frameAt(run, {k}));
                const ProblemPtr written = problemOf(text);
                QVERIFY2(written->variables == run->problem().variables, text.c_str());
                QVERIFY2(written->constraints.empty(), text.c_str());
                QVERIFY2(written->start == iterate.x(), text.c_str());
                const auto drawn = [&written](const Vector& x) { return Evaluator(*written).at(x).f; };
                QVERIFY2(std::abs(drawn(iterate.x()) - iterate.merit) <=
                             toleranceAt(*run, *iterate.meritModel, iterate.x(), iterate.merit),
                         text.c_str());
                for (const Phase& phase : iterate.phases) {
                    if (phase.search && phase.search == iterate.search && k < run->lastIteration()) {
                        compareSearch(*run, k, phase, drawn, name, tally);
                    }
                }
            }
        }
        QVERIFY2(tally.faults.empty(), qPrintable("\n" + tally.faults.join('\n')));
    }

    void aStepFromOutsideTheDiscGoesDownItsContours() {
        const RunPtr run = runOf("minimize -x - y\nx^2 + y^2 <= 1\nstart (2, 1.5)");
        const MeritModel drawn = frameAt(run, {0}).surface();
        VERIFY_NEAR(drawn.valueAt(run->problem(), run->iterates[0].x()), -3.5 + 6.25, 1e-12); // y = 1, c = −5.25
        VERIFY_NEAR(drawn.valueAt(run->problem(), run->iterates[1].x()), run->iterates[0].search->trials.back().merit,
                    1e-12);
        // Between the trials too, it is the merit along the step.
        Evaluator evaluator(run->problem());
        const LineSearch& search = *run->iterates[0].search;
        for (const double fraction : {0.1, 0.5, 0.8}) {
            const Vector unknowns = search.curves[0].at(fraction * search.longestStep);
            VERIFY_NEAR(drawn.valueAt(run->problem(), unknowns.head(2)), search.merit(evaluator, unknowns), 1e-12);
        }
    }

    /// At a corner, a second difference falls like the spacing h and not like h². These merits have none of their own
    /// away from the trials: the constraints are convex, so no slack passes its constraint's value.
    void contoursHaveNoCornersOfOurOwn_data() {
        QTest::addColumn<QString>("method");
        for (const char* method : {"null-space", "textbook", "filter", "bfgs-shift"}) {
            QTest::newRow(method) << method;
        }
    }

    void contoursHaveNoCornersOfOurOwn() {
        QFETCH(const QString, method);
        int compared = 0;
        for (const char* text : {"min (x1-2)^2 + (x2-1)^2\nx1^2 - x2 <= 0\nx1 + x2 <= 2\nstart (0, 1)",
                                 "min (x-3)^2 + (y-2)^2\nx + 2y <= 4\nx - y <= 1\nstart (3, 3)", "rosenbrock-disc"}) {
            const RunPtr run = runOf(text, method.toStdString());
            for (Index k = 0; k < std::min<Index>(8, run->lastIteration()); ++k) {
                const Iterate& iterate = run->iterates[k];
                const double length = (run->iterates[k + 1].x() - iterate.x()).norm();
                const auto bendAt = [&](double angle, double spacing) { // on a circle round the step
                    const auto at = [&](double turn) {
                        return iterate.meritModel->valueAt(
                            run->problem(), iterate.x() + 1.7 * length * vectorOf({std::cos(turn), std::sin(turn)}));
                    };
                    return std::abs(at(angle - spacing) - 2.0 * at(angle) + at(angle + spacing));
                };
                constexpr int count = 1500;
                constexpr double spacing = 2.0 * std::numbers::pi / count;
                for (int i = 0; i < count && length > 1e-2; ++i) {
                    const double angle = i * spacing;
                    const double around =
                        bendAt(angle - 3.0 * spacing, spacing) + bendAt(angle + 3.0 * spacing, spacing);
                    compared += std::isfinite(around) ? 1 : 0;
                    QVERIFY2(!(bendAt(angle, spacing) > 3.0 * around + 1e-7),
                             qPrintable(QStringLiteral("%1 at %2, angle %3").arg(text).arg(k).arg(angle)));
                }
            }
        }
        QVERIFY(compared > 5000);
    }

    void aSlackThatIsEditedBelowItsConstraintIsDrawnAsItIs() {
        const ProblemPtr problem = problemOf(discProblem);
        const RunPtr run = recordRun(
            {problem, configurationOf("null-space"), problem->start, {{0, {{}, {{0, 0.1}}, {}, {}, {}}, {}}}});
        const Phase& phase = *phaseAt(*run, atStep(*run, 0, "search"));
        Tally tally;
        compareSearch(
            *run, 0, phase, [&](const Vector& x) { return phase.merit->valueAt(*problem, x); }, "disc", tally);
        QVERIFY(phase.merit->terms[0].deficit > 0.5);
        QVERIFY(tally.trials > 0);
        QCOMPARE(tally.faults, QStringList());
    }

    void theWrittenProblemCanBeSolved() {
        const RunPtr run = runOf(discProblem);
        const RunPtr again = runOf(surfaceAsProblem(frameAt(run, {run->lastIteration()})));
        QVERIFY2(maxNorm(again->verdict.x - run->verdict.x) < 1e-5, again->verdict.message.c_str());
        QVERIFY2(again->verdict.status != Status::EvaluationError, again->verdict.message.c_str());
        const RunPtr clashing =
            runOf("variables fun, along, slack1\nmin fun^2 + along^2 + slack1^2\nfun + along^2 + slack1 >= 4");
        const ProblemPtr written = problemOf(surfaceAsProblem(frameAt(clashing, {0})));
        VERIFY_NEAR(Evaluator(*written).at(written->start).f, clashing->iterates[0].merit, 1e-12);
        const ProblemPtr objective = problemOf(surfaceAsProblem(frameAt(run, {1}, Surface::Objective)));
        VERIFY_NEAR(Evaluator(*objective).at(vectorOf({5, 3})).f, 17.0, 1e-12);
    }

    void theFormulaHasTheScalingFactors() {
        const RunPtr run = runOf("minimize 200*a^2 + b\na + b = 1\nb >= 0\nstart (1, 1)");
        const std::string tex = formulasOf(*run, *run->iterates[0].meritModel).front().tex;
        VERIFY_CONTAINS(tex, "\\value{0.25}·");    // 100/‖∇f‖∞
        VERIFY_CONTAINS(tex, "\\value{(1, 10)}∘"); // the bound's weight
        QVERIFY(caveatOf(*run->iterates[0].meritModel).empty());
        VERIFY_CONTAINS(frameAt(runOf(discProblem, "quasi-newton"), {0}).subtitle(false), "no merit function");
    }

    void theBarrierOfTheBooksIsLowestOnTheCentralPath() {
        for (const char* method : {"null-space", "textbook", "filter", "barrier", "bfgs-shift"}) {
            const RunPtr run = runOf("min 400*x + 300*y\nx^2 + y^2 <= 1\ny >= -2\nstart (0.5, 0)", method);
            const Frame frame = frameAt(run, {1}, Surface::Barrier);
            const MeritModel drawn = frame.surface();
            const double mu = run->iterates[1].penalties.mu / run->iterates[1].meritModel->objectiveWeight;
            VERIFY_NEAR(drawn.valueAt(run->problem(), vectorOf({0.5, 0})), 200.0 - mu * std::log(0.75 * 2.0), 1e-10);
            QVERIFY(std::isnan(drawn.valueAt(run->problem(), vectorOf({1.01, 0}))));
            const Vector centre = traceCentralPath(*run).at(mu).value_or(Vector::Zero(2));
            const ProblemPtr written = problemOf(surfaceAsProblem(frame));
            for (const double factor : {1.0 - 0.5 * (1.0 - centre.norm()), 1.0 + 0.5 * (1.0 - centre.norm())}) {
                QVERIFY2(Evaluator(*written).at(factor * centre).f > Evaluator(*written).at(centre).f, method);
            }
        }
        VERIFY_CONTAINS(frameAt(runOf(discProblem, "augmented-lagrangian"), {1}, Surface::Barrier).subtitle(false),
                        "no μ");
    }

    void theObjectiveOfAMaximumKeepsItsSign() {
        const Frame frame = frameAt(runOf("max x*y\nx + 2y <= 4\nx, y >= 0"), {1}, Surface::Objective);
        QCOMPARE(frame.surface().valueAt(frame.problem(), vectorOf({2, 1})), 2.0);
        QVERIFY(!asQString(formulasOf(frame.run(), frame.surface()).front().tex).contains('-'));
        const ProblemPtr written = problemOf(surfaceAsProblem(frame));
        QVERIFY(written->maximizes);
        QCOMPARE(Evaluator(*written).at(vectorOf({2, 1})).f, -2.0);
    }

    void theIterateGlidesOnItsOwnContours() {
        const Frame start = frameAt(runOf(outsideDiscProblem), {0});
        for (Index k = 0; k < 4; ++k) {
            const double fraction = glideFraction(start.run(), {{k}, {k + 1}});
            const Frame gliding(start.sharedSolution(), {}, {{k}, {k + 1}, 0.99 * fraction, true});
            QVERIFY(gliding.surface() == *start.run().iterates[k].meritModel);
        }
    }

    void whereTheMeritIsUndefinedTheObjectiveShowsFaintly() {
        const RunPtr run = runOf("infeasible-isolated");
        LandscapeRequest request;
        request.problem = run->request.problem;
        request.start = run->request.start;
        request.slice = {0, 1, request.start};
        request.window = {{-3, 3}, {-3, 3}};
        request.width = request.height = 300;
        request.model = *run->iterates.back().meritModel;
        request.style = {.undefined = {200, 200, 200}, .line = {0, 0, 0}, .hatchOpacity = 0.0F};
        const Landscape landscape = computeLandscape(request, Quality::Full);
        const Vector gradient = Evaluator(run->problem()).at(request.start).gradient; // f is linear
        int onLines = 0;
        for (int pixel = 0; pixel < 300 * 300; ++pixel) {
            if ((landscape.ground.pixels[pixel] & 0xFFU) < 170) {
                const int row = pixel / 300;
                const double f =
                    Evaluator(run->problem()).at(vectorOf({-3 + 0.02 * (pixel % 300 + 0.5), 3 - 0.02 * (row + 0.5)})).f;
                const auto isNear = [&](double level) { return std::abs(level - f) < 0.03 * gradient.norm(); };
                QVERIFY(std::ranges::any_of(landscape.backdrop.levels, isNear));
                ++onLines;
            }
        }
        QVERIFY(onLines > 500);
    }

    void eachValueStandsOnItsContour() {
        const RunPtr run = runOf("rosenbrock-disc");
        LandscapeRequest request;
        request.problem = run->request.problem;
        request.start = run->request.start;
        request.slice = {0, 1, request.start};
        request.window = {{-1.2, 1.2}, {-1.2, 1.2}};
        request.width = request.height = 800;
        request.model = *run->iterates[2].meritModel;
        const Landscape landscape = computeLandscape(request, Quality::Full);
        QVERIFY(landscape.levelLabels.size() >= 6);
        const auto nearestLevel = [&](double value) {
            return std::ranges::min(landscape.levels, {}, [value](double level) { return std::abs(level - value); });
        };
        for (const LevelLabel& label : landscape.levelLabels) {
            VERIFY_NEAR(nearestLevel(asQString(label.text).toDouble()), asQString(label.text).toDouble(), 1e-13);
            QCOMPARE(formatNumber(asQString(label.text).toDouble(), 2),
                     formatNumber(asQString(label.text).toDouble(), 9));
            for (const PlanePoint& place : label.places) {
                QCOMPARE(nearestLevel(request.model.valueAt(run->problem(), vectorOf({place.x, place.y}))),
                         nearestLevel(asQString(label.text).toDouble()));
            }
        }
    }
};

INNERPATH_SUITE("merit", MeritTest)

} // namespace innerpath::testing

#include "merit_test.moc"
