#include "core/methods/common/replay_solver.h"

#include "core/methods/common/stop_tests.h"

#include <utility>

namespace innerpath {

std::vector<StepSpec> ReplaySolver::steps() {
    return {{"test", "Our stop test", "", {"\\text{KKT error} = $kkt_error$", "\\text{violation} = $violation$"}},
            {"step", "Step", "", {"x ← $next$", "‖Δx‖ = $length$"}},
            {"restoration", "Restoration step", "", {"x ← $next$", "‖Δx‖ = $length$"}}};
}

Outcome ReplaySolver::start(const Vector& x) {
    m_ending = fetch(x, m_iterates);
    const bool hasNone = m_iterates.empty();
    if (hasNone) {
        m_iterates.push_back({x});
    }
    m_point = m_context.evaluator().at(m_iterates.front().x);
    return hasNone ? Outcome(m_ending) : std::nullopt;
}

/// Nothing says which constraints the other solver held active, so the best of several guesses is taken.
Vector ReplaySolver::bestMultipliers() const {
    const Problem& problem = m_context.problem();
    const auto errorOf = [&](const Vector& multipliers) {
        return measureOptimality(problem, m_point, multipliers, 0.0).kktError;
    };
    const Vector& given = m_iterates[m_index].multipliers;
    Vector best = given.size() == problem.constraintCount() ? given : Vector::Zero(problem.constraintCount());
    Index activeCount = noIndex;
    for (const double activeBelow : {1e-7, 1e-4, 1e-2, 1.0}) {
        const Index count = (m_point.c.array() <= activeBelow).count();
        if (std::exchange(activeCount, count) != count && errorOf(best) > m_context.tolerance()) {
            const Vector guess = estimateMultipliers(problem, m_point, activeBelow);
            best = errorOf(guess) < errorOf(best) ? guess : best;
        }
    }
    return best;
}

Outcome ReplaySolver::iterate() {
    Phase* const test = assessAndRecord(m_context, m_point, bestMultipliers());
    if (m_index + 1 == m_iterates.size()) {
        return std::isfinite(m_point.f) && m_point.c.allFinite() ? m_ending : Stop{Status::EvaluationError};
    }
    if (test != nullptr) {
        test->say("With least-squares multipliers, the KKT error here is $kkt_error$ and the violation $violation$.");
    }
    const OutsideIterate& next = m_iterates[m_index + 1];
    if (Phase* phase = m_context.record(next.isRestoration ? "restoration" : "step")) {
        phase->inX("next", "new x", next.x)
            .lengthInX("length", "‖Δx‖", next.x - m_point.x)
            .flag(Event::Restoration, next.isRestoration)
            .say(next.isRestoration
                     ? "Restoration phase: the solver has set the objective aside, and only lowers the violation."
                     : "The solver moves to $next$.");
    }
    m_context.reportStepLength(next.alpha);
    m_point = m_context.evaluator().at(next.x);
    ++m_index;
    return std::nullopt;
}

MethodState ReplaySolver::state() const {
    const Vector none = Vector::Constant(m_point.c.size(), notANumber);
    return {m_point.x, none, none, {}};
}

Penalties ReplaySolver::penalties() const {
    return {m_iterates[std::min(m_index + 1, m_iterates.size() - 1)].mu, notANumber};
}

MeritModel ReplaySolver::merit() const {
    MeritModel model;
    for (Index i = 0; i < m_point.c.size() && penalties().mu > 0.0; ++i) {
        if (m_context.problem().isKeptBound(i)) {
            model.name = "barrier objective";
            model.terms.push_back({.constraint = i, .barrier = penalties().mu, .isWall = true});
        }
    }
    return model;
}

std::optional<std::string> ReplaySolver::apply(const StateChange& /*change*/, const Point& /*moved*/) {
    return "These iterates come from another program, which cannot be continued from the middle.";
}

} // namespace innerpath
