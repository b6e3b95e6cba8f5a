#include "core/math/decompositions.h"
#include "core/math/indefinite.h"
#include "core/run/narration.h"
#include "core/scene/filter_view.h"
#include "core/solve/solve.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <random>

namespace innerpath::testing {

/// The filter method's record, against the paper's rules worked out again.
class FilterTest : public QObject {
    Q_OBJECT

    static double optionOf(const Run& run, const char* key) {
        const Configuration& configuration = run.request.configuration;
        return configuration.value(configuration.find(key).value_or(0));
    }

    static const Phase* stepOf(const Run& run, Index k, const char* name) { return phaseAt(run, atStep(run, k, name)); }
    static Vector entriesOf(const Phase& phase, const char* name) { return phase.find(name)->entries; }

    /// Calls back with each iteration that searches, and collects the faults.
    void forEachSearch(const std::function<void(const Run&, Index, const FilterView&)>& visit) {
        QFETCH(const QString, method);
        m_faults.clear();
        for (const std::string& name : allProblemNames()) {
            const RunPtr run = runOf(name, method.toStdString() + " max_iter=60");
            for (Index k = 0; k < run->lastIteration(); ++k) {
                m_place = asQString(name) + " at " + QString::number(k) + ": ";
                if (run->iterates[k].search) {
                    visit(*run, k, filterViewsAt(*run, {k}, false).back());
                }
            }
        }
        QVERIFY2(m_faults.empty(), qPrintable("\n" + m_faults.join('\n')));
    }

    void expect(bool holds, const char* what) {
        if (!holds && m_faults.size() < 10) {
            m_faults << m_place + what;
        }
    }

    static void addVariants() {
        QTest::addColumn<QString>("method");
        for (const char* variant :
             {"filter", "filter paper", "filter gamma_theta=0.3 gamma_phi=0.3 eta_phi=0.4 delta=0.01"}) {
            QTest::newRow(variant) << variant;
        }
    }

    /// Steps, with φ lowered by a slack for rounding.
    static Trial::Outcome ruled(const Run& run, const FilterChart& chart, const Trial& trial, double alpha,
                                double slope, double slack) {
        const double gammaTheta = optionOf(run, "gamma_theta");
        const double gammaPhi = optionOf(run, "gamma_phi");
        const auto isBeaten = [&](const FilterPair& by) {
            return trial.violation > (1.0 - gammaTheta) * by.violation &&
                   trial.merit - slack > by.objective - gammaPhi * by.violation;
        };
        if (trial.violation > chart.filter.maxViolation ||
            std::ranges::any_of(chart.filter.entries, isBeaten, &FilterEntry::pair)) {
            return Trial::Outcome::Forbidden;
        }
        const FilterPair& at = chart.iterate.pair;
        if (at.violation <= chart.filter.smallViolation && slope < 0.0 &&
            alpha * std::pow(-slope, 2.3) > optionOf(run, "delta") * std::pow(at.violation, 1.1)) {
            const bool falls = trial.merit - slack <= at.objective + optionOf(run, "eta_phi") * alpha * slope;
            return falls ? Trial::Outcome::Accepted : Trial::Outcome::TooLittleDecrease;
        }
        const double powers = optionOf(run, "obj_max_inc");
        if (powers > 0.0 &&
            std::log10(trial.merit - at.objective) > powers + std::max(1.0, std::log10(std::abs(at.objective)))) {
            return Trial::Outcome::ObjectiveRises;
        }
        return isBeaten(at) ? Trial::Outcome::NoProgress : Trial::Outcome::Accepted;
    }

    static bool hasEntry(const Filter& filter, const FilterPair& pair) {
        return std::ranges::any_of(filter.entries, [&](const FilterEntry& entry) {
            return entry.pair.violation == pair.violation && entry.pair.objective == pair.objective;
        });
    }

    static RunPtr forked(const std::string& problem, const std::string& method, const Edit& edit) {
        const ProblemPtr read = problemOf(problem);
        return recordRun({read, configurationOf(method), read->start, {edit}});
    }

