#pragma once

#include "core/run/solver.h"

namespace innerpath {

/// Judges the final point of any method by the same tests, and puts the result into words.
class Judge {
public:
    Judge(Evaluator& evaluator, const Point& point, double tolerance)
        : m_evaluator(&evaluator), m_point(&point), m_tolerance(tolerance) {}

    /// Sets the status and the measures of the point, given the verdict's multipliers.
    void decide(const Stop& stop, Verdict& verdict);
    /// Adds the message, the warnings and the nudge.
    void explain(const Stop& stop, Verdict& verdict);

private:
    [[nodiscard]] std::string sentence(const Stop& stop, const Verdict& verdict);
    void examineSecondOrder(Verdict& verdict);

    Evaluator* m_evaluator;
    const Point* m_point;
    double m_tolerance;
    bool m_fallsAtSingularity = false;
};

} // namespace innerpath
