#pragma once

#include "core/judge/optimality.h"

namespace innerpath {

/// Tells a run that has stopped getting anywhere from one that is only long.
class ProgressWatch {
public:
    /// Of each iterate, in typed units.
    void visit(const Optimality& optimality, double objective) {
        m_seen = {std::fmin(m_seen.lower, objective), std::fmax(m_seen.upper, objective)};
        const double gain = 1e-4 * std::abs(objective) + 1e-8 * m_seen.width();
        const bool hasErrorFallen = falls(m_kktError, optimality.kktError, 0.5 * m_kktError);
        const bool hasRestFallen = optimality.isFeasible()
                                       ? falls(m_objective, objective, m_objective - gain)
                                       : falls(m_violation, optimality.violation, 0.5 * m_violation);
        m_idleIterations = hasErrorFallen || hasRestFallen ? 0 : m_idleIterations + 1;
    }

    /// For long, neither the KKT error nor the violation has halved, and no feasible iterate has been clearly better.
    [[nodiscard]] bool isCrawling() const { return m_idleIterations >= 50; }

private:
    static bool falls(double& best, double value, double needed) {
        best = value < needed ? value : best;
        return value < needed;
    }

    Interval m_seen{infinity, -infinity}; ///< values of the objective
    double m_kktError = infinity;
    double m_violation = infinity;
    double m_objective = infinity;
    Index m_idleIterations = 0;
};

} // namespace innerpath
