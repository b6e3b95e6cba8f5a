#include "core/analysis/conflict.h"
#include "core/analysis/way_forward.h"
#include "core/judge/optimality.h"
#include "core/scene/solution.h"
#include "core/text/numbers.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <random>

namespace innerpath::testing {

/// What follows a failed run: a way forward, or a conflict with its repairs.
class ConflictsTest : public QObject {
    Q_OBJECT

    static SolutionPtr searched(const ProblemPtr& problem, const std::string& method = "null-space") {
        return withSearch(solveScene({problem->text, {{configurationOf(method)}}}, problem));
    }

    static Finding findingOf(const SolutionPtr& solution, std::string_view kind) {
        const Finding* const finding = solution->finding(kind);
        if (finding == nullptr) {
            throw std::runtime_error("no " + std::string(kind) + " for " + solution->problem().text);
        }
        return *finding;
    }

    static Finding conflictOf(const std::string& text) { return findingOf(searched(problemOf(text)), conflictKind); }

    /// From the two sides as they were typed.
    static double violationAfter(const Problem& problem, const Repair& repair) {
        Vector values = Evaluator(problem).at(repair.x).c;
        values[repair.constraint] += problem.constraints[repair.constraint].isLess ? repair.shift : -repair.shift;
        return violationOf(problem, values);
    }

private slots:
    void aSpecificationIsRepairedFirst_data() {
        QTest::addColumn<QString>("model");
        QTest::addColumn<QString>("name");
        QTest::addColumn<double>("shift");
        QTest::newRow("flash") << "flash"
                               << "purity" << 0.5869 - 0.8;
        QTest::newRow("ocp5") << "ocp5"
                              << "target" << 1.0812 - 1.5;
    }

    void aSpecificationIsRepairedFirst() {
        QFETCH(const QString, model);
        QFETCH(const QString, name);
        QFETCH(const double, shift);
        const ProblemPtr problem = modelOf(model.toStdString());
        const Finding conflict = findingOf(searched(problem), conflictKind);
        QVERIFY(!conflict.isProved);
        const Repair& best = conflict.repairs.at(0);
        QCOMPARE(asQString(problem->constraints[best.constraint].label), name);
        VERIFY_NEAR(best.shift, shift, 1e-4);
        for (const Repair& repair : conflict.repairs) {
            QVERIFY(violationAfter(*problem, repair) <= 1e-7);
        }
        QCOMPARE(runOf(best.remedy.value().text)->verdict.status, Status::Optimal);
    }

    /// Two discs that miss each other, among constraints that have no part in that.
    void theSetIsSmallAndTheRepairsAreExact() {
        std::mt19937 random(30);
        const auto number = [&random](int least, int most) {
            return least + static_cast<int>(random() % (most - least + 1));
        };
        for (int trial = 0; trial < 8; ++trial) {
            const int small = number(1, 3);
            const int large = number(4, 6);
            const int distance = small + large + number(1, 4);
            const ProblemPtr problem = problemOf(
                "min x + 2y\nx + y <= 90\nx^2 + y^2 <= " + std::to_string(small * small) + "\n-50 <= y <= 50\n(x - " +
                std::to_string(distance) + ")^2 + y^2 <= " + std::to_string(large * large) + "\nx*y >= -900");
            const Finding conflict =
                findingOf(searched(problem, trial % 2 == 0 ? "null-space" : "filter"), conflictKind);
            QCOMPARE(conflict.constraints, (IndexList{1, 4}));
            QVERIFY(conflict.isProved);
            QCOMPARE(conflict.repairs.size(), 2);
            const double shift = std::pow(distance - small, 2) - large * large; // the smaller relative change
            QCOMPARE(conflict.repairs[0].constraint, 4);
            VERIFY_NEAR(conflict.repairs[0].shift, shift, 1e-4 * shift);
            for (const Repair& repair : conflict.repairs) {
                QVERIFY(violationAfter(*problem, repair) <= 1e-7);
                const ProblemPtr repaired = problemOf(repair.remedy.value().text);
                QVERIFY(violationOf(*repaired, Evaluator(*repaired).at(repair.x).c) <= 1e-7);
            }
        }
    }

    void namesComeBeforeBoundsAndThoseBeforeEquations() {
        const Finding conflict = conflictOf("min x\nx + y = 1000\n0 <= x <= 999\nspare: y <= 0.5");
        IndexList order;
        std::ranges::transform(conflict.repairs, std::back_inserter(order), &Repair::constraint);
        QCOMPARE(order, (IndexList{3, 2, 0}));
        QCOMPARE(conflict.repairs[1].remedy.value().text, "min x\nx + y = 1000\n0 <= x <= 999.5\nspare: y <= 0.5");
        VERIFY_CONTAINS(conflict.message, "'spare' allows 0.5, and at least 1 is needed");
    }

    void aConflictInFewOfManyVariablesIsProved() {
        const SolutionPtr solution =
            searched(problemOf(fileText(sourcePath("tests/data/models/output-beyond-reach.nlp"))));
        QCOMPARE(solution->answer->global.kind, GlobalClaim::Kind::Infeasible);
        const Repair best = findingOf(solution, conflictKind).repairs.at(0);
        QCOMPARE(solution->problem().constraints[best.constraint].text, "y >= 150");
        VERIFY_NEAR(best.shift, -70.0, 1e-3);
    }

    void aConstantOnTheLeftIsChangedThere() {
        const Finding conflict = conflictOf("min x\nneed: 3 <= x\nx^2 <= 4");
        VERIFY_NEAR(conflict.repairs.at(0).shift, 1.0, 1e-9);
        QCOMPARE(conflict.repairs[0].remedy.value().text, "min x\nneed: 2 <= x\nx^2 <= 4");
    }

