#include "tests/support/families.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

namespace innerpath::testing {

/// No method makes a false claim where rounding could earn one.
class FamiliesTest : public QObject {
    Q_OBJECT

private slots:
    void noVerdictIsFalse_data() {
        QTest::addColumn<int>("family");
        QTest::addColumn<double>("minFractionOfDefault"); // that ends with the true status
        const std::map<std::string, double> fractions = {{"sloping troughs", 0.95},
                                                         {"touching curves", 0.95},
                                                         {"thin lenses", 0.95},
                                                         {"narrow gaps", 0.5},
                                                         {"degenerate solutions", 0.95}};
        for (int i = 0; i < std::ssize(allFamilies()); ++i) {
            const std::string& name = allFamilies()[i].name;
            QTest::addRow("%s", name.c_str()) << i << (fractions.contains(name) ? fractions.at(name) : 0.0);
        }
    }

    void noVerdictIsFalse() {
        QFETCH(const int, family);
        QFETCH(const double, minFractionOfDefault);
        const int count = std::max(40, qEnvironmentVariableIntValue("INNERPATH_FAMILY_MEMBERS"));
        std::mt19937 random(qEnvironmentVariableIntValue("INNERPATH_FAMILY_SEED"));
        int trueEndings = 0;
        for (int trial = 0; trial < count; ++trial) {
            const FamilyMember member = allFamilies()[family].draw(random);
            for (const std::string& method : ownMethodNames()) {
                const Verdict verdict = runOf(member.text, method)->verdict;
                QVERIFY2(falsehoodIn(verdict, member).empty(),
                         (member.text + "\n" + method + ": " + verdict.message).c_str());
                trueEndings += method == "null-space" && verdict.status == member.truth ? 1 : 0;
            }
        }
        qInfo("the default ends with the true status on %d of %d", trueEndings, count);
        QVERIFY(trueEndings >= minFractionOfDefault * count);
    }

    void theReportedProblemsEndAsTheyShould() {
        using enum Status;
        for (const auto& [name, status] : std::map<std::string, Status>{{"tilted-trough", Unbounded},
                                                                        {"trough-beside-bound", Unbounded},
                                                                        {"discs-that-touch", Degenerate},
                                                                        {"circles-that-touch", Degenerate},
                                                                        {"separated-logistic", Stalled},
                                                                        {"nearly-touching-ellipse", Infeasible},
                                                                        {"contradiction-at-the-limit", Infeasible}}) {
            QVERIFY2(runOf(name)->verdict.status == status, name.c_str());
            for (const std::string& method : ownMethodNames()) {
                const Verdict verdict = runOf(name, method)->verdict;
                QVERIFY2(falsehoodIn(verdict, {name, status}).empty(), (name + ": " + verdict.message).c_str());
            }
        }
    }

    void everyMethodThatReachesAContactEndsDegenerate() {
        int reached = 0;
        for (const auto& [name, contact] : std::map<std::string, Vector>{{"discs-that-touch", vectorOf({1, 0})},
                                                                         {"circles-that-touch", vectorOf({0, 0})}}) {
            for (const std::string& method : ownMethodNames()) {
                const Verdict verdict = runOf(name, method)->verdict;
                if (maxNorm(verdict.x - contact) < 1e-3 && verdict.status != Status::NoInterior) {
                    ++reached;
                    QVERIFY2(verdict.status == Status::Degenerate, (method + ": " + verdict.message).c_str());
                }
            }
        }
        QVERIFY(reached >= 12);
    }
};

INNERPATH_SUITE("families", FamiliesTest)

} // namespace innerpath::testing

#include "families_test.moc"