    QStringList m_faults;
    QString m_place;

private slots:
    void theInertiaIsThatOfTheEigenvaluesHoweverTheRowsAreScaled() {
        std::mt19937 random(15);
        const auto between = [&random](int least, int most) {
            return std::uniform_int_distribution(least, most)(random);
        };
        for (int round = 0; round < 2000; ++round) {
            const Index size = between(1, 7);
            Matrix matrix = Matrix::NullaryExpr(size, size, [&] { return between(0, 2) == 0 ? between(-2, 2) : 0; });
            matrix = Matrix(matrix + matrix.transpose());
            const Eigen::ArrayXd values = symmetricEigenvalues(matrix);
            const Inertia expected{(values > 1e-9).count(), (values < -1e-9).count(), (values.abs() <= 1e-9).count()};
            const Vector scales = Vector::NullaryExpr(size, [&] { return std::pow(2.0, between(-40, 40)); });
            IndefiniteLdlt factors;
            factors.factor(scales.asDiagonal() * matrix * scales.asDiagonal());
            QVERIFY2(factors.inertia() == expected, qPrintable(QString::number(round)));
            factors.factor(matrix);
            const Vector solution = factors.solve(Vector::Ones(size));
            QVERIFY(expected.zero > 0 ? solution.hasNaN() : maxNorm(matrix * solution - Vector::Ones(size)) < 1e-12);
        }
    }

    void eachTrialMeetsThePapersFate_data() { addVariants(); }

    void eachTrialMeetsThePapersFate() {
        std::map<Trial::Outcome, int> counts;
        forEachSearch([&](const Run& run, Index k, const FilterView& view) {
            const double slope = run.iterates[k].search->armijoSlope / optionOf(run, "eta_phi");
            const FilterEntry& iterate = view.chart.iterate;
            const double rounding = 1e-12 * (1.0 + std::abs(iterate.pair.objective)) +
                                    2.0 * std::abs(iterate.corner.objective - iterate.pair.objective +
                                                   optionOf(run, "gamma_phi") * iterate.pair.violation);
            double alpha = 2.0 * run.iterates[k].search->longestStep;
            for (const Trial& trial : view.trials) {
                alpha *= trial.curve == 0 ? 0.5 : 1.0;
                expect(trial.curve != 0 || trial.alpha == alpha, "the step length is not halved");
                expect((trial.outcome == Trial::Outcome::Accepted) ==
                           (&trial == &view.trials.back() && run.iterates[k].alpha > 0.0),
                       "which trial is taken");
                if (trial.outcome != Trial::Outcome::Undefined && trial.ground != Trial::Ground::TinyStep) {
                    ++counts[trial.outcome];
                    expect(trial.outcome == ruled(run, view.chart, trial, alpha, slope, 0.0) ||
                               trial.outcome == ruled(run, view.chart, trial, alpha, slope, rounding),
                           "the fate of a trial");
                    expect((describeTrial(run, trial).find("is accepted") != std::string::npos) ==
                               (trial.outcome == Trial::Outcome::Accepted),
                           "its words");
                }
            }
            const bool isCorrected = view.trials.size() > 1 && view.trials[1].curve != 0;
            expect(!isCorrected || view.trials[0].violation >= iterate.pair.violation, "a needless correction");
        });
        for (const Trial::Outcome outcome : {Trial::Outcome::Accepted, Trial::Outcome::Forbidden,
                                             Trial::Outcome::NoProgress, Trial::Outcome::TooLittleDecrease}) {
            QVERIFY(counts[outcome] > 0);
        }
    }

    void theFilterGrowsAndEmptiesByItsRules_data() { addVariants(); }

    void theFilterGrowsAndEmptiesByItsRules() {
        forEachSearch([&](const Run& run, Index k, const FilterView& view) {
            const Phase* const update = stepOf(run, k, view.isOfRestoration ? "restoration-update" : "update");
            const Phase& barrier = *stepOf(run, k, view.isOfRestoration ? "restoration-barrier" : "barrier");
            expect(!barrier.has(Event::MuLowered) || view.chart.filter.entries.empty(), "entries of another μ");
            if (update == nullptr || view.trials.back().ground == Trial::Ground::TinyStep) {
                return;
            }
            const FilterChart after =
                filterViewsAt(run, {k, update - run.iterates[k].phases.data()}, false).back().chart;
            const bool isSpared = std::ranges::all_of(update->checks, &Check::holds);
            expect(isSpared || hasEntry(after.filter, view.chart.iterate.pair), "the iterate has not joined");
            expect(!isSpared || after.filter.entries.size() == view.chart.filter.entries.size(), "it has joined");
            expect(isSpared || view.trials.back().ground != Trial::Ground::Armijo, "an Armijo step adds an entry");
            expect(update->find("relaxed") != nullptr || after.filter.forbidding(after.iterate.pair) == nullptr,
                   "a forbidden iterate");
            for (const FilterEntry& old : view.chart.filter.entries) {
                const FilterPair inside{std::nextafter(old.corner.violation, infinity),
                                        std::nextafter(old.corner.objective, infinity)};
                expect(after.filter.forbidding(inside) != nullptr, "the forbidden region has shrunk");
            }
        });
    }

