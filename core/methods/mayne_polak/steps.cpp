#include "core/methods/mayne_polak/steps.h"

namespace innerpath::mayne_polak {

namespace {

/// The least singular value of the close boundaries' unit normals for which (42) has a trustworthy solution.
constexpr double minIndependence = 1e-8;
/// With `small_floor`, no weight is held above this.
constexpr double highestFloor = 1e-4;
/// c/z must stay finite.
constexpr double lowestFloor = 1e-30;

} // namespace

PrimalDual findPlainDirection(const State& state, const SignedConstraints& constraints, const KktSystem& system) {
    return system.solve(-penalisedGradient(state, constraints), Vector::Zero(constraints.values.size()));
}

std::array<Check, 3> testPenaltyBeforeStep(const Setup& setup, const PrimalDual& plain) {
    const Settings& settings = setup.settings;
    return {compare("‖Δx⁰‖", plain.step.norm(), "≤", "γ₃", settings.gamma3),
            compare("min_E ẑ⁰", plain.multipliers(setup.problem.equalities).minCoeff(), "<", "γ₁", settings.gamma1),
            compare("min ẑ⁰", plain.multipliers.minCoeff(), "≥", "−γ₂", -settings.gamma2)};
}

std::array<Check, 4> testPenaltyAfterStep(const Setup& setup, const State& state, const SignedConstraints& constraints,
                                          const PrimalDual& plain, const Vector& estimate) {
    const Settings& settings = setup.settings;
    const IndexList& inequalities = setup.problem.inequalities;
    const double minOnInequalities = inequalities.empty() ? infinity : estimate(inequalities).minCoeff();
    double unmet = 0.0;
    for (const Index j : setup.problem.equalities) {
        unmet = estimate[j] < state.rho ? unmet : std::max(unmet, state.rho * constraints.values[j]);
    }
    return {compare("min_E ẑ", estimate(setup.problem.equalities).minCoeff(), "<", "γ₁", settings.gamma1),
            compare("ρ‖Δx⁰‖", state.rho * plain.step.norm(), "<", "γ₃", settings.gamma3),
            compare("min ẑ on inequalities", minOnInequalities, "≥", "−γ₂", -settings.gamma2),
            compare("max_E ρc where ẑ ≥ ρ", unmet, "<", "γ₄", settings.gamma4)};
}

void raiseAndCarry(const Settings& settings, State& state) {
    if (settings.carries) {
        state.weights += (settings.rhoGrowth - 1.0) * state.rho * state.isEquality;
    }
    raisePenalty(settings, state);
}

Tilt tilt(const Settings& settings, const State& state, const SignedConstraints& constraints, const KktSystem& system,
          const PrimalDual& plain) {
    const Vector gradient = penalisedGradient(state, constraints);
    const double descent = std::abs(std::min(gradient.dot(plain.step), 0.0)); // only rounding can make it an ascent
    const double push = std::pow(plain.step.norm(), settings.nu);
    const double cost = push * plain.multipliers.sum();
    const double phi = cost <= (1.0 - settings.theta) * descent ? 1.0 : (1.0 - settings.theta) * descent / cost;
    const Vector target = constraints.floor.cwiseMax(phi * push);
    return {descent, cost, phi, target, system.solve(-gradient, target)};
}

Correction correct(const Setup& setup, const State& state, const SignedConstraints& constraints, const Matrix& hessian,
                   const PrimalDual& tilted) {
    const Vector& estimate = tilted.multipliers;
    const Index size = state.point.x.size();
    Correction result;
    result.step.setZero(size);
    double change = 0.0; // of the close boundaries' multipliers, as a fraction
    for (Index j = 0; j < constraints.values.size(); ++j) {
        if (constraints.values[j] <= estimate[j]) {
            result.close.push_back(j);
            change = std::max(change, std::abs((estimate[j] - state.weights[j]) / estimate[j]));
        } else if (estimate[j] <= -constraints.values[j]) {
            result.leaving.push_back(j);
        }
    }
    const double length = tilted.step.norm();
    result.target =
        std::max(std::pow(length, setup.settings.tau), length * length * std::pow(change, setup.settings.kappa));
    if (!result.leaving.empty() || result.close.empty()) {
        return result;
    }
    Point end;
    end.x = state.point.x + tilted.step;
    setup.context.evaluator().values(end);
    const Matrix normals = constraints.normals(result.close, Eigen::indexing::all);
    result.wanted = Vector(constraints.floor.cwiseMax(result.target) - state.signs.cwiseProduct(end.c))(result.close);
    const Matrix unitNormals = normals.rowwise().norm().cwiseInverse().asDiagonal() * normals;
    if (normals.rows() > size || !result.wanted.allFinite() ||
        !(singularValueDecomposition(unitNormals, RightVectors::Thin).values.array() > minIndependence).all()) {
        return result;
    }
    KktSystem system;
    system.factor(hessian, normals, Vector::Zero(normals.rows()));
    const Vector step = system.solve(Vector::Zero(size), result.wanted).step;
    result.isUsed = step.norm() <= length;
    result.step = result.isUsed ? step : result.step;
    return result;
}

Update update(const Setup& setup, const Arc& arc, Point& trial, State& state) {
    const Settings& settings = setup.settings;
    const double length = arc.direction.norm();
    Update result{std::max(settings.hasSmallFloor ? std::min(highestFloor, length * length) : length, lowestFloor),
                  settings.resetsOwn || arc.leaving.empty() ? arc.leaving : arc.rows, SecantResult::Updated};
    state.weights = arc.multipliers.cwiseMax(result.minWeight).cwiseMin(settings.weightCap);
    state.weights(result.reset).setConstant(settings.firstWeight);
    if (setup.context.evaluator().derivatives(trial) && settings.hessian == Hessian::Bfgs) {
        result.secant =
            updateDampedBfgs(state.bfgs, trial.x - state.point.x,
                             lagrangianGradientChange(state.point, trial, state.asLambda(state.weights)), 0.0);
    }
    return result;
}

} // namespace innerpath::mayne_polak
