#include "core/methods/one_sided/solver.h"

#include "core/methods/one_sided/display.h"
#include "core/text/strings.h"

namespace innerpath::one_sided {

namespace {

std::optional<Preparation> nudgeOffEqualities(const Setup& setup, State& state) {
    state.interiorStart.hasNudged = true;
    const IndexList touching = touchingEqualities(setup.problem, state.point);
    if (touching.empty()) {
        return std::nullopt;
    }
    if (Outcome stop = atIterationLimit(setup.context)) {
        return Preparation{stop};
    }
    const std::optional<Nudge> nudge = findNudge(setup.context, state.interiorStart, state.point);
    if (!nudge) {
        return Preparation{Stop{Status::NoInterior, "no nearby point lies off $constraints$", touching}};
    }
    show(setup.context, state, touching, *nudge);
    state.point = nudge->next;
    return Preparation{};
}

} // namespace

/// Where a pass finds no move, the next asks for a tenth of the margin.
std::optional<Preparation> phaseOne(SolveContext& context, InteriorStart& start, Point& point) {
    const Problem& problem = context.problem();
    if (!areInequalitiesDefined(problem, point)) {
        return Preparation{Stop{Status::EvaluationError}};
    }
    const IndexList violated = notStrictlyMet(problem, point);
    for (; start.canGoOn(); start.margin /= 10.0) {
        if (Outcome stop = atIterationLimit(context)) {
            return Preparation{stop};
        }
        ++start.passes;
        const PhaseOnePass pass = takePhaseOnePass(context, start, point);
        show(context, start, point, pass);
        if (pass.next) {
            point = *pass.next;
            start.arriveAt(problem, point);
            return Preparation{};
        }
        if (violated.empty()) {
            break;
        }
    }
    start.isInPhaseOne = !violated.empty();
    if (violated.empty()) {
        return std::nullopt;
    }
    return Preparation{Stop{Status::NoInterior, "phase I could not get strictly inside $constraints$", violated}};
}

std::optional<Preparation> prepare(const Setup& setup, State& state) {
    const Point& point = state.point;
    if (!state.hasSides) {
        setup.context.assess(point, Vector::Zero(point.c.size()), MultiplierSource::None);
        std::optional<Preparation> over =
            state.interiorStart.isInPhaseOne ? phaseOne(setup.context, state.interiorStart, state.point) : std::nullopt;
        over = over || state.interiorStart.hasNudged ? over : nudgeOffEqualities(setup, state);
        if (over) {
            return over;
        }
    }
    if (!std::isfinite(point.f) || !point.c.allFinite() || !point.gradient.allFinite() || !point.jacobian.allFinite()) {
        return Preparation{Stop{Status::EvaluationError}};
    }
    if (!state.hasSides) {
        chooseSides(setup, state);
        showSides(setup.context, state);
    }
    return std::nullopt;
}

std::optional<std::string> applyChange(const Setup& setup, const StateChange& change, const Point& moved,
                                       State& state) {
    if (!state.hasSides) {
        state.point = moved;
        state.interiorStart = {setup.problem, moved, setup.settings.margin};
        return std::nullopt;
    }
    const double rho = change.rho.value_or(state.rho);
    Vector weights = state.weights;
    for (Index i = 0; i < state.signs.size(); ++i) {
        const std::string name = inQuotes(setup.problem.constraints[i].title());
        if (!(state.signs[i] * moved.c[i] > 0.0)) {
            return "This method keeps every iterate strictly on its own side of " + name + ".";
        }
        if (change.multipliers.contains(i)) {
            weights[i] = state.signs[i] * change.multipliers.at(i) + rho * state.isEquality[i];
        }
        if (!(weights[i] > 0.0)) {
            return "The multiplier of " + name + " must stay " + (state.signs[i] > 0.0 ? "above −ρ" : "below ρ") +
                   ", so that its weight stays positive.";
        }
    }
    state.point = moved;
    state.weights = weights;
    state.rho = rho;
    state.tinyMoves = 0;
    return std::nullopt;
}

} // namespace innerpath::one_sided
