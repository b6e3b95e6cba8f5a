#include "core/methods/qp_free/steps.h"

namespace innerpath::qp_free {

Vector WorkingSet::spreadOut(const Vector& onRows) const {
    Vector all = Vector::Zero(estimate.size());
    all(rows) = onRows;
    return all;
}

WorkingSet chooseWorkingSet(const Setup& setup, const State& state, const SignedConstraints& constraints) {
    const Problem& problem = setup.problem;
    const Vector& estimate = state.estimate.size() == state.weights.size() ? state.estimate : state.weights;
    // Φ is 0 exactly at a KKT point.
    Vector complementarity = constraints.values.cwiseMin(estimate);
    complementarity(problem.equalities) = constraints.values(problem.equalities);
    const double residual =
        std::hypot((state.point.gradient - constraints.normals.transpose() * estimate).norm(), complementarity.norm());
    WorkingSet set{estimate, residual, std::pow(residual, setup.settings.radiusPower), {}};
    for (Index j = 0; j < constraints.values.size(); ++j) {
        if (problem.constraints[j].isEquality || constraints.values[j] <= set.radius) {
            set.rows.push_back(j);
        }
    }
    return set;
}

std::optional<HessianChoice> chooseHessian(const Setup& setup, const State& state, const SignedConstraints& constraints,
                                           const WorkingSet& set) {
    const Settings& settings = setup.settings;
    const Index size = state.point.x.size();
    if (state.hasStepped && state.rho <= settings.weightCap) {
        const std::optional<Curvature> curvature = measureCurvature(
            setup, state, constraints, set.spreadOut(state.weights(set.rows)), set.rows, settings.minWeight);
        if (!curvature) {
            return std::nullopt;
        }
        if (!(curvature->shift > settings.weightCap)) {
            return HessianChoice{curvature->shifted, curvature};
        }
    }
    return HessianChoice{Matrix::Identity(size, size), std::nullopt};
}

PrimalDual findPlainDirection(const State& state, const SignedConstraints& constraints, const WorkingSet& set,
                              const KktSystem& system) {
    return system.solve(-penalisedGradient(state, constraints), Vector::Zero(std::ssize(set.rows)));
}

std::array<Check, 3> testPenalty(const Setup& setup, const WorkingSet& set, const PrimalDual& plain) {
    const Settings& settings = setup.settings;
    const double minOnEqualities = set.spreadOut(plain.multipliers)(setup.problem.equalities).minCoeff();
    return {compare("‖d̄‖", plain.step.norm(), "≤", "γ₁", settings.gamma1),
            compare("min_I λ̄", plain.multipliers.minCoeff(), "≥", "−γ₂", -settings.gamma2),
            compare("min_E λ̄", minOnEqualities, "≤", "γ₃", settings.gamma3)};
}

Tilt tilt(const Settings& settings, const State& state, const SignedConstraints& constraints, const WorkingSet& set,
          const KktSystem& system, const PrimalDual& plain) {
    const Vector gradient = penalisedGradient(state, constraints);
    // A boundary whose multiplier is negative gets a push of its own, which fades with the distance from it.
    const Vector fading = settings.pushFade * constraints.values(set.rows);
    const Vector push = (fading.array() - (-plain.multipliers).array().max(0.0).pow(settings.pushPower)).min(0.0);
    const Vector scaledPush = push.cwiseQuotient(state.weights(set.rows));
    const double gain = plain.multipliers.dot(scaledPush);
    const double reach = std::pow(plain.step.norm(), settings.nu) + push.norm();
    const double descent = std::abs(std::min(gradient.dot(plain.step), 0.0) - gain);
    const double cost = reach * plain.multipliers.sum() + gain;
    const double phi = cost <= 0.0 ? 1.0 : std::min((1.0 - settings.theta) * descent / cost, 1.0);
    const Vector target = Vector(constraints.floor(set.rows)).cwiseMax(phi * reach) - (1.0 - phi) * scaledPush;
    return {push, gain, reach, descent, cost, phi, target, system.solve(-gradient, target)};
}

Correction correct(const Settings& settings, const State& state, const SignedConstraints& constraints,
                   const KktSystem& system, const Arc& arc, const Point& end) {
    const double length = arc.direction.norm();
    double change = 0.0; // of the multipliers, as a fraction
    for (const Index j : arc.rows) {
        change = arc.multipliers[j] == 0.0 ? change
                                           : std::max(change, std::abs(1.0 - state.weights[j] / arc.multipliers[j]));
    }
    const double target = std::max(std::pow(length, settings.xi), length * length * std::pow(change, settings.sigma));
    const Vector wanted = Vector((target * state.weights.cwiseInverse()).cwiseMax(constraints.floor) -
                                 state.signs.cwiseProduct(end.c))(arc.rows);
    const Vector none = Vector::Zero(end.x.size());
    const Vector step = system.solve(none, wanted).step;
    const bool isUsed = !arc.rows.empty() && step.norm() <= length;
    return {target, wanted, isUsed ? step : none, isUsed};
}

Vector nextWeights(const Settings& settings, const Arc& arc) {
    return arc.multipliers.cwiseMax(arc.direction.squaredNorm() + settings.minWeight).cwiseMin(settings.weightCap);
}

} // namespace innerpath::qp_free
