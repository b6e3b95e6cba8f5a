#include "core/run/stop_policy.h"
#include "tests/support/suite.h"

namespace innerpath::testing {

/// When a run ends, with no method and no problem.
class StopPolicyTest : public QObject {
    Q_OBJECT

    using Action = StopPolicy::Action;
    using Kind = Nearness::Kind;

    static StopPolicy::Evidence passing(Kind nearness) { return {true, {0.0, 1e-9, true}, nearness, 1.0}; }

    /// The iteration at which the same evidence, again and again, ends the run; before that it must be answered so.
    static Index endingOf(const StopPolicy::Evidence& evidence, Action before) {
        StopPolicy policy;
        for (Index k = 0; k < 1000; ++k) {
            policy.beginIteration(k);
            if (const Action action = policy.onIterate(evidence).action; action != before) {
                return action == Action::Stop ? k : noIndex;
            }
        }
        return 1000;
    }

private slots:
    void eachKindOfIterateHasItsPatience() {
        QCOMPARE(endingOf(passing(Kind::Settled), Action::Tighten), 0);
        QCOMPARE(endingOf(passing(Kind::Near), Action::Tighten), 30);
        QCOMPARE(endingOf(passing(Kind::Far), Action::Tighten), 100);
        QCOMPARE(endingOf({false, {0.0, 1e-5, false}, Kind::Near}, Action::GoOn), 8);
        QCOMPARE(endingOf({false, {0.0, 1e-5, false}, Kind::Far}, Action::GoOn), 1000);
        QCOMPARE(endingOf({true, {0.0, 1e-9, true}, Kind::NoMultipliers, 1e-8}, Action::Tighten), 0);
        QCOMPARE(endingOf({true, {0.0, 1e-9, true}, Kind::NoMultipliers, 1e-6}, Action::Tighten), 100);
    }

    void onlyARefusedClaimRestarts() {
        Ruling refused;
        refused.status = Status::Stalled;
        Ruling upheld;
        upheld.status = Status::Infeasible;
        StopPolicy policy;
        QCOMPARE(policy.afterIteration(false, nullptr), Action::GoOn);
        QCOMPARE(policy.onClaim(upheld), Action::Stop);
        QCOMPARE(policy.afterIteration(true, &upheld), Action::Stop);
        QCOMPARE(policy.onClaim(refused), Action::GoOn);
        QCOMPARE(policy.afterIteration(false, &refused), Action::Restart);
    }

    void aRunThatGetsWorseEndsAtItsLastGoodIterate() {
        StopPolicy policy;
        policy.beginIteration(5);
        QCOMPARE(policy.onIterate(passing(Kind::Near)).action, Action::Tighten);
        policy.beginIteration(6);
        Ruling ending;
        ending.status = Status::Stalled;
        QCOMPARE(policy.afterIteration(true, &ending), Action::Stop);
        QCOMPARE(policy.betterEnding(ending), 5);
        ending.status = Status::Optimal;
        QVERIFY(!policy.betterEnding(ending));
    }
};

INNERPATH_SUITE("stop_policy", StopPolicyTest)

} // namespace innerpath::testing

#include "stop_policy_test.moc"
