#include "core/methods/filter/steps.h"

#include "core/math/saddle_system.h"
#include "core/methods/common/start.h"
#include "core/methods/common/stop_tests.h"
#include "core/methods/common/tolerances.h"

namespace innerpath::filter {
namespace {

/// In θ_max and θ_min, section 2.5.
constexpr double maxViolationFactor = 1e4;
constexpr double smallViolationFactor = 1e-4;
/// κ₂: between two bounds, the start is pushed by at most this fraction of their distance.
constexpr double maxPushFraction = 0.01;
/// λ_max: beyond it the gradients are nearly dependent, and 0 is the better guess.
constexpr double largestFit = 1e3;
/// s_max: multipliers up to this mean size leave E(μ) unscaled.
constexpr double plainMultiplierSize = 100.0;
/// κ_Σ.
constexpr double maxOffCentre = 1e10;
/// So many tiny steps in a row show that this barrier problem is solved as well as rounding allows.
constexpr double tinyStepsToMoveOn = 2.0;

double minMuOf(const Setup& setup, const BarrierSubproblem& subproblem) {
    const double scale = subproblem.problem.isRestoration() ? 1.0 : subproblem.problem.objectiveScale;
    return scale * setup.context.targetTolerance() / tolerances::targetPerLeastMu;
}

double scaleOfMultipliers(double sum, std::size_t count) {
    return count == 0 ? 1.0 : std::max(1.0, sum / static_cast<double>(count) / plainMultiplierSize);
}

/// (36): the u that best meets ∇L = 0, or 0 if that is large or not unique.
Vector fittedMultipliers(const Point& point, const BarrierSubproblem& subproblem) {
    const BarrierProblem& problem = subproblem.problem;
    const Index size = point.x.size();
    const Index count = std::ssize(problem.equations);
    const Matrix normals = problem.scales.asDiagonal() * point.jacobian;
    Vector gradient = problem.gradientInX(point, subproblem.mu);
    for (const Index i : problem.bounds) {
        gradient -= subproblem.z[i] * normals.row(i).transpose();
    }
    Vector hasSlack = Vector::Zero(problem.constraintCount()); // a slack adds the equation u = z to the fit
    hasSlack(problem.positives).setOnes();
    Vector multipliers = Vector::Zero(problem.constraintCount());
    if (SaddleSystem system;
        count > 0 && system.factor(Matrix::Identity(size, size), normals(problem.equations, Eigen::indexing::all),
                                   hasSlack(problem.equations))) {
        multipliers(problem.equations) = system.solve(gradient, -subproblem.z(problem.equations)).tail(count);
    }
    return maxNorm(multipliers) <= largestFit ? multipliers : Vector::Zero(problem.constraintCount());
}

} // namespace

bool begin(const Setup& setup, const Vector& x, State& state) {
    const Settings& settings = setup.settings;
    Evaluator& evaluator = setup.context.evaluator();
    Point& point = state.point;
    point.x = pushedInsideBounds(evaluator, x, settings.boundPush, maxPushFraction);
    const bool isDefined = evaluator.complete(point);
    const Point given = point.x == x ? point : evaluator.at(x);
    const bool isScaled = settings.scaling == Scaling::GradientBased;

    BarrierSubproblem& subproblem = state.regular;
    subproblem.problem = BarrierProblem::regular(setup.problem, isScaled ? &given : nullptr, settings.damping);
    for (const Index i : subproblem.problem.bounds) { // so that the slack is the distance
        subproblem.problem.scales[i] = 1.0 / std::abs(point.jacobian(i, setup.problem.constraints[i].boundedVariable));
    }
    subproblem.mu = settings.muInit;
    subproblem.v = startingSlacks(setup.problem, subproblem.problem.scales.cwiseProduct(point.c), settings.boundPush);
    subproblem.z = inequalityIndicator(setup.problem);
    subproblem.u = isDefined ? fittedMultipliers(point, subproblem) : Vector::Zero(point.c.size());
    subproblem.filter = firstFilter(subproblem.pairAt(point, subproblem.v).violation, maxViolationFactor);
    return isDefined;
}

Filter firstFilter(double violation, double limit) {
    return {limit * std::max(1.0, violation), smallViolationFactor * std::max(1.0, violation)};
}

void restartFilter(const Point& point, BarrierSubproblem& subproblem) {
    const Filter fresh = firstFilter(subproblem.pairAt(point, subproblem.v).violation, maxViolationFactor);
    subproblem.filter.maxViolation = std::max(subproblem.filter.maxViolation, fresh.maxViolation);
    subproblem.filter.entries.clear();
    subproblem.tinySteps = 0;
}

Vector multipliersOf(const Problem& problem, const BarrierSubproblem& regular) {
    Vector scaled = regular.z;
    scaled(problem.equalities) = regular.u(problem.equalities);
    return scaled.cwiseProduct(regular.problem.scales) / regular.problem.objectiveScale;
}

OptimalityError measureError(const Point& point, const BarrierSubproblem& subproblem) {
    const BarrierProblem& problem = subproblem.problem;
    Vector duals = subproblem.u;
    duals(problem.bounds) = subproblem.z(problem.bounds);
    double stationarity = maxNorm(problem.gradientInX(point, subproblem.mu) -
                                  point.jacobian.transpose() * problem.scales.cwiseProduct(duals));
    for (const Index entry : problem.positives) {
        const double dual = problem.signOf(entry) * duals[problem.constraintOf(entry)];
        stationarity = std::max(stationarity, std::abs(problem.costOf(entry) - dual - subproblem.z[entry]));
    }
    const double sumOfZ = subproblem.z.lpNorm<1>();
    const double dualScale =
        scaleOfMultipliers(subproblem.u.lpNorm<1>() + sumOfZ, problem.equations.size() + problem.positives.size());
    const double productScale = scaleOfMultipliers(sumOfZ, problem.positives.size());
    const Vector residual = problem.residual(point, subproblem.v);
    return {
        stationarity, dualScale, productScale, residual,
        BarrierError(problem.positives, stationarity / dualScale, residual, subproblem.v, subproblem.z, productScale)};
}

Outcome stopTests(const Setup& setup, const State& state, const OptimalityError& error) {
    SolveContext& context = setup.context;
    const BarrierSubproblem& subproblem = state.subproblem();
    if (Outcome stop = optimalOrDiverged(context, state.point)) {
        return stop;
    }
    // E(μ) allows for large multipliers, so they are no reason to stop while μ can still fall.
    const bool isAtFloor = subproblem.mu <= minMuOf(setup, subproblem);
    const double multiplierSize = isAtFloor ? maxNorm(context.multipliers()) : 0.0;
    if (Outcome stop = degenerateIfDiverged(context, multiplierSize, state.point.gradientScale())) {
        return stop;
    }
    if (state.restoration && error.isSolvedTo(context.tolerance()).holds) {
        if (context.optimality().isFeasible()) {
            return Stop{Status::Stalled,
                        "the restoration phase reached a feasible point from which the method cannot continue"};
        }
        if (Outcome stop = claimed(context, Status::Infeasible, true)) {
            return stop;
        }
    }
    if (subproblem.tinySteps >= tolerances::patience && isAtFloor) {
        return Stop{state.restoration ? Status::Infeasible : Status::Stalled,
                    "the steps have become as small as rounding"};
    }
    return atIterationLimit(context);
}

BarrierChoice lowerBarrier(const Setup& setup, const OptimalityError& error, BarrierSubproblem& subproblem) {
    const Settings& settings = setup.settings;
    const double minMu = minMuOf(setup, subproblem);
    const auto reduced = [&](double mu) { return std::min(settings.muFactor * mu, std::pow(mu, settings.muPower)); };
    BarrierUpdate update =
        updateBarrier(subproblem.mu, minMu, error.error, settings.barrierTolerance, reduced, "≤", "κ_εμ");
    const Check hasTinySteps =
        compare("tiny steps in a row", static_cast<double>(subproblem.tinySteps), "≥", "", tinyStepsToMoveOn);
    const bool isForced = !update.hasFallen() && update.tests[0].holds && hasTinySteps.holds;
    const bool mayRepeat = settings.lowersMuFast || setup.context.iteration() == 0;
    if (isForced || (update.hasFallen() && !mayRepeat)) {
        update.mu = std::max(minMu, reduced(subproblem.mu));
    }
    if (update.mu < subproblem.mu) {
        subproblem.mu = update.mu;
        subproblem.filter.entries.clear();
        subproblem.tinySteps = 0;
    }
    return {update, hasTinySteps, isForced};
}

void update(const Search& search, const Move& move, BarrierSubproblem& subproblem) {
    if (search.addsEntry) {
        subproblem.filter.add(search.iterate);
    }
    subproblem.v = move.v; // (14)
    subproblem.u += move.alpha * move.direction.u;
    subproblem.z += move.maxStep.dualAlpha * move.direction.z;
    keepNearCentre(subproblem);
    subproblem.tinySteps = search.isTiny ? subproblem.tinySteps + 1 : 0;
}

IndexList relaxCollapsedSlacks(State& state) {
    BarrierSubproblem& subproblem = state.subproblem();
    const double least = machineEpsilon * std::min(1.0, subproblem.mu);
    IndexList relaxed;
    for (const Index i : state.regular.problem.positives) {
        if (subproblem.v[i] < least) {
            const double gain = std::min(std::max(subproblem.mu / subproblem.z[i], least) - subproblem.v[i],
                                         std::pow(machineEpsilon, 0.75));
            subproblem.v[i] += gain;
            state.regular.problem.relaxation[i] += gain;
            subproblem.problem.relaxation[i] = state.regular.problem.relaxation[i];
            relaxed.push_back(i);
        }
    }
    return relaxed;
}

void keepNearCentre(BarrierSubproblem& subproblem) {
    for (const Index entry : subproblem.problem.positives) {
        const double central = subproblem.mu / subproblem.v[entry];
        subproblem.z[entry] = std::max(std::min(subproblem.z[entry], maxOffCentre * central), central / maxOffCentre);
    }
}

} // namespace innerpath::filter