    void everyProofOfInfeasibilityHasItsConflict() {
        for (const char* text : {"max x + y\nx - y >= 1\nx - y <= 0\nx, y >= 0", "min x\nx >= y + 1\ny >= x + 1",
                                 "min x^2 + y^2\nx + y = 1e6\nx + y = 1000001", "min x\nx >= 100000\nx <= 99999.9",
                                 "min x + y\nx + y = 100\nx <= 50\ny <= 49.9999", "min log(x)\nx <= -1\nx >= 1",
                                 "min x + y\nx^2 + y^2 <= 1e8\nx >= 10000.001"}) {
            for (const char* method : {"null-space", "filter", "null-space max_iter=1"}) {
                const SolutionPtr solution = searched(problemOf(text), method);
                const Finding conflict = findingOf(solution, conflictKind);
                QVERIFY2(conflict.isProved, text);
                QVERIFY2(!conflict.repairs.empty(), text);
                QVERIFY2(violationAfter(solution->problem(), conflict.repairs[0]) <= 1e-7, text);
                for (const char* advice : {"iteration-limit", "stalled", "dependent-gradients"}) {
                    QVERIFY2(solution->finding(advice) == nullptr, text);
                }
            }
        }
    }

    void aLimitIsQuotedSoThatItCanBeTyped() {
        VERIFY_CONTAINS(conflictOf("min x^2\nx^3 - 3x >= 3\nx <= 1.5").message, "at least 2.10381 is needed");
        VERIFY_CONTAINS(conflictOf("min x\nx >= 12345.6\nx^2 <= 1e8").message,
                        "asks for 12345.6, and at most 10000 is possible;");
        // 3.61 is possible at the other end.
        VERIFY_CONTAINS(conflictOf("min x^2\nx^2 >= 4\n-1 <= x <= 1.9\nstart (-0.5)").message, "possible nearby");
    }

    void aLocalConflictIsCompletedToAProof() {
        const Finding conflict = conflictOf("min x + y + z + w\nx*y >= 4\nx + y <= 2\nx >= 0\nz^2 + w^2 <= 1");
        QVERIFY(conflict.isProved);
        QCOMPARE(conflict.constraints, (IndexList{0, 1, 2}));
    }

    void aRepairOutsideTheDomainComesLast() {
        const Finding conflict = conflictOf("min log(x)\nneed: x >= 1\nx <= -1\nstart (2)");
        QCOMPARE(conflict.repairs.at(0).constraint, 1);
        QVERIFY(!conflict.repairs.at(1).remedy);
    }

    void twoConflictsHaveNoSingleRepair() {
        const Finding conflict = conflictOf("min x + y\nx >= 2\nx <= 1\ny >= 5\ny <= 4");
        QCOMPARE(conflict.constraints.size(), 2);
        QVERIFY(conflict.repairs.empty());
    }

    void aFeasibleProblemHasNoConflict() {
        for (const std::string& name : problemNames("classics")) {
            const ProblemPtr problem = problemOf(name);
            const RunPtr run = runOf(name, "textbook max_iter=2");
            const std::optional<Finding> found = findConflict(*run);
            QVERIFY2(problem->known.kind != KnownResult::Kind::Optimum || !found || found->kind != conflictKind,
                     name.c_str());
        }
    }

    void theWayForwardDoesWhatItSays() {
        int offered = 0;
        for (const char* method : {"textbook", "quasi-newton", "bfgs-shift", "null-space max_iter=2"}) {
            for (const char* name : {"wachter-biegler", "hs063", "microlitre-can"}) {
                const RunPtr failed = runOf(name, method);
                const RunPtr solved = findWayForward(*failed);
                QCOMPARE(solved == nullptr, failed->verdict.status == Status::Optimal);
                if (solved) {
                    ++offered;
                    const Finding finding = describeWayForward(*failed, *solved);
                    std::string words = finding.remedy.value().method;
                    for (const auto& [key, value] : finding.remedy->options) {
                        words.append(" ").append(key).append("=").append(value);
                    }
                    const Verdict again = runOf(name, words)->verdict;
                    QCOMPARE(again.status, Status::Optimal);
                    VERIFY_CONTAINS(finding.message, "in " + formatCount(again.iterations, "iteration"));
                }
            }
        }
        QVERIFY(offered >= 6);
    }

    void aDependentSetIsSmallAndNamedInFull() {
        const Finding dependent = findingOf(searched(modelOf("flashdup")), "dependent-gradients");
        VERIFY_CONTAINS(dependent.message, "'sumx'");
        const SolutionPtr twice = searched(
            problemOf("min a^2 + b^2 + c^2 + d^2\na + b = 1\nb + c = 1\na + 2b + c = 2\nd + a = 3\n2d + 2a = 6"));
        QCOMPARE(findingOf(twice, "dependent-gradients").constraints, (IndexList{3, 4}));
    }

    void aFlatDirectionNamesItsVariables() {
        const std::string message = findingOf(searched(modelOf("arr")), "flat-direction").message;
        VERIFY_CONTAINS(message, "Moving eta from");
        VERIFY_CONTAINS(message, " and k0 from");
        for (const char* text : {"min x^4 + y^2", "min (x - 1)^6 + y^2", "min (x*y - 2)^2 + 1e-6*(x - 1)^2"}) {
            QVERIFY2(searched(problemOf(text))->finding("flat-direction") == nullptr, text);
        }
    }
};

INNERPATH_SUITE("conflicts", ConflictsTest)

} // namespace innerpath::testing

#include "conflicts_test.moc"
