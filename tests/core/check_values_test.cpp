#include "core/analysis/convergence.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

namespace innerpath::testing {

/// Iterates from an independent implementation of each method.
class CheckValuesTest : public QObject {
    Q_OBJECT

    /// Iterate k, and by name what the step that led there recorded.
    struct Expected {
        Index k;
        std::vector<double> x;
        std::map<std::string, double> step = {};
    };

    static double recorded(const Iterate& iterate, const std::string& name) {
        double value = name == "mu" ? iterate.penalties.mu : (name == "rho" ? iterate.penalties.rho : iterate.alpha);
        for (const Phase& phase : iterate.phases) {
            if (const Quantity* quantity = name == "alpha" ? nullptr : phase.find(name)) {
                value = quantity->kind == Quantity::Kind::Number ? quantity->number : quantity->entries.norm();
            }
        }
        return value;
    }

    static void check(const std::string& problem, const std::string& method, Status status, Index iterations,
                      const std::vector<Expected>& iterates) {
        const RunPtr run = runOf(problem, method);
        for (const Expected& expected : iterates) {
            for (Index j = 0; j < std::ssize(expected.x); ++j) {
                VERIFY_NEAR(run->iterates.at(expected.k).x()[j], expected.x[j], 1e-8);
            }
            for (const auto& [name, value] : expected.step) {
                VERIFY_NEAR(recorded(run->iterates[expected.k - 1], name), value, 5e-5 * std::abs(value));
            }
        }
        QCOMPARE(run->verdict.status, status);
        QCOMPARE(run->verdict.iterations, iterations);
    }

    /// Each value to the two digits in which it is stated.
    static void checkSeries(const Series& series, const std::vector<double>& expected) {
        for (std::size_t k = 0; k < expected.size(); ++k) {
            VERIFY_NEAR(series.values.at(k), expected[k], 0.05 * expected[k]);
        }
    }

    static Vector shiftsAt(const Run& run, Index k) {
        return run.iterates[k].state.slacks - run.iterates[k].constraints;
    }

private slots:
    void nullSpace() {
        check(discProblem, "null-space", Status::Optimal, 7,
              {{1, {0.6362894825, 0.7879035058}, {{"mu", 0.1}, {"rho", 1}, {"alpha", 1}}},
               {2, {1.208297428, 0.8684955527}, {{"mu", 0.1}, {"rho", 1}, {"alpha", 0.433011}}},
               {3, {1.029530257, 0.7651650459}, {{"alpha", 0.25}}}});
        check("wachter-biegler", "null-space", Status::Optimal, 24,
              {{1, {-1.870943845, 2.483895312, 0.009997432662}, {{"rho", 2}, {"alpha", 0.319878}}},
               {2, {-1.212505800, 0.02483758095, 0.01335190250}, {{"rho", 2.234}, {"alpha", 0.275452}}},
               {3, {-1.195686138, 0.0001921880282, 0.002197540227}, {{"rho", 21.5885}, {"alpha", 0.0239225}}},
               {24, {1, 0, 0.5}}});
        check("wachter-biegler", "null-space paper", Status::Optimal, 22,
              {{3, {-1.191464054, -0.005318727939, -0.01377110635}, {{"rho", 13.872}, {"alpha", 0.0338905}}}});
    }

    void textbook() {
        check(discProblem, "textbook", Status::Optimal, 8,
              {{1, {0.6362903226, 0.7879032258}, {{"mu", 0.1}, {"rho", 1}, {"alpha", 1}, {"alpha_z", 0.680488}}},
               {2, {1.204739416, 0.8655641060}, {{"alpha", 0.438796}, {"alpha_z", 1}}},
               {3, {0.8943463547, 0.6769430903}, {{"alpha", 0.5}}}});
        check("wachter-biegler", "textbook", Status::Stalled, 11,
              {{1, {-1.870945390, 2.483781562, 0.01}, {{"rho", 2}, {"alpha", 0.31973}}},
               {2, {-1.212579133, 0.02483781562, 0.01207186923}, {{"rho", 4.83614}, {"alpha", 0.275644}}},
               {3, {-1.200277263, 0.0002483781562, 0.004071159933}, {{"rho", 214.222}, {"alpha", 0.011772}}}});
        VERIFY_NEAR(runOf("wachter-biegler", "textbook")->verdict.x[0], -1.199670, 1e-6);
    }

