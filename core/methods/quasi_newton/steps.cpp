#include "core/methods/quasi_newton/steps.h"

#include "core/methods/common/secant.h"
#include "core/methods/common/start.h"
#include "core/methods/common/stop_tests.h"
#include "core/methods/common/tolerances.h"

namespace innerpath::quasi_newton {

namespace {

/// So many steps in a row of a length below this end the run, as in `textbook`.
constexpr int maxCollapsedSteps = 5;
constexpr double collapsedStep = 1e-8;
/// γ stays this far below 1, so that a slack does not round to 0.
constexpr double minGap = 1e-12;
/// The box of rule C is at least this factor to each side of the central path.
constexpr double minBox = 10.0;

} // namespace

Vector State::multipliers(const Problem& problem) const {
    Vector lambda = w.z;
    lambda(problem.equalities) = w.y(problem.equalities);
    return lambda;
}

bool begin(const Setup& setup, const Vector& x, State& state) {
    const Problem& problem = setup.problem;
    Evaluator& evaluator = setup.context.evaluator();
    Point& point = state.point;
    point.x = pushedInsideBounds(evaluator, x, setup.settings.push);
    const bool isDefined = evaluator.complete(point);
    const Vector first = setup.settings.z0 * inequalityIndicator(problem);
    state.w = {point.x, startingSlacks(problem, point.c, setup.settings.s0), first, first};
    state.matrix.setIdentity(x.size(), x.size());
    if (!isDefined) {
        return false;
    }
    fitEqualityMultipliers(problem, point.gradient, point.jacobian, state.w.y);
    for (const Index i : problem.inequalities) { // a kept bound is no row of g
        state.w.y[i] = problem.isKeptBound(i) ? 0.0 : state.w.y[i];
    }
    return setup.settings.firstMatrix != FirstMatrix::Exact || evaluator.hessian(point.x, state.w.y, state.matrix);
}

Outcome stopTests(const Setup& setup, const State& state) {
    if (Outcome stop = optimalOrDiverged(setup.context, state.point)) {
        return stop;
    }
    if (Outcome stop = degenerateIfDiverged(setup.context, maxNorm(state.multipliers(setup.problem)),
                                            state.point.gradientScale())) {
        return stop;
    }
    if (state.collapsedSteps >= maxCollapsedSteps) {
        return Stop{Status::Stalled,
                    "the step length fell to α = $number$ against $constraints$",
                    {state.limit.constraint == noIndex ? 0 : state.limit.constraint},
                    state.limit.alpha};
    }
    if (!state.matrix.allFinite()) {
        return Stop{Status::Stalled, "the updated matrix G is not finite"};
    }
    return atIterationLimit(setup.context);
}

Residuals residualsOf(const NewtonSystem& system, const State& state) {
    std::array<Vector, 3> parts = system.residuals(state.point, state.w);
    const double norm = std::hypot(parts[0].norm(), parts[1].norm(), parts[2].norm());
    return {std::move(parts), norm};
}

BarrierChoice chooseBarrier(const Setup& setup, const State& state, double residualNorm) {
    const Settings& settings = setup.settings;
    const double count = static_cast<double>(setup.problem.inequalities.size());
    const double farAway = count == 0.0 ? 0.0 : settings.sigma * state.w.t.dot(state.w.z) / count;
    const double nearby = settings.muScale * std::pow(residualNorm, 1.0 + settings.tau1);
    return {compare("σ·mean(t∘z)", farAway, "≤", "κ‖r₀‖^(1+τ₁)", nearby), std::min(farAway, nearby),
            std::min(1.0 - minGap, std::max(settings.gammaMin, 1.0 - std::pow(residualNorm, settings.tau2)))};
}

PrimalStep choosePrimalStep(const Setup& setup, const Unknowns& w, const Unknowns& change, double gamma) {
    const StepLimit primal = fractionToBoundary(w.t, change.t, gamma, setup.problem.inequalities);
    const StepLimit dual = fractionToBoundary(w.z, change.z, gamma, setup.problem.inequalities);
    const bool isCutByDual = setup.settings.stepRule == StepRule::A && dual.alpha < primal.alpha;
    return {isCutByDual ? dual : primal, dual.alpha, isCutByDual};
}

DualStep chooseDualStep(const Setup& setup, const Unknowns& w, const Unknowns& change, const BarrierChoice& barrier,
                        const PrimalStep& primal) {
    const IndexList& inequalities = setup.problem.inequalities;
    DualStep result{setup.settings.stepRule == StepRule::A ? primal.limit.alpha : primal.dualLimit, 1.0, std::nullopt};
    if (setup.settings.stepRule == StepRule::C && !inequalities.empty()) {
        // M_L and M_U meet (3.6).
        const Vector products = w.t.cwiseProduct(w.z)(inequalities);
        const Interval box{std::max(minBox, 4.0 * barrier.mu / ((1.0 - barrier.gamma) * products.minCoeff())),
                           std::max(minBox, 6.0 * products.maxCoeff() / barrier.mu)};
        result.box = box;
        result.alphaZ = 1.0;
        for (const Index i : inequalities) {
            const double centre = barrier.mu / (w.t[i] + primal.limit.alpha * change.t[i]);
            const double edge =
                change.z[i] < 0.0 ? std::min(centre / box.lower, w.z[i]) : std::max(centre * box.upper, w.z[i]);
            result.alphaZ = change.z[i] == 0.0 ? result.alphaZ : std::min(result.alphaZ, (edge - w.z[i]) / change.z[i]);
        }
    }
    result.alphaY =
        std::array{1.0, primal.limit.alpha, result.alphaZ}[static_cast<std::size_t>(setup.settings.rowStep)];
    return result;
}

void update(const Unknowns& change, const PrimalStep& primal, const DualStep& dual, const Vector& next, State& state) {
    const Unknowns& w = state.w;
    state.w = {next, w.t + primal.limit.alpha * change.t, w.y + dual.alphaY * change.y, w.z + dual.alphaZ * change.z};
    state.limit = primal.limit;
    state.collapsedSteps = primal.limit.alpha < collapsedStep ? state.collapsedSteps + 1 : 0;
}

Secant updateMatrix(const Settings& settings, const Point& next, State& state) {
    const Vector step = next.x - state.point.x;
    const Vector change = lagrangianGradientChange(state.point, next, state.w.y);
    const Vector image = state.matrix * step;
    const std::array tests = {compare("‖p‖", step.norm(), ">", "1e-14·max(1, ‖old x‖)",
                                      tolerances::negligibleMove * std::max(1.0, state.point.x.norm())),
                              compare("pᵀG·p", step.dot(image), ">", "", 0.0),
                              compare("qᵀp", change.dot(step), ">", "1e-8·‖p‖‖q‖",
                                      tolerances::minSecantCosine * step.norm() * change.norm())};
    const bool isPsb = settings.hessian == Hessian::Psb;
    const bool isApplied = isPsb ? tests[0].holds : allHold(tests);
    const double namedPhi = settings.hessian == Hessian::Dfp ? 1.0 : 0.0;
    const double phi = settings.hessian == Hessian::Broyden ? settings.phi : namedPhi;
    if (isApplied && isPsb) {
        updatePsb(state.matrix, step, change);
    } else if (isApplied) {
        updateBroyden(state.matrix, step, change, phi);
    }
    return {step, change, image, tests, isPsb ? 1 : tests.size(), phi, isApplied};
}

} // namespace innerpath::quasi_newton
