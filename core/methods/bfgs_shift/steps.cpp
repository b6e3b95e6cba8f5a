#include "core/methods/bfgs_shift/steps.h"

#include "core/methods/common/barrier_update.h"
#include "core/methods/common/tolerances.h"

namespace innerpath::bfgs_shift {

namespace {

/// A constraint above this at the start needs no shift.
constexpr double clearance = 1e-10;
/// Below it, μ is lost in the rounding of λ∘w.
constexpr double minMu = 1e-16;
constexpr double maxIdleIterations = 3.0;
/// Once σ is this many times the objective's gradient, the method lowers hardly anything but the shifts.
constexpr double dominantPenalty = 1e4;
/// For concave c, no feasible point lies within 1/closeness. The looser one only explains a collapse.
constexpr double closeness = 1e-4;
constexpr double closenessWhenStuck = 1e-2;
/// Each raise of σ gains at least this factor, so that there are few.
constexpr double minGrowth = 1.1;
constexpr double minStepLength = 1e-30;
/// As a fraction of the gradients' size, a negative curvature that rounding cannot explain.
constexpr double clearlyConcave = 1e-10;

Norm dualOf(Norm norm) {
    if (norm == Norm::Two) {
        return norm;
    }
    return norm == Norm::One ? Norm::Infinity : Norm::One;
}

/// ψ (3.18).
struct Psi {
    double mu;
    double sigma;
    double tau;
    Norm norm;
    Vector target; ///< r

    [[nodiscard]] double at(const Point& point, const Vector& shifts, const Vector& multipliers) const {
        const Vector room = point.c + shifts;
        const double centring = multipliers.dot(room) - mu * multipliers.cwiseProduct(room).array().log().sum();
        return point.f - mu * room.array().log().sum() + sigma * normOf(shifts - target, norm) + tau * centring;
    }

    /// Of (x, s, λ).
    double operator()(Evaluator& evaluator, const Vector& unknowns) const {
        const Index count = target.size();
        Point point;
        point.x = unknowns.head(unknowns.size() - 2 * count);
        evaluator.values(point);
        return at(point, unknowns.segment(point.x.size(), count), unknowns.tail(count));
    }