    void maynePolak() {
        check("hs012", "mayne-polak", Status::Optimal, 5,
              {{1, {1, 2}, {{"alpha", 1}, {"phi", 1}}},
               {2, {1.791486293, 2.766869641}, {{"alpha", 1}}},
               {3, {1.990480231, 2.991928274}, {{"alpha", 1}}}});
        check(circleProblem, "mayne-polak", Status::Optimal, 5,
              {{1, {0.6, 0.00999989}},
               {2, {0.8829695744, 0.4281830932}, {{"dx0", 0.9411257752}, {"alpha", 0.5}}},
               {3, {0.8972522077, 0.4414574752}, {{"correction", 0.001053728293}, {"alpha", 1}}}});
    }

    void qpFree() {
        check("hs007", "qp-free", Status::Optimal, 7,
              {{1, {1.27960656, 3.007960656}, {{"d_bar", 1.242185295}, {"phi", 0.1387050963}}},
               {2, {0.4746913292, 3.37594753}, {{"shift", 7.862645325}, {"correction", 1.063053726}, {"alpha", 0.5}}},
               {3, {-0.4744443925, 2.547644446}, {{"rho", 2}, {"alpha", 1}}}});
        check(circleProblem, "qp-free", Status::Optimal, 8,
              {{1, {0.6, 0.00999989}},
               {2, {0.8952334317, 0.2570904721}, {{"push", 0.9345069754}, {"phi", 0.02372445888}, {"alpha", 0.25}}},
               {3, {0.9418721402, 0.3229341558}, {{"alpha", 1}}}});
    }

    void bfgsShift() {
        check(outsideDiscProblem, "bfgs-shift", Status::Optimal, 16,
              {{1, {0.7179487179, 2.282051282}, {{"alpha", 0.5}, {"rho", 1.641025641}, {"start_merit", 43.08253868}}},
               {2, {1.334492433, 0.7958886562}, {{"alpha", 0.5}}},
               {3, {1.249747611, 0.6604463836}, {{"alpha", 0.5}}}});
        check("hs012", "bfgs-shift", Status::Optimal, 12,
              {{1, {1.75, 1.75}, {{"alpha", 0.25}, {"rho", 1.04}}},
               {2, {1.395306683, 3.687942848}, {{"alpha", 0.5}, {"rho", 1.388333644}}},
               {3, {1.94871204, 3.033224007}, {{"alpha", 1}, {"rho", 1.527167009}}}});
    }

    void quasiNewton() {
        check("hs012", "quasi-newton", Status::Optimal, 9,
              {{1, {7, 7}, {{"mu", 5}, {"alpha", 1}, {"alpha_z", 1}}},
               {2, {3.496673757, 5.102774132}, {{"mu", 1}}},
               {3, {3.200452917, 2.188293606}, {{"mu", 0.119799}, {"alpha", 0.773355}}}});
        check("hs063", "quasi-newton", Status::Optimal, 8,
              {{1, {3.746668263, 0.02, 3.823971257}, {{"mu", 0.4}, {"alpha", 0.489428}, {"alpha_z", 0.371709}}},
               {2, {3.885138272, 0.1755018508, 3.208838274}, {{"mu", 0.0143187}, {"alpha_z", 0.119524}}},
               {3, {3.683074486, 0.2022302095, 3.386311597}, {{"mu", 0.0112388}}}});
        check(discProblem, "quasi-newton hessian=exact step_rule=C", Status::Optimal, 8,
              {{1, {0.6556451613, 0.7814516129}, {{"mu", 0.2}, {"alpha_z", 0.724845}}},
               {2, {1.347821060, 0.8672178375}, {{"mu", 0.0005}, {"alpha", 0.321367}}},
               {3, {1.347847586, 0.8664041806}, {{"mu", 1.6403e-5}, {"alpha", 0.0107015}}}});
    }