    void theDirectionSolvesThePrimalDualEquations_data() { addVariants(); }

    /// In the form (13), with nothing eliminated, and from the problem's own derivatives.
    void theDirectionSolvesThePrimalDualEquations() {
        forEachSearch([&](const Run& run, Index k, const FilterView& view) {
            const Problem& problem = run.problem();
            if (view.isOfRestoration || problem.constraints.empty() || k > 8 || !(run.iterates[k].kktError < 1e4)) {
                return;
            }
            const Phase& before = *stepOf(run, k, "barrier");
            const Phase& step = *stepOf(run, k, "newton");
            const double shift = stepOf(run, k, "inertia")->find("shift")->number;
            const double equationShift = stepOf(run, k, "inertia")->find("equation_shift")->number;
            const double weight = stepOf(run, 0, "start")->find("objective_scale")->number;
            const Vector scales = entriesOf(*stepOf(run, 0, "start"), "scales");
            const Vector s = entriesOf(before, "positives");
            const Vector dx = entriesOf(step, "dx");
            const Vector ds = entriesOf(step, "dv");
            const Vector du = entriesOf(step, "du");
            const Vector newZ = entriesOf(before, "z") + entriesOf(step, "dz");
            Vector multiplierTerms = entriesOf(before, "u") + du;
            Evaluator evaluator(problem);
            const Point point = evaluator.at(run.iterates[k].x());
            Matrix hessian;
            evaluator.hessian(point.x, scales.cwiseProduct(entriesOf(before, "u")), hessian, weight);
            const Matrix normals = scales.asDiagonal() * point.jacobian;
            const double mu = before.after.mu;
            const auto cancel = [](std::initializer_list<double> terms) {
                const Vector all = vectorOf(terms);
                return std::abs(all.sum()) <= 1e-7 * (all.lpNorm<1>() + 1e-3);
            };
            double theta = 0.0;
            for (Index i = 0; i < s.size(); ++i) {
                const Constraint& constraint = problem.constraints[i];
                const bool isKept = problem.isKeptBound(i);
                theta += isKept ? 0.0 : std::abs(scales[i] * point.c[i] - s[i]);
                const double reach = normals.row(i).cwiseAbs().dot(dx.cwiseAbs()); // it sets only the tolerance
                expect(cancel({scales[i] * point.c[i], -s[i], normals.row(i).dot(dx), 1e-6 * reach, -1e-6 * reach,
                               -ds[i], equationShift * du[i]}),
                       "r = 0");
                if (!constraint.isEquality) {
                    const bool isDamped = !isKept || std::isinf(problem.bounds[constraint.boundedVariable].width());
                    const double damped = newZ[i] - (isDamped ? optionOf(run, "kappa_d") * mu : 0.0);
                    expect(cancel({s[i] * newZ[i], entriesOf(before, "z")[i] * ds[i], -mu}), "sz = μ");
                    expect(isKept || cancel({multiplierTerms[i], -damped, shift * ds[i]}), "u = z");
                    multiplierTerms[i] = isKept ? damped : multiplierTerms[i];
                }
            }
            expect(cancel({theta, -view.chart.iterate.pair.violation}), "θ");
            const Vector gap =
                weight * point.gradient + hessian * dx + shift * dx - normals.transpose() * multiplierTerms;
            const Vector terms = weight * point.gradient.cwiseAbs() + hessian.cwiseAbs() * dx.cwiseAbs() +
                                 normals.cwiseAbs().transpose() * multiplierTerms.cwiseAbs();
            expect(maxNorm(gap) <= 1e-7 * (maxNorm(terms) + 1e-3), "∇L = 0");
        });
    }

