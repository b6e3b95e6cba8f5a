#pragma once

#include "core/judge/judge.h"
#include "core/problem/natural_units.h"
#include "core/run/method.h"

namespace innerpath {

/// Units for a method to start in, or to start again in.
struct UnitsChange {
    enum class Reason {
        Asked,        ///< units=natural
        BadlyScaled,  ///< at the start
        Outgrown,     ///< the iterates have moved to other sizes
        Stuck,        ///< the method stopped, or wanted to, at a point that the judge does not accept
        LeftFeasible, ///< one of those two, after iterates that were far more feasible
        RanAway,      ///< stuck, far from the start
        Undone,       ///< the run has failed in natural units
        Retried,      ///< the run has failed, and did not start in natural units
        Saddle,       ///< of the violation; the units stay, and the method starts again beside it
    };

    std::shared_ptr<const Units> units; ///< null for the typed ones
    Vector from;                        ///< typed
    Reason reason = Reason::Asked;

    /// For the step `units`, or `leave`.
    [[nodiscard]] const char* sentence() const;
};

/// Whether the typed numbers at a point are too far from their natural sizes for a method's absolute constants.
[[nodiscard]] bool isBadlyScaled(const Units& natural);

/// Decides when a run changes its units.
class UnitsChooser {
public:
    UnitsChooser(Judge& judge, const Configuration& configuration, const Vector& start);

    /// Nothing to start in the typed units.
    [[nodiscard]] std::optional<UnitsChange> atStart();
    /// Notes the newest iterate, which is in the units in force. Those are null for the typed units.
    void visit(const Point& point, const std::shared_ptr<const Units>& inForce);

    // Each of these follows a visit, and gives nothing if other units would hardly differ.
    [[nodiscard]] std::optional<UnitsChange> afterStep();
    /// After a claim that the judge refused, or when the method `hasStopped`.
    [[nodiscard]] std::optional<UnitsChange> whenStuck(bool hasStopped);
    [[nodiscard]] std::optional<UnitsChange> afterRunningAway();

    /// Back to the start: in the typed units for good, if others were used, and then in natural ones, unless the run
    /// began in those or has become feasible. Nothing once both have been tried.
    [[nodiscard]] std::optional<UnitsChange> afterFailure(bool isFeasible);

private:
    /// A typed iterate, with its largest violation as a fraction of that constraint's terms and value.
    struct Visit {
        Vector x;
        double fraction = infinity;
    };

    [[nodiscard]] std::optional<UnitsChange> retaken(double minMismatch, UnitsChange::Reason reason,
                                                     bool keepsApproach);
    [[nodiscard]] Units naturalAtStart(bool mayHaveOffsets);
    [[nodiscard]] UnitsChange changeTo(Units units, const Vector& from, UnitsChange::Reason reason);

    Judge& m_judge;
    UnitsMode m_mode;
    Sizing m_sizing;
    const Vector& m_start;
    const Units* m_inForce = nullptr;
    int m_changes = 0;
    bool m_hasTriedTyped = false;   ///< from the start, with no later change
    bool m_hasTriedNatural = false; ///< from the start
    // Since the last change.
    Index m_steps = 0;
    Visit m_latest;
    Visit m_mostFeasible;
};

} // namespace innerpath
