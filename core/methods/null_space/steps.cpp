#include "core/methods/null_space/steps.h"

#include "core/methods/common/start.h"
#include "core/methods/common/stop_tests.h"
#include "core/methods/common/tolerances.h"

#include <utility>

namespace innerpath::null_space {

namespace {

/// When stuck, a slope of the violation below this suggests that it is stationary, and multipliers above this many
/// times G that they diverge. Both are looser than the tests that end a run by themselves.
constexpr double slightSlope = 1e-3;
constexpr double suspectMultipliers = 1e8;
/// ρ is relaxed only this long on one barrier problem. That leaves it nondecreasing in the end, as the theory needs.
constexpr int oldestRelaxed = 50;
constexpr double relaxation = 10.0;
/// ρ is raised further than exactness asks, so that it need not follow each small change of the multipliers.
constexpr double minRhoPerMultiplier = 1.1;
constexpr double raisedRhoPerMultiplier = 1.5;
/// The error E(0) below which the multipliers are trusted. Farther out they can be huge, and such a ρ slows the run.
constexpr double nearSolution = 0.1;
/// sᵀBs must stay clear of underflow for the BFGS update to divide by it.
constexpr double minModelledCurvature = 1e-30;

void relaxPenalty(const Settings& settings, const State& state, BarrierChoice& choice) {
    const double rho = state.merit.rho;
    const double relaxed = std::max(settings.rho0, rho / relaxation);
    const double kept = choice.trustsMultipliers ? raisedRhoPerMultiplier * state.duals.norm() : 0.0;
    if (!(kept > relaxed) || relaxed > rho) {
        choice.rho = relaxed;
        return;
    }
    choice.rho = 2.0 * kept < rho ? kept : rho; // a smaller fall is not worth a new merit function
    choice.keptRho = kept;
}

/// Moves the candidate, which is the rejected first trial, by  q = −Aᵀ(AAᵀ + ω‖r‖I)⁻¹·missed.
Correction correct(const Problem& problem, const State& state, const Linearisation& at, const RangeStep& range,
                   const MaxStep& maxStep, Candidate& candidate) {
    Correction result;
    state.merit.residual(problem, candidate.point.c, candidate.slacks, candidate.residual);
    result.missed = candidate.residual - at.residual - maxStep.limit.alpha * range.residualChange;
    range.leastNorm.solve(result.missed, result.x, result.y);
    candidate.point.x += result.x;
    candidate.slacks += result.y;
    result.correctedPoint = candidate.point.x;
    // Half of what the boundary rule leaves: the step itself may have used up the rest.
    result.keepsSlacks = (candidate.slacks.array() >= 0.5 * maxStep.slackFraction * state.slacks.array()).all();
    return result;
}

} // namespace

void linearise(const Setup& setup, const State& state, Linearisation& result) {
    const Point& point = state.point;
    result.gradient = state.merit.objectiveScale * point.gradient;
    result.jacobian = (-state.merit.scales).asDiagonal() * point.jacobian;
    state.merit.residual(setup.problem, point.c, state.slacks, result.residual);
    result.xScale = point.x.cwiseAbs().cwiseMax(1.0).cwiseMin(setup.settings.scalesX ? infinity : 1.0);
    result.multipliers = state.duals.cwiseProduct(state.merit.scales) / state.merit.objectiveScale;
    result.dualResidual = result.gradient + result.jacobian.transpose().lazyProduct(state.duals);
    result.residualNorm = result.residual.norm();
    result.gradientScale = std::max(1.0, maxNorm(result.gradient));
    result.stationarity = infinity;
    if (result.residualNorm != 0.0) {
        const double inX =
            result.jacobian.transpose().lazyProduct(result.residual).cwiseProduct(result.xScale).squaredNorm();
        result.stationarity =
            std::sqrt(inX + state.slacks.cwiseProduct(result.residual).squaredNorm()) / result.residualNorm;
    }
}

bool begin(const Setup& setup, const Vector& x, State& state) {
    const Settings& settings = setup.settings;
    Point& point = state.point;
    point.x = pushedInsideBounds(setup.context.evaluator(), x, settings.push);
    const bool isDefined = setup.context.evaluator().complete(point);
    const auto scaleFor = [&](double steepness) {
        return settings.scalesFunctions && isDefined ? gradientScaling(steepness) : 1.0;
    };
    state.merit = {scaleFor(maxNorm(point.gradient)), Vector(point.c.size()), false, settings.mu0, settings.rho0};
    state.slacks.setZero(point.c.size());
    state.duals.setZero(point.c.size());
    for (Index i = 0; i < point.c.size(); ++i) {
        const bool isBound = setup.problem.constraints[i].boundedVariable != noIndex;
        const double weight = isBound ? settings.boundWeight : 1.0;
        state.merit.scales[i] = weight * scaleFor(maxNorm(point.jacobian.row(i)));
        if (!setup.problem.constraints[i].isEquality) {
            const double room = state.merit.scales[i] * point.c[i];
            state.slacks[i] = isBound && room > 0.0 && settings.push > 0.0 ? room : std::max(room, settings.y0);
            state.duals[i] = 1.0 / weight; // λᵢ = 1 where nothing else is scaled
        }
    }
    if (isDefined && !setup.problem.equalities.empty()) {
        fitEqualityMultipliers(setup.problem, state.merit.objectiveScale * point.gradient,
                               state.merit.scales.asDiagonal() * point.jacobian, state.duals);
    }
    state.damping = settings.omega0;
    state.bfgs.setIdentity(x.size(), x.size());
    return isDefined;
}

Outcome stopTests(const Setup& setup, const State& state, const Linearisation& at) {
    SolveContext& context = setup.context;
    if (Outcome stop = optimalOrDiverged(context, state.point)) {
        return stop;
    }
    const bool isStationary = state.hasStepped && at.stationarity < setup.settings.eps;
    if (Outcome stop = claimed(context, Status::Infeasible, isStationary && !context.optimality().isFeasible())) {
        return stop;
    }
    if (Outcome stop = degenerateIfDiverged(context, maxNorm(state.duals), at.gradientScale)) {
        return stop;
    }
    return state.idleIterations >= tolerances::patience ? stuck(setup, state, at, "x has not moved in 10 iterations")
                                                        : atIterationLimit(context);
}

Stop stuck(const Setup& setup, const State& state, const Linearisation& at, const char* reason) {
    const bool isStationary = at.stationarity < slightSlope;
    if (!setup.context.optimality().isFeasible()) {
        return {isStationary ? Status::Infeasible : Status::Stalled, reason};
    }
    const bool diverges = maxNorm(state.duals) / at.gradientScale > suspectMultipliers;
    return {isStationary || diverges ? Status::Degenerate : Status::Stalled, reason};
}

BarrierChoice chooseBarrier(const Setup& setup, const State& state, const Linearisation& at) {
    const Settings& settings = setup.settings;
    const BarrierError error(setup.problem.inequalities, maxNorm(at.dualResidual) / at.gradientScale, at.residual,
                             state.slacks,
                             state.duals); // (4.34)
    const double minMu = state.merit.objectiveScale * setup.context.targetTolerance() / tolerances::targetPerLeastMu;
    const BarrierUpdate monotone = updateBarrier(state.merit.mu, minMu, error, settings.theta, [&](double mu) {
        return settings.muRule == MuRule::Linear ? settings.chi * mu : std::min(settings.chi * mu, mu * std::sqrt(mu));
    });
    const double plainError = error.at(0.0);
    BarrierChoice choice{.monotone = monotone,
                         .plainError = plainError,
                         .isFinishing = compare("E(0)²", plainError * plainError, "<", "μ", monotone.mu),
                         .mu = monotone.mu,
                         .rho = state.merit.rho,
                         .keptRho = std::nullopt,
                         .age = monotone.hasFallen() ? 1 : state.age + 1,
                         .trustsMultipliers = settings.keepsRhoExact && plainError < nearSolution};
    if (settings.muRule == MuRule::Quadratic && choice.isFinishing.holds) { // Theorem 6.4
        choice.mu = std::min(choice.mu, std::max(minMu, choice.isFinishing.leftValue));
    }
    if (settings.relaxesRho && choice.age <= oldestRelaxed) {
        relaxPenalty(settings, state, choice);
    }
    return choice;
}

void takeRangeStep(const State& state, const Linearisation& at, RangeStep& result) {
    result.leastNorm.factor(at.jacobian, at.xScale, state.slacks, state.damping * at.residualNorm);
    result.leastNorm.solve(at.residual, result.x, result.y);
    result.residualChange = at.jacobian.lazyProduct(result.x) + result.y;
    result.predicted = (at.residual + result.residualChange).norm();
}

Outcome buildModel(const Setup& setup, const State& state, const Linearisation& at, NewtonModel& result) {
    if (setup.settings.hessian == Hessian::Bfgs) {
        result.hessian = state.bfgs;
    } else if (setup.context.evaluator().hessian(state.point.x, at.multipliers, result.hessian)) {
        result.hessian *= state.merit.objectiveScale;
    } else {
        return Stop{Status::EvaluationError};
    }
    result.minCurvature = state.betaFraction * setup.settings.beta;
    return result.factor(setup.problem, at.jacobian, state.slacks, state.duals, state.merit.mu)
               ? Outcome()
               : stuck(setup, state, at, "the Newton matrix is not finite");
}

void takeNullStep(const Problem& problem, const Linearisation& at, const RangeStep& range, NewtonModel& model,
                  Direction& result) {
    // b = ∇F + (B + δI)pₓ + Jᵀ(μ/y − Σp_y)
    result.duals = model.centring - model.sigma.cwiseProduct(range.y);
    result.modelGradient =
        at.gradient + model.shifted.lazyProduct(range.x) + at.jacobian.transpose().lazyProduct(result.duals);
    model.newton.solve(result.modelGradient, result.null);
    result.x = range.x + result.null;
    // The slacks move with t, so that the linearised residual stays what the range step made it.
    result.nullChange = at.jacobian.lazyProduct(result.null);
    result.y = range.y - result.nullChange;
    for (const Index i : problem.equalities) {
        result.y[i] = 0.0;
    }
    // û = μ/y − Σd_y on inequalities; on equalities, what makes the model's gradient vanish.
    result.duals = model.centring - model.sigma.cwiseProduct(result.y);
    if (problem.equalities.empty()) {
        return;
    }
    result.imbalance =
        at.gradient + model.shifted.lazyProduct(result.x) + at.jacobian.transpose().lazyProduct(result.duals);
    for (Index row = 0; row < std::ssize(problem.equalities); ++row) {
        result.duals[problem.equalities[row]] = -model.newton.pseudoInverse().col(row).dot(result.imbalance);
    }
}

Exactness makeExact(double rho, double multiplierNorm) {
    const Check isLacking = compare("ρ", rho, "<", "1.1‖û‖", minRhoPerMultiplier * multiplierNorm);
    return {multiplierNorm, isLacking, isLacking.holds ? raisedRhoPerMultiplier * multiplierNorm : rho};
}

PenaltyChoice choosePenalty(const Setup& setup, double rho, bool trustsMultipliers, const Linearisation& at,
                            const RangeStep& range, const NewtonModel& model, const Direction& direction) {
    const Vector& t = direction.null;
    const DescentTest test{
        .slope = at.gradient.dot(direction.x) - model.centring.dot(direction.y),
        .curvature = 0.5 * (t.dot(model.shifted.lazyProduct(t)) + direction.nullChange.cwiseAbs2().dot(model.sigma)),
        .reduction = at.residualNorm - range.predicted,
        .fraction = setup.settings.tau};
    PenaltyChoice choice{test, test.at(rho, "τρ·red"), std::nullopt, rho};
    choice.rho = allHold(choice.isTooSmall) ? test.raised(rho) : rho;
    if (trustsMultipliers) {
        choice.exactness = makeExact(choice.rho, direction.duals.norm());
        choice.rho = choice.exactness->rho;
    }
    return choice;
}

MaxStep maxStepToBoundary(const Setup& setup, const State& state, const Direction& direction) {
    const Settings& settings = setup.settings;
    const double wanted = settings.muRule == MuRule::Linear ? settings.xi : std::min(settings.xi, state.merit.mu);
    const double fraction = std::max(wanted, setup.context.minSlackFraction());
    return {fractionToBoundary(state.slacks, direction.y, 1.0 - fraction, setup.problem.inequalities), fraction,
            fraction != wanted};
}

void searchLine(const Setup& setup, const State& state, const Linearisation& at, const RangeStep& range,
                const Direction& direction, double descent, const MaxStep& maxStep, Search& result) {
    const Settings& settings = setup.settings;
    const double startMerit = state.merit.value(setup.problem, state.point.f, state.slacks, at.residualNorm);
    const ArmijoRule rule{.startMerit = startMerit,
                          .sigma = settings.sigma,
                          .descent = descent,
                          .noise = state.merit.noise(startMerit, state.point),
                          .resetsSlacks = settings.resetsEarly,
                          .maxResidual = settings.growthCap > 0.0 ? settings.growthCap * std::max(1.0, at.residualNorm)
                                                                  : infinity};
    result.log.begin(setup.context, [&] {
        return LineSearch{state.merit.alongStep(settings.resetsEarly),
                          startMerit,
                          settings.sigma * descent,
                          maxStep.limit.alpha,
                          {{"step", stacked({state.point.x, state.slacks}), stacked({direction.x, direction.y})}}};
    });
    Candidate& candidate = result.candidate;
    result.correction.reset();
    bool mayCorrect = settings.corrects && state.slacks.size() > 0;
    result.alpha =
        backtrack(setup.context, {.first = maxStep.limit.alpha, .maxTrials = maxHalvings}, [&](double alpha) {
            candidate.point.x = state.point.x + alpha * direction.x;
            candidate.slacks = state.slacks + alpha * direction.y;
            if (passes(setup.context, state.merit, rule, alpha, candidate, result.log)) {
                return true;
            }
            // Only the first trial is corrected, and only where the functions are defined.
            if (!std::exchange(mayCorrect, false) || !std::isfinite(candidate.point.f) ||
                !candidate.point.c.allFinite()) {
                return false;
            }
            Correction& correction =
                result.correction.emplace(correct(setup.problem, state, at, range, maxStep, candidate));
            if (correction.keepsSlacks) {
                const std::size_t curve =
                    result.log.isActive()
                        ? result.log.addBentCurve("corrected", 0, alpha, stacked({correction.x, correction.y}))
                        : 0;
                correction.isAccepted = passes(setup.context, state.merit, rule, alpha, candidate, result.log, curve);
            }
            return correction.isAccepted;
        });
}

void update(const Setup& setup, const Direction& direction, const Candidate& accepted, State& state) {
    const Settings& settings = setup.settings;
    state.slacks = accepted.slacks;
    state.merit.resetSlacks(setup.problem, accepted.point.c, state.slacks); // (3.7)
    state.duals = direction.duals;
    for (const Index i : setup.problem.inequalities) { // the cases of Step 6 come to this
        state.duals[i] = std::min(std::max(state.duals[i], settings.gamma1 * state.merit.mu / state.slacks[i]),
                                  settings.gamma2 * state.merit.mu / state.slacks[i]);
    }
}

SecantResult updateBfgs(const Settings& settings, const Point& next, State& state) {
    if (settings.hessian != Hessian::Bfgs) {
        return SecantResult::Updated;
    }
    return updateDampedBfgs(state.bfgs, next.x - state.point.x,
                            state.merit.objectiveScale *
                                lagrangianGradientChange(state.point, next, state.multipliers()),
                            minModelledCurvature);
}

} // namespace innerpath::null_space
