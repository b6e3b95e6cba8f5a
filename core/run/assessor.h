#pragma once

#include "core/run/run.h"
#include "core/run/stop_policy.h"

namespace innerpath {

class Solver;

/// How good an iterate is with its multipliers.
struct Assessment {
    // In the method's units.
    Vector multipliers;
    Optimality optimality; ///< `isOptimal` means that the run should end here
    // As the user is told.
    Vector typedMultipliers;
    Optimality typedOptimality;
    MultiplierSource source = MultiplierSource::None;
    ConvergenceState state = ConvergenceState::NotYet;
};

/// Stands between a method and the judge: it measures iterates in typed units, and puts them to the stop policy.
class Assessor {
public:
    explicit Assessor(const RunRequest& request);

    [[nodiscard]] Judge& judge() { return m_judge; }
    [[nodiscard]] StopPolicy& policy() { return m_policy; }
    [[nodiscard]] const StopPolicy& policy() const { return m_policy; }

    /// A solver that is about to start. Null units are the typed ones.
    void watch(const Solver& solver, std::shared_ptr<const Units> units);
    void configure(const Configuration& configuration);
    void beginIteration(Index iteration);

    void assess(const Point& point, const Vector& multipliers, MultiplierSource source);
    /// In this iteration.
    [[nodiscard]] bool hasAssessed() const { return m_hasAssessed; }
    [[nodiscard]] const Assessment& assessment() const { return m_assessment; }
    [[nodiscard]] double tolerance() const { return m_tolerance; }
    /// The KKT error that the method should aim for: `tol`, or less where the typed units or the policy ask for more.
    [[nodiscard]] double targetTolerance() const { return m_tolerance * m_factorForUnits * m_factorForPolicy; }

    // Of the iterate that was last assessed.
    [[nodiscard]] const Point& inTypedUnits(const Point& point) const { return m_units ? m_typedPoint : point; }
    [[nodiscard]] bool mayClaim(Status claim);
    [[nodiscard]] const Ruling& ruling(Status claim);
    /// The same, for the last time.
    [[nodiscard]] Ruling takeRuling(Status claim);
    /// Null if none was asked for.
    [[nodiscard]] const Ruling* lastRuling() const { return m_ruling ? &*m_ruling : nullptr; }

private:
    void replaceDriftingMultipliers(const Point& point);
    void translate(const Point& point);
    [[nodiscard]] ConvergenceState consultPolicy(const Point& typed);

    const Problem& m_problem;
    Judge m_judge;
    StopPolicy m_policy;
    const Solver* m_solver = nullptr;
    std::shared_ptr<const Units> m_units;
    double m_tolerance = 0.0;
    bool m_persists = false;
    double m_factorForUnits = 1.0;
    double m_factorForPolicy = 1.0;
    bool m_hasAssessed = false;
    Assessment m_assessment;
    Point m_typedPoint; ///< only where the units are not the typed ones
    std::optional<Ruling> m_ruling;
};

} // namespace innerpath
