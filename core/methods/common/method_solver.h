#pragma once

#include "core/run/solver.h"

namespace innerpath {

/// What a step may use besides its named inputs: the functions, and the options in force.
template <typename Settings>
struct Setup {
    SolveContext& context;
    const Problem& problem;
    Settings settings{};
};

/// A solver whose whole memory is one copyable State, with the iterate as its field `point`.
template <typename Settings, typename State>
class MethodSolver : public Solver {
public:
    static_assert(std::is_copy_constructible_v<State> && std::is_copy_assignable_v<State>);

    explicit MethodSolver(SolveContext& context) : m_setup{context, context.problem()} {}

    void configure(const Configuration& configuration) final { m_setup.settings = configuration.settings<Settings>(); }
    [[nodiscard]] const Point& point() const final { return m_state.point; }

protected:
    Setup<Settings> m_setup;
    State m_state;
};

/// The same, for a method whose namespace has the step begin(setup, x, state), which is false where the functions are
/// undefined, and showStart(setup, x, state).
template <typename Settings, typename State>
class SolverWithStartStep : public MethodSolver<Settings, State> {
public:
    using MethodSolver<Settings, State>::MethodSolver;

    Outcome start(const Vector& x) final {
        if (!begin(this->m_setup, x, this->m_state)) {
            return Stop{Status::EvaluationError};
        }
        showStart(this->m_setup, x, this->m_state);
        return std::nullopt;
    }
};

} // namespace innerpath
