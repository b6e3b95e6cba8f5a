#include "core/methods/registry.h"
#include "core/run/solver.h"
#include "core/solve/solve.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <numeric>
#include <random>

namespace innerpath::testing {

/// No accepted value of an option makes a solve run without end.
class OptionRangesTest : public QObject {
    Q_OBJECT

    /// Every choice; of a number, the ends of its range and values just inside them.
    static std::vector<double> endsOf(const OptionSpec& spec) {
        if (spec.kind == OptionSpec::Kind::Choice) {
            std::vector<double> choices(spec.choiceNames().size());
            std::iota(choices.begin(), choices.end(), 0.0);
            return choices;
        }
        const double lower = spec.range.lower;
        const double upper = std::min(spec.range.upper, std::numeric_limits<double>::max());
        std::vector<double> ends = {0.0,
                                    lower,
                                    std::nextafter(lower, upper),
                                    lower + 1e-10,
                                    upper * (1.0 - 1e-10),
                                    std::nextafter(upper, lower),
                                    upper};
        std::erase_if(ends, [&](double value) {
            return !spec.range.contains(value) ||
                   (spec.kind == OptionSpec::Kind::Integer && value != std::round(value));
        });
        return ends;
    }

    static void checkEnds(const Configuration& configuration) {
        static const std::array<ProblemPtr, 2> problems = {problemOf(outsideDiscProblem), problemOf(circleProblem)};
        if (!configuration.method().conflict(configuration).empty()) {
            return;
        }
        for (const ProblemPtr& problem : problems) {
            const RunPtr run = recordRun({problem, configuration, problem->start});
            const std::string place = configuration.describeChanges() + ": " + run->verdict.message;
            QVERIFY2(run->verdict.evaluations <= (run->verdict.iterations + 1) * 25'000, place.c_str());
            QVERIFY2(run->verdict.message.ends_with('.'), place.c_str());
            const bool isTight = configuration.stopSettings().tolerance <= 1e-8;
            QVERIFY2(run->verdict.status != Status::Optimal || !isTight ||
                         independentKktError(*problem, run->verdict) < 1e-5,
                     place.c_str());
        }
    }

private slots:
    void theEndsOfEveryRangeEnd_data() {
        QTest::addColumn<QString>("method");
        for (const std::string& name : ownMethodNames()) {
            QTest::newRow(name.c_str()) << asQString(name);
        }
    }

    /// Each option alone, then seeded mixtures of four.
    void theEndsOfEveryRangeEnd() {
        QFETCH(const QString, method);
        const Configuration base = configurationOf(method.toStdString() + " max_iter=12");
        std::vector<std::pair<std::string_view, std::string>> settings;
        for (const OptionSpec& spec : base.method().options) {
            for (const double value : spec.key == "max_iter" ? std::vector{0.0} : endsOf(spec)) {
                settings.emplace_back(spec.key, spec.format(value));
                Configuration alone = base;
                QVERIFY(!alone.set(spec.key, settings.back().second));
                checkEnds(alone);
            }
        }
        std::mt19937 random(13);
        for (int mixture = 0; mixture < 150; ++mixture) {
            Configuration mixed = base;
            for (int count = 0; count < 4; ++count) {
                const auto& [key, text] = settings[random() % settings.size()];
                QVERIFY(!mixed.set(key, text));
            }
            checkEnds(mixed);
        }
    }

    void aBarrierFactorNearOneStillSolves() {
        for (const char* method :
             {"textbook chi=0.9999999999 mu_power=1", "null-space chi=0.9999999999 mu_rule=linear"}) {
            const Verdict verdict = runOf(outsideDiscProblem, method)->verdict;
            QCOMPARE(verdict.status, Status::Optimal);
            VERIFY_NEAR(verdict.x[0], 2.0 / std::sqrt(5.0), 1e-6);
        }
    }

    void anIterationThatUsesUpItsPassesSaysSo() {
        for (const auto& [problem, method] :
             {std::pair(outsideDiscProblem, "bfgs-shift xi=0.9999999"),
              std::pair(circleProblem, "qp-free beta=0.9999999"),
              std::pair(std::string("hs007"), "mayne-polak delta=1.0000001 rho0=0.01")}) {
            const Verdict verdict = runOf(problem, method)->verdict;
            QCOMPARE(verdict.status, Status::Stalled);
            VERIFY_CONTAINS(verdict.message, "used up its 10000");
        }
    }

    /// The solver is driven by hand, so that only its own loop can notice the cancellation.
    void cancellingReachesAnInnerLoop() {
        const ProblemPtr problem = problemOf(discProblem);
        CancelSource source;
        source.cancel();
        for (const char* method : {"bfgs-shift xi=0.9999999", "mayne-polak eta=0.9999999", "qp-free beta=0.9999999"}) {
            const RunRequest request{problem, configurationOf(method), problem->start};
            SolveState state(request, nullptr, source.token());
            SolveContext context(state);
            const std::unique_ptr<Solver> solver = request.configuration.method().createSolver(context);
            solver->configure(request.configuration);
            QVERIFY(!solver->start(problem->start));
            QCOMPARE(solver->iterate().value().status, Status::Stalled);
            QVERIFY2(context.evaluator().evaluationCount() < 5, method);
        }
    }
};

INNERPATH_SUITE("option_ranges", OptionRangesTest)

} // namespace innerpath::testing

#include "option_ranges_test.moc"