    /// ψ′ (Proposition 3.9).
    [[nodiscard]] double slope(const State& state, const Direction& d) const {
        const Eigen::ArrayXd room = state.room();
        const Eigen::ArrayXd lambda = state.multipliers;
        const Eigen::ArrayXd roomChange = state.point.jacobian * d.x + d.shifts;
        return -d.x.dot(state.matrix * d.x) - (lambda / room * roomChange.square()).sum() -
               (state.multipliers + d.multipliers).dot(d.shifts) - sigma * normOf(d.shifts, norm) -
               tau * ((mu - room * lambda).square() / (lambda * room)).sum();
    }
};

/// With u = λ/Σλ, x is stationary for the violation −uᵀc.
bool seemsEmpty(const SolveContext& context, const State& state, double tolerance) {
    if (context.optimality().isFeasible() || state.sigma < dominantPenalty * state.point.gradientScale()) {
        return false;
    }
    const Vector weights = state.multipliers / state.multipliers.sum();
    const double weighted = weights.dot(state.point.c);
    return weighted < 0.0 && maxNorm(state.point.jacobian.transpose() * weights) <= tolerance * -weighted;
}

/// Of the search's last point, whose values are known.
Trial judgeTrial(const Psi& psi, const Search& search, bool isDefined, Trial trial) {
    for (Index i = 0; i < search.shifts.size(); ++i) {
        const double room = search.point.c[i] + search.shifts[i];
        if (room <= 0.0 || search.multipliers[i] <= 0.0) {
            trial.outcome = room <= 0.0 ? Trial::Outcome::CrossesBoundary : Trial::Outcome::MultiplierSign;
            trial.constraint = i;
            trial.failed =
                room <= 0.0 ? compare("wᵢ", room, ">", "", 0.0) : compare("λᵢ", search.multipliers[i], ">", "", 0.0);
            return trial;
        }
    }
    trial.merit = psi.at(search.point, search.shifts, search.multipliers);
    const Trial::Outcome byMerit =
        trial.merit <= trial.maxAllowed ? Trial::Outcome::Accepted : Trial::Outcome::TooLittleDecrease;
    trial.outcome = isDefined ? byMerit : Trial::Outcome::Undefined;
    return trial;
}

} // namespace

double normOf(const Vector& vector, Norm norm) {
    if (norm == Norm::Two) {
        return vector.norm();
    }
    return norm == Norm::One ? vector.lpNorm<1>() : maxNorm(vector);
}

std::vector<ConstraintLevel> boundariesOf(const char* label, const Vector& shifts) {
    std::vector<ConstraintLevel> levels;
    for (Index i = 0; i < shifts.size(); ++i) {
        if (shifts[i] != 0.0) {
            levels.push_back({label, i, -shifts[i]});
        }
    }
    return levels;
}

Vector targetOf(const Settings& settings, const State& state, double mu) {
    const double power = settings.relaxation == Relaxation::Fast ? 1.5 : 1.0;
    return (settings.relaxation == Relaxation::None ? 0.0 : std::pow(mu / settings.mu0, power)) * state.firstShifts;
}

bool begin(const Setup& setup, const Vector& x, State& state) {
    state.point.x = x;
    const bool isDefined = setup.context.evaluator().complete(state.point);
    const Eigen::ArrayXd values = state.point.c;
    state.firstShifts = (values > clearance).select(0.0, setup.settings.shift0 * values.abs().max(1.0) - values);
    state.shifts = state.firstShifts;
    state.multipliers.setConstant(values.size(), setup.settings.lambda0);
    state.matrix.setIdentity(x.size(), x.size());
    state.mu = setup.settings.mu0;
    return isDefined;
}

Outcome stopTests(const Setup& setup, const State& state) {
    if (Outcome stop = state.drift.test(setup.context, state.point)) {
        return stop;
    }
    const Outcome stop = claimed(setup.context, Status::Infeasible, seemsEmpty(setup.context, state, closeness));
    return stop ? stop : atIterationLimit(setup.context);
}

Stop stuck(const Setup& setup, const State& state, const char* reason) {
    return seemsEmpty(setup.context, state, closenessWhenStuck)
               ? Stop{Status::Infeasible, reason}
               : DriftWatch::classifyCollapse(setup.context, state.point, reason);
}

BarrierChoice chooseBarrier(const Settings& settings, const State& state) {
    const double stationarity = state.point.lagrangianGradient(state.multipliers).norm();
    const Eigen::ArrayXd products = state.room().cwiseProduct(state.multipliers);
    const auto testsAt = [&](double mu) {
        const double tolerance = settings.epsFactor * std::min(mu, std::pow(mu, settings.epsPower));
        const double shifted = normOf(state.shifts - targetOf(settings, state, mu), settings.norm);
        return std::array{compare("‖∇L‖", stationarity, "≤", "t", tolerance),
                          compare("‖w∘λ − μ‖", (products - mu).matrix().norm(), "≤", "t", tolerance),
                          compare("‖s − r‖", shifted, "≤", "t", tolerance)};
    };
    const Check hasStopped = compare("idle iterations", state.idleIterations, "≥", "", maxIdleIterations);
    const auto reduced = [&settings](double mu) { return settings.muFactor * mu; };
    const double mu = loweredBarrier(
        hasStopped.holds ? reduced(state.mu) : state.mu, minMu,
        [&](double value) { return value >= minMu && allHold(testsAt(value)); }, reduced);
    return {testsAt(state.mu), hasStopped, targetOf(settings, state, state.mu), mu, mu < minMu};
}

Direction findDirection(const Settings& settings, const State& state, KktSystem& system) {
    const Point& point = state.point;
    const Vector target = targetOf(settings, state, state.mu);
    system.factor(state.matrix, point.jacobian, state.room().cwiseQuotient(state.multipliers));
    PrimalDual solution = system.solve(-point.lagrangianGradient(state.multipliers),
                                       state.mu * state.multipliers.cwiseInverse() - point.c - target);
    return {std::move(solution.step), std::move(solution.multipliers), target - state.shifts, target};
}

PenaltyChoice choosePenalty(const Settings& settings, const State& state, const Direction& direction) {
    const double needed = normOf(state.multipliers + direction.multipliers, dualOf(settings.norm)) + settings.sigmaBar;
    const Check isTooSmall = compare("σ", state.sigma, "<", "σ*", needed);
    return {isTooSmall, isTooSmall.holds ? std::max(minGrowth * state.sigma, needed) : state.sigma};
}

Search searchLine(const Setup& setup, const State& state, const Direction& direction) {
    const Settings& settings = setup.settings;
    const Point& point = state.point;
    const Psi psi{state.mu, state.sigma, settings.tau, settings.norm, direction.target};
    const double startMerit = psi.at(point, state.shifts, state.multipliers);
    const double size = std::abs(startMerit) + state.multipliers.dot(roundingReach(point.jacobian, point.x));
    const double noise = settings.guards ? tolerances::roundingsOfSum * machineEpsilon * size : 0.0;
    Search search;
    search.slope = psi.slope(state, direction);
    search.log.begin(setup.context, [&] {
        return LineSearch{psi,
                          startMerit,
                          settings.omega * search.slope,
                          1.0,
                          {{"step", stacked({point.x, state.shifts, state.multipliers}),
                            stacked({direction.x, direction.shifts, direction.multipliers})}}};
    });
    search.alpha = backtrack(setup.context, {.factor = settings.xi, .minMove = minStepLength}, [&](double alpha) {
        search.point.x = point.x + alpha * direction.x;
        search.shifts = direction.target - (1.0 - alpha) * direction.shifts; // a unit step puts s exactly on r
        search.multipliers = state.multipliers + alpha * direction.multipliers;
        const bool isDefined = setup.context.evaluator().values(search.point);
        Trial trial = judgeTrial(
            psi, search, isDefined,
            {.alpha = alpha, .x = {}, .maxAllowed = startMerit + settings.omega * alpha * search.slope + noise});
        if (search.log.isActive()) {
            trial.levels = boundariesOf("this trial's boundary", search.shifts);
            search.log.add(trial, search.point.x);
        }
        return trial.outcome == Trial::Outcome::Accepted;
    });
    return search;
}

Secant updateMatrix(const Setup& setup, const Search& search, State& state) {
    const Point& point = state.point;
    const Vector step = search.point.x - point.x;
    const Vector change = lagrangianGradientChange(point, search.point, search.multipliers);
    const double curvature = change.dot(step);
    Secant secant{
        step,
        change,
        {compare("δᵀMδ", step.dot(state.matrix * step), ">", "", 0.0),
         compare("γᵀδ", curvature, ">", "1e-8·‖γ‖‖δ‖", tolerances::minSecantCosine * change.norm() * step.norm())},
        SecantResult::Skipped};
    if (allHold(secant.isCurved)) {
        updateBroyden(state.matrix, step, change, 0.0);
        secant.result = SecantResult::Updated;
    } else if (setup.settings.damps && change.allFinite()) {
        secant.result = updateDampedBfgs(state.matrix, step, change, 0.0);
    }
    const double gradients = point.gradient.norm() + search.multipliers.dot(point.jacobian.rowwise().norm());
    if (curvature < -clearlyConcave * step.norm() * gradients) {
        setup.context.warn("The Lagrangian curves downwards along step $k$, so the problem is not convex there. The "
                           "method's guarantees do not apply.");
    }
    return secant;
}

void advance(Search& search, State& state) {
    const auto stays = [](const Vector& from, const Vector& to) {
        return (to - from).norm() <= tolerances::negligibleMove * (1.0 + from.norm());
    };
    const bool isIdle = stays(state.point.x, search.point.x) && stays(state.multipliers, search.multipliers);
    state.idleIterations = isIdle ? state.idleIterations + 1 : 0;
    state.drift.noteMove(state.point.x, search.point.x);
    state.point = std::move(search.point);
    state.shifts = std::move(search.shifts);
    state.multipliers = std::move(search.multipliers);
}

} // namespace innerpath::bfgs_shift
