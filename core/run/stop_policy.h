#pragma once

#include "core/judge/judge.h"

#include <optional>

namespace innerpath {

/// What the stop test for `optimal` made of an iterate.
enum class ConvergenceState {
    NotYet,   ///< the KKT error is too large
    Refused,  ///< it is small, but the judge finds no KKT point near
    Refining, ///< one is near, but not all of its digits are settled
    Final,    ///< the run ends here, and the judge rules
};

/// When a run ends. It sees only what it is told, and evaluates nothing. With `persist` off it is not asked about
/// iterates or claims, and a run ends wherever the method wants.
class StopPolicy {
public:
    enum class Action {
        GoOn,
        Tighten, ///< go on towards a lower tolerance, and so with a lower floor for μ
        Restart, ///< in other units, if there are any that differ
        Stop
    };

    /// What is known of an iterate.
    struct Evidence {
        bool passesOwnTest = false; ///< the absolute one, in the method's units
        Optimality typed;
        Nearness::Kind nearness = Nearness::Kind::Undefined;
        double relativeStep = notANumber; ///< of the judge's Newton method
    };
    struct Decision {
        Action action;
        ConvergenceState state;
    };

    /// The run is to end at this iteration, whatever else holds.
    void endAt(Index iteration) { m_forcedEnd = iteration; }
    [[nodiscard]] bool isAtForcedEnd() const { return m_iteration == m_forcedEnd; }
    void beginIteration(Index iteration);

    /// Whether the iterate is worth the judge's time. If not, the run goes on.
    [[nodiscard]] bool needsJudge(bool passesEitherTest) const;
    [[nodiscard]] Decision onIterate(const Evidence& evidence);
    /// GoOn or Stop, for a method that would end with a claim other than `optimal`, but could go on.
    [[nodiscard]] Action onClaim(const Ruling& ruling);
    /// GoOn, Restart or Stop. The ruling is that on the method's last claim in this iteration, if it made one.
    [[nodiscard]] Action afterIteration(bool hasMethodStopped, const Ruling* ruling) const;

    /// Whether an iterate has been near a KKT point. The units then stay.
    [[nodiscard]] bool hasBeenNear() const { return m_fallback.has_value(); }
    [[nodiscard]] bool hasBeenOptimal() const { return m_fallback && m_fallback->optimality.isOptimal; }
    /// The run goes back to its start.
    void forgetIterates();
    /// Whether the judge has refused a claim in this iteration.
    [[nodiscard]] bool hasRefused() const { return m_hasRefused; }
    /// If going on from a good iterate has led to a worse ending: the iteration at which the run should have ended.
    [[nodiscard]] std::optional<Index> betterEnding(const Ruling& ending) const;

private:
    /// An iterate near a KKT point from which the method went on.
    struct Fallback {
        Index iteration;
        Optimality optimality;
    };

    void noteNearIterate(const Optimality& typed);
    [[nodiscard]] bool goesOnAfterRefusal();

    Index m_iteration = 0;
    bool m_hasRefused = false;
    Index m_refusals = 0;               ///< iterations in which the judge refused a claim
    std::optional<Fallback> m_fallback; ///< the best so far
    Index m_deadline = 0;               ///< of going on from there
    Index m_forcedEnd = noIndex;
};

} // namespace innerpath
