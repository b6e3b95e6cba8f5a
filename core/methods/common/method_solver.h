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

} // namespace innerpath
