#include "core/methods/common/replay_solver.h"

#include "core/methods/common/stop_tests.h"

#include <utility>

namespace innerpath {

namespace {

const StepSpec testSpec{"test", "Our stop test", "", withAssessmentFormulas({})};
const StepSpec stepSpec{"step", "Step", "", {"x ← $next$", "‖Δx‖ = $length$"}};
const StepSpec restorationSpec{"restoration", "Restoration step", "", stepSpec.formulas};

} // namespace

std::vector<StepSpec> ReplaySolver::steps() {
    return {testSpec, stepSpec, restorationSpec};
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
Vector ReplaySolver::estimatedMultipliers() const {
    const Problem& problem = m_context.problem();
    Vector best;
    double minError = infinity;
    Index activeCount = noIndex;
    for (const double activeBelow : {1e-7, 1e-4, 1e-2, 1.0}) {
        const Index count = (m_point.c.array() <= activeBelow).count();
        if (std::exchange(activeCount, count) != count && minError > m_context.tolerance()) {
            const Vector guess = estimateMultipliers(problem, m_point, activeBelow);
            const double error = measureOptimality(problem, m_point, guess, 0.0).kktError;
            best = error < minError || best.size() == 0 ? guess : best;
            minError = std::fmin(minError, error);
        }
    }
    return best;
}

/// With the solver's own multipliers, unless it gave none, or ours prove its last point optimal where they do not.
Phase* ReplaySolver::test() {
    const Problem& problem = m_context.problem();
    const Vector& given = m_iterates[m_index].multipliers;
    const auto proves = [&](const Vector& multipliers) {
        return measureOptimality(problem, m_point, multipliers, m_context.tolerance()).isOptimal;
    };
    const bool hasOwn = given.size() == problem.constraintCount() && given.allFinite();
    const bool isLast = m_index + 1 == m_iterates.size();
    if (hasOwn && (!isLast || proves(given) || !proves(estimatedMultipliers()))) {
        m_context.assess(m_point, given);
    } else {
        m_context.assess(m_point, estimatedMultipliers(), MultiplierSource::Estimate);
    }
    return showAssessment(m_context, testSpec, m_point);
}

Outcome ReplaySolver::iterate() {
    arriveAt(static_cast<Index>(m_index));
    Phase* const assessment = test();
    if (m_index + 1 == m_iterates.size()) {
        return std::isfinite(m_point.f) && m_point.c.allFinite() ? m_ending : Stop{Status::EvaluationError};
    }
    if (assessment != nullptr) {
        assessment->say(m_context.assessment().source == MultiplierSource::Estimate
                            ? "With multipliers that we fit by least squares, the KKT error here is $kkt_error$ and "
                              "the violation $violation$."
                            : "The KKT error here is $kkt_error$ and the violation $violation$.");
    }
    const OutsideIterate& next = m_iterates[m_index + 1];
    if (Phase* phase = m_context.record(next.isRestoration ? restorationSpec : stepSpec)) {
        phase->inX("next", "new x", next.x)
            .lengthInX("length", "‖Δx‖", next.x - m_point.x)
            .flag(Event::Restoration, next.isRestoration)
            .say(next.isRestoration
                     ? "Restoration phase: the solver ignores the objective, and only lowers the violation."
                     : "The solver moves to $next$.");
        if (next.isRestoration && next.x == m_point.x) {
            phase->say("The solver takes no step. It begins a restoration phase, and counts that as an iteration.");
        }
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
    MeritModel model{.isAid = true};
    const OutsideIterate& next = m_iterates[std::min(m_index + 1, m_iterates.size() - 1)];
    // In a restoration phase, μ belongs to another problem.
    for (Index i = 0; i < m_point.c.size() && next.mu > 0.0 && !next.isRestoration; ++i) {
        if (m_context.problem().isKeptBound(i)) {
            model.name = "objective with the bounds' barrier";
            model.form = MeritModel::Form::BoundBarrier;
            model.objectiveWeight = next.objectiveScale;
            model.terms.push_back({.constraint = i, .barrier = next.mu, .mustBePositive = true});
        }
    }
    return model;
}

std::optional<std::string> ReplaySolver::apply(const StateChange& /*change*/, const Point& /*moved*/) {
    return "These iterates come from another program, which cannot be continued from the middle.";
}

} // namespace innerpath