    void theUpdateAddsUpAfterACorrectionToo() {
        for (const char* method : {"filter", "filter full_soc=off"}) {
            for (const auto& [name, k] : {std::pair("maratos", 0), std::pair("rosenbrock-disc", 5)}) {
                const RunPtr run = runOf(name, method);
                const Phase& before = *stepOf(*run, k, "barrier");
                const Phase& update = *stepOf(*run, k, "update");
                const double alpha = run->iterates[k].alpha;
                for (const auto& [unknown, step, length] :
                     {std::tuple("positives", "used_dv", alpha), std::tuple("u", "used_du", alpha),
                      std::tuple("z", "used_dz", update.find("used_alpha_z")->number)}) {
                    QVERIFY(maxNorm(entriesOf(before, unknown) + length * entriesOf(update, step) -
                                    entriesOf(update, unknown)) < 1e-12);
                }
            }
        }
    }

    void theHessianIsShiftedAsAlgorithmIcSays() {
        // The curvature is −2·cos x: 1e-4 grows by 100 to 100, and the next iteration starts from a third of that.
        const RunPtr run = runOf("minimize 2*cos(x)\nstart (0.1)", "filter");
        QCOMPARE(stepOf(*run, 0, "inertia")->find("shift")->number, 100.0);
        QCOMPARE(stepOf(*run, 1, "inertia")->find("shift")->number, 100.0 / 3.0);
        QCOMPARE(stepOf(*run, 4, "inertia")->find("shift")->number, 8.0 * 100.0 / 81.0);
        const RunPtr dependent = runOf("minimize x^2 + y^2\nx + y = 1\n2*x + 2*y = 2\nstart (3, 1)", "filter");
        QCOMPARE(stepOf(*dependent, 0, "inertia")->find("equation_shift")->number, 1e-8 * std::pow(0.1, 0.25));
        VERIFY_NEAR(dependent->verdict.x[0], 0.5, 1e-7);
    }

    void restorationLeavesTheStallUnlessTheViolationHasAMinimumThere() {
        const ProblemPtr open = problemOf("wachter-biegler", {{"a", 1.0}, {"b", 1.0}});
        const RunPtr stalled = recordRun({open, configurationOf("filter restoration=off"), open->start});
        QCOMPARE(stalled->verdict.status, Status::Stalled);
        QVERIFY(stalled->verdict.x[0] < 0.0);
        QVERIFY(stalled->verdict.violation > 1.0);
        VERIFY_CONTAINS(allThatIsSaid(*stalled), "[boundary-stall]");
        const RunPtr restored = recordRun({open, configurationOf("filter"), open->start});
        QVERIFY(restored->iterates[stalled->lastIteration()].has(Event::Restoration));
        QVERIFY(maxNorm(restored->verdict.x - vectorOf({1, 2, 0})) < 1e-7);
        const RunPtr trapped = runOf("wachter-biegler", "filter");
        QCOMPARE(trapped->verdict.status, Status::Infeasible);
        QVERIFY(maxNorm(trapped->verdict.x - vectorOf({-1, 0, 0})) < 1e-7);
    }

    void aTrialMayNotRaiseTheObjectiveByFivePowersOfTen() {
        const std::string text = "min exp(x^2)\nx = 5\nstart x = 0";
        const RunPtr run = runOf(text, "filter");
        const std::vector<Trial>& trials = run->iterates[0].search->trials;
        QCOMPARE(trials.front().outcome, Trial::Outcome::ObjectiveRises);
        VERIFY_CONTAINS(describeTrial(*run, trials.front()), "obj_max_inc");
        VERIFY_NEAR(run->iterates[1].x()[0], 2.5, 1e-9);
        VERIFY_NEAR(runOf(text, "filter obj_max_inc=0")->iterates[1].x()[0], 5.0, 1e-9);
    }

