#pragma once

#include "core/run/solver.h"

namespace innerpath {

/// An iterate of a solver outside the program, with what that solver told of it.
struct OutsideIterate {
    Vector x;
    Vector multipliers = {}; ///< empty to have them estimated
    double mu = notANumber;
    double alpha = notANumber; ///< of the step that led here
    bool isRestoration = false;
    double objectiveScale = 1.0; ///< of the problem that μ belongs to
};

/// Walks through iterates that were computed elsewhere, so that they are recorded, drawn and judged like any run.
class ReplaySolver : public Solver {
public:
    explicit ReplaySolver(SolveContext& context) : m_context(context) {}

    Outcome start(const Vector& x) final;
    Outcome iterate() final;
    [[nodiscard]] const Point& point() const final { return m_point; }
    [[nodiscard]] MethodState state() const final;
    [[nodiscard]] Penalties penalties() const override;
    [[nodiscard]] MeritModel merit() const override;
    std::optional<std::string> apply(const StateChange& change, const Point& moved) final;

    [[nodiscard]] static std::vector<StepSpec> steps();

protected:
    /// Fills the iterates, and returns how the last one is to be described unless it proves optimal.
    virtual Stop fetch(const Vector& start, std::vector<OutsideIterate>& iterates) = 0;
    /// Before the stop test of each iterate.
    virtual void arriveAt(Index /*iteration*/) {}

    SolveContext& m_context;

private:
    [[nodiscard]] Vector estimatedMultipliers() const;
    Phase* test();

    std::vector<OutsideIterate> m_iterates;
    std::size_t m_index = 0;
    Point m_point;
    Stop m_ending;
};

} // namespace innerpath
