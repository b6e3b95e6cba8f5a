#pragma once

#include "core/run/solver.h"

namespace innerpath {

/// Finds a start for the feasible-iterate methods: strictly inside the inequalities, and off every equality.
/// Each move is one iteration of the run.
class InteriorStart {
public:
    enum class Progress { Moved, Ready };

    explicit InteriorStart(SolveContext& context) : m_context(&context) {}

    /// Begins, or begins again, from this point.
    void reset(const Point& point, double margin);
    /// Moves the point once, or finds that it is ready. Sets `stop` if it can do neither.
    Progress advance(Point& point, Outcome& stop);

    /// ‖r(x)‖ of the present pass during phase I, and the objective after it.
    [[nodiscard]] MeritModel merit() const;

private:
    bool phaseOne(Point& point, Outcome& stop);
    /// Sets `share` to that of the step which it took, if it took the step.
    bool improve(const Point& point, const Vector& step, Point& better, std::optional<double>& share);
    bool nudge(Point& point, Outcome& stop);
    void freezeWeights(const Point& point);
    [[nodiscard]] Vector shortfall(const Point& point) const;
    [[nodiscard]] IndexList notStrictlyMet(const Point& point) const;
    [[nodiscard]] bool hasInequalities(const Point& point) const;

    SolveContext* m_context;
    Vector m_weights; ///< w, per inequality
    double m_firstMargin = 0.0;
    double m_margin = 0.0; ///< m
    int m_passes = 0;
    bool m_isInPhaseOne = false;
    bool m_hasNudged = false;
};

/// The steps that this adds to a method's list.
[[nodiscard]] std::vector<StepSpec> withInteriorStartSteps(const std::vector<StepSpec>& steps);

} // namespace innerpath
