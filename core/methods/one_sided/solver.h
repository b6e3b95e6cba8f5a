#pragma once

#include "core/methods/one_sided/steps.h"

namespace innerpath::one_sided {

/// An iteration of the start's handling is over, with a stop or after a move.
struct Preparation {
    Outcome stop;
};
/// One iteration of phase I. Nothing if the point is inside and no pass moves it.
[[nodiscard]] std::optional<Preparation> phaseOne(SolveContext& context, InteriorStart& start, Point& point);
/// Phase I, the nudge and the choice of sides, of which each move is one iteration of the run. Nothing once the point
/// is inside all boundaries.
[[nodiscard]] std::optional<Preparation> prepare(const Setup& setup, State& state);

/// Takes a what-if, or says which boundary forbids it.
[[nodiscard]] std::optional<std::string> applyChange(const Setup& setup, const StateChange& change, const Point& moved,
                                                     State& state);

/// A method gives only step().
template <typename OwnSettings, typename OwnState>
class OneSidedSolver : public MethodSolver<OwnSettings, OwnState> {
public:
    using Base = MethodSolver<OwnSettings, OwnState>;
    using Base::Base;

    Outcome start(const Vector& x) final {
        m_state.point = m_setup.context.evaluator().at(x);
        m_state.interiorStart = {m_setup.problem, m_state.point, m_setup.settings.margin};
        return std::nullopt;
    }

    Outcome iterate() final {
        const std::optional<Preparation> preparation = prepare(m_setup, m_state);
        return preparation ? preparation->stop : step(signedConstraintsAt(m_setup, m_state));
    }

    [[nodiscard]] MethodState state() const final {
        const Vector none = Vector::Constant(m_state.point.c.size(), notANumber);
        return {m_state.point.x, none, m_state.hasSides ? m_state.asLambda(m_state.weights) : none, penalties()};
    }
    [[nodiscard]] Penalties penalties() const final { return {notANumber, m_state.rho}; }
    [[nodiscard]] MeritModel merit() const final { return m_state.merit(m_setup.problem); }
    [[nodiscard]] ViolationNorm violationNorm() const final {
        return {ViolationNorm::Kind::One, ViolationNorm::Kept::Inequalities};
    }
    std::optional<std::string> apply(const StateChange& change, const Point& moved) final {
        return applyChange(m_setup, change, moved, m_state);
    }

protected:
    using Base::m_setup;
    using Base::m_state;

    /// One iteration from a point inside all boundaries.
    virtual Outcome step(const SignedConstraints& constraints) = 0;
};

} // namespace innerpath::one_sided
