#pragma once

#include "core/run/solver.h"

namespace innerpath {

/// Writes a solver's progress into a Run. It only reads the solver, so recording cannot change the iterates.
class Recorder {
public:
    explicit Recorder(Run& run) : m_run(&run), m_evaluator(run.problem()) {}

    /// A solver that is about to start, in these units.
    void watch(const Solver& solver, std::shared_ptr<const Units> units);
    [[nodiscard]] bool keepsPhases() const { return m_run->firstWithoutPhases == noIndex; }

    /// Notes the state with which the iteration begins. `arrivedAt` is x before any edit.
    void beginIteration(const Vector& arrivedAt);
    /// Once the step is taken, a change of μ or ρ belongs to the next iterate.
    Phase& addPhase(std::string_view step, bool isStepTaken);
    /// A phase before those that the solver's start has recorded.
    Phase& addFirstPhase(std::string_view step);
    /// Takes the merit function again, for a method that changed it without changing μ or ρ.
    void refreshMerit();
    /// The multipliers and the optimality are in typed units.
    void endIteration(const Vector& multipliers, MultiplierSource source, const Optimality& optimality,
                      double stepLength);

private:
    void countLastPhase();

    Run* m_run;
    Evaluator m_evaluator; ///< its own, so that the solver's count of evaluations stands
    const Solver* m_solver = nullptr;
    std::shared_ptr<const Units> m_units;
    std::shared_ptr<NumberStore> m_store = std::make_shared<NumberStore>();
    Iterate m_iterate;
    // As last recorded, which is the room to make for the next.
    std::size_t m_phaseCount = 12;
    std::vector<std::size_t> m_quantityCounts =
        std::vector<std::size_t>(m_run->method().steps.size() + 1, 8); ///< per step
    std::size_t m_bytes = 0;
};

} // namespace innerpath