    void quasiNewtonRates() {
        const Convergence exact = measureConvergence(*runOf("hs012", "quasi-newton hessian=exact tol=1e-12"));
        checkSeries(exact.errors, {25, 25, 0.93, 0.19, 7.3e-3, 4.9e-5, 2.5e-8});
        QCOMPARE(exact.rate, Rate::Quadratic);
        const Convergence bfgs = measureConvergence(*runOf("hs012", "quasi-newton tol=1e-12"));
        checkSeries(bfgs.errors, {25, 26, 3.8, 1.5, 0.50, 5.7e-2, 8.6e-3, 1.8e-4, 8.2e-8, 4.2e-12});
        checkSeries(bfgs.ratios, {1.0, 0.15, 0.39, 0.34, 0.11, 0.15, 2.0e-2, 4.7e-4, 5.2e-5});
        checkSeries(bfgs.others.at(0), {2.2, 0.46, 1.6, 1.8, 0.96, 0.97, 8.1e-2, 3.6e-3, 6.0e-4});
        checkSeries(bfgs.others.at(1), {2.2, 0.15, 1.6, 0.65, 0.29, 0.65, 7.9e-2, 3.1e-4, 4.4e-5});
        QCOMPARE(bfgs.rate, Rate::Superlinear);
        QCOMPARE(measureConvergence(*runOf("hs012", "quasi-newton")).rate, Rate::Superlinear);
        checkSeries(measureConvergence(*runOf("hs012", "quasi-newton hessian=dfp tol=1e-12")).errors,
                    {25, 26, 3.8, 1.1, 0.43, 3.5e-2, 4.2e-3, 4.8e-5, 4.5e-8, 1.0e-11});
        checkSeries(measureConvergence(*runOf("hs012", "quasi-newton hessian=psb tol=1e-12")).errors,
                    {25, 26, 3.8, 2.3, 0.70, 0.12, 1.0e-2, 3.0e-3, 3.5e-6, 7.9e-9, 1.3e-12});
        checkSeries(measureConvergence(*runOf("hs063", "quasi-newton tol=1e-12")).others.at(1),
                    {0.23, 0.10, 1.3, 0.039, 2.1e-2, 5.4e-2, 5.0e-3, 1.8e-6});
    }

    void theShiftedBoundaryMovesBack() {
        const RunPtr run = runOf(outsideDiscProblem, "bfgs-shift");
        const std::array<double, 5> shifts = {14, 7, 3.5, 1.75, 0};
        for (Index k = 0; k < std::ssize(shifts); ++k) {
            VERIFY_NEAR(shiftsAt(*run, k)[0], shifts[k], 1e-12);
        }
        VERIFY_NEAR(run->verdict.multipliers[0], 1.236068, 1e-6);
        const RunPtr relaxed = runOf(outsideDiscProblem, "bfgs-shift relax=linear");
        VERIFY_NEAR(shiftsAt(*relaxed, 10)[0], 1.4, 1e-12);
        VERIFY_NEAR(shiftsAt(*relaxed, 17)[0], 0.14, 1e-12);
        QCOMPARE(relaxed->verdict.iterations, 32);
    }

    void innerConvergenceIsSuperlinear() {
        const RunPtr run = runOf(outsideDiscProblem, "bfgs-shift eps_factor=1e-12");
        QVERIFY(run->iterates[10].penalties.mu == 1.0);
        QVERIFY(run->iterates[11].penalties.mu < 1.0);
        const Iterate& limit = run->iterates[11];
        VERIFY_NEAR(limit.x()[0], 0.646462, 1e-6);
        VERIFY_NEAR(limit.multipliers[0], 2.093763, 1e-6);
        Series distances;
        for (const Iterate& iterate : std::span(run->iterates).subspan(4, 6)) {
            distances.values.push_back(
                std::hypot((iterate.x() - limit.x()).norm(), iterate.multipliers[0] - limit.multipliers[0]));
        }
        checkSeries(distances, {0.87, 7.4e-2, 6.8e-3, 2.2e-3, 6.3e-7, 6.2e-11});
    }

    void redundantConstraintsMoveTheAnalyticCentre() {
        std::string text = "minimize x1\nx1 >= 0\nx1^2 + x2^2 <= 1\n";
        for (const double centre : {0.0, -1.0 / 3.0, -0.5}) {
            VERIFY_NEAR(runOf(text + "start (0.5, 0.7)", "bfgs-shift")->verdict.x[1], centre, 5e-5);
            VERIFY_NEAR(runOf(text + "start (-2, -2)", "bfgs-shift")->verdict.x[1], centre, 5e-5);
            text += "x2 <= 1\n";
        }
    }

    void shiftedDiscsOnlyJustTouch() {
        const RunPtr run = runOf("minimize x2\nx1^2 + x2^2 <= 1\n(x1 - 4)^2 + x2^2 <= 1\nstart (2, 2)", "bfgs-shift");
        QCOMPARE(run->verdict.status, Status::Infeasible);
        QCOMPARE(run->verdict.iterations, 8);
        VERIFY_NEAR(run->verdict.x[1], -0.00008, 1e-5);
        VERIFY_NEAR(shiftsAt(*run, 8)[1], 3.0003, 1e-4);
    }
};

INNERPATH_SUITE("check_values", CheckValuesTest)

} // namespace innerpath::testing

#include "check_values_test.moc"