    void aRestorationPhaseBeginsCentredAndEndsOnlyWhereItMay() {
        int returns = 0;
        for (const std::string& name : allProblemNames()) {
            const RunPtr run = runOf(name, "filter max_iter=80 resto_skip_theta=off");
            double atEntry = notANumber;
            for (Index k = 0; k < run->lastIteration(); ++k) {
                if (const Phase* entry = stepOf(*run, k, "restoration");
                    entry != nullptr && entry->find("corner") != nullptr) {
                    const std::vector<FilterView> views = filterViewsAt(*run, atStep(*run, k, "restoration"), false);
                    atEntry = views[0].chart.iterate.pair.violation;
                    QVERIFY(run->iterates[k].alpha == 0.0);
                    QVERIFY(run->iterates[k + 1].x() == run->iterates[k].x());
                    QVERIFY(hasEntry(views[0].chart.filter, views[0].chart.iterate.pair));
                    QVERIFY(views.at(1).chart.iterate.pair.violation <= 1e-12 * (1.0 + atEntry));
                    const Index i = stepOf(*run, 0, "start")->find("equations")->indices().front();
                    VERIFY_NEAR(entry->after.mu / entriesOf(*entry, "excess")[i] +
                                    entry->after.mu / entriesOf(*entry, "shortfall")[i],
                                2000.0, 1e-9);
                }
                const std::vector<FilterView> next = filterViewsAt(*run, {k + 1, 0}, false);
                if (stepOf(*run, k, "return") != nullptr && next.size() == 1) {
                    ++returns;
                    const FilterChart& chart = next[0].chart;
                    QVERIFY(chart.iterate.pair.violation <= 0.9 * atEntry);
                    QVERIFY(!chart.filter.forbidding(chart.iterate.pair));
                }
            }
        }
        QVERIFY(returns >= 5);
    }

    void theContoursOfARestorationPhaseAreTheViolation() {
        const RunPtr run = runOf("minimize y\n1000*(x^2 + 1) = 0\ny^2 <= -2\nx >= -5\nstart (1, 1)", "filter");
        const MeritModel& drawn = *run->iterates.back().meritModel;
        VERIFY_NEAR(drawn.valueAt(run->problem(), vectorOf({2, 3})), 0.05 * 5000.0 + 11.0, 1e-9); // D = 100/2000
    }

    void aWhatIfTakesEffectAndEmptiesTheFilter() {
        const RunPtr plain = runOf("wachter-biegler", "filter");
        QVERIFY(!filterViewsAt(*plain, {3}, false)[0].chart.filter.entries.empty());
        for (const Index k : {3, 9}) { // the second is in a restoration phase
            const RunPtr run =
                forked("wachter-biegler", "filter", {k, {{{0, 2.0}, {1, 3.0}, {2, 1.5}}, {}, {}, {}, {}}, {}});
            QVERIFY(filterViewsAt(*run, {k, 0}, false).back().chart.filter.entries.empty());
            QCOMPARE(run->verdict.status, Status::Optimal);
            VERIFY_NEAR(run->verdict.x[0], 1.0, 1e-7);
        }
        const RunPtr scaled = forked("minimize 500*x^2 + y^2\n300*x + y^2 >= 900\nstart (5, 1)", "filter",
                                     {1, {{}, {{0, 7.0}}, {{0, 3.0}}, 0.5, {}}, {}});
        QCOMPARE(scaled->iterates[1].state.slacks[0], 7.0);
        QCOMPARE(scaled->iterates[1].multipliers[0], 3.0);
        const RunPtr rescued = forked("wachter-biegler", "filter restoration=off", {4, {}, {{"restoration", "on"}}});
        QVERIFY(rescued->verdict.x == plain->verdict.x);
    }

    void theChartHoldsTheIterateAndWhereItGoes_data() { addVariants(); }

    void theChartHoldsTheIterateAndWhereItGoes() {
        forEachSearch([&](const Run& run, Index k, const FilterView& /*view*/) {
            for (Index phase = noIndex; phase < std::ssize(run.iterates[k].phases); ++phase) {
                for (const FilterView& view : filterViewsAt(run, {k, phase}, true)) {
                    for (const FilterPair& pair : {view.chart.iterate.pair, view.destination}) {
                        expect(!(std::abs(pair.objective) < 1e100) ||
                                   (view.axes.objective.contains(pair.objective) &&
                                    Interval{0.0, 1.0}.contains(view.axes.across(pair.violation))),
                               "out of view");
                    }
                }
            }
        });
    }
};

INNERPATH_SUITE("filter", FilterTest)

} // namespace innerpath::testing

#include "filter_test.moc"
