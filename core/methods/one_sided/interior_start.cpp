#include "core/methods/one_sided/interior_start.h"

#include "core/math/decompositions.h"
#include "core/methods/common/line_search.h"

namespace innerpath::one_sided {

namespace {

/// A constraint value that counts as off its boundary.
constexpr double clearance = 1e-10;
/// Ten times the clearance: a smaller margin would not reach it.
constexpr double minMargin = 1e-9;
constexpr int maxPasses = 100;
/// A gradient that vanishes must not make its shortfall infinite.
constexpr double minWeight = 1e-3;
/// The rows of N have length 1 or 0, so this regularises only directions that no row sees.
constexpr double regularisation = 1e-6;
constexpr double vanishingStep = 1e-12;
/// A move must take a thousandth off the shortfall, so that passes are not spent on nothing.
constexpr double enoughDecrease = 0.999;
constexpr int halvings = 30;

Vector weightsAt(const Problem& problem, const Point& point) {
    return point.jacobian(problem.inequalities, Eigen::indexing::all).rowwise().norm().cwiseMax(minWeight);
}

Vector shortfallAt(const Problem& problem, const InteriorStart& start, const Point& point) {
    return (point.c(problem.inequalities).cwiseQuotient(start.weights).array() - start.margin).min(0.0);
}

} // namespace

InteriorStart::InteriorStart(const Problem& problem, const Point& point, double wantedMargin)
    : weights(weightsAt(problem, point)), firstMargin(wantedMargin), margin(wantedMargin),
      isInPhaseOne(!notStrictlyMet(problem, point).empty()) {}

bool InteriorStart::canGoOn() const {
    return passes < maxPasses && margin >= minMargin;
}

void InteriorStart::arriveAt(const Problem& problem, const Point& point) {
    const bool hasMargin = (point.c(problem.inequalities).cwiseQuotient(weights).array() >= margin / 10.0).all();
    isInPhaseOne = !(notStrictlyMet(problem, point).empty() && hasMargin);
    weights = weightsAt(problem, point);
}

MeritModel InteriorStart::merit(const Problem& problem) const {
    if (!isInPhaseOne) {
        return {};
    }
    MeritModel model{
        .name = "phase I shortfall", .form = MeritModel::Form::Shortfall, .objectiveWeight = 0.0, .normWeight = 1.0};
    for (Index row = 0; row < weights.size(); ++row) {
        model.terms.push_back({.constraint = problem.inequalities[row],
                               .scale = 1.0 / weights[row],
                               .base = Ramp::level(-margin),
                               .inNorm = MeritTerm::InNorm::NegativePart});
    }
    return model;
}

IndexList notStrictlyMet(const Problem& problem, const Point& point) {
    IndexList constraints = problem.inequalities;
    std::erase_if(constraints, [&](Index i) { return point.c[i] > clearance; });
    return constraints;
}

bool areInequalitiesDefined(const Problem& problem, const Point& point) {
    return point.c(problem.inequalities).allFinite() &&
           point.jacobian(problem.inequalities, Eigen::indexing::all).allFinite();
}

PhaseOnePass takePhaseOnePass(SolveContext& context, const InteriorStart& start, const Point& point) {
    const Problem& problem = context.problem();
    PhaseOnePass pass;
    pass.shortfall = shortfallAt(problem, start, point);
    const Vector rowScales = (pass.shortfall.array() < 0.0).select(start.weights.cwiseInverse(), 0.0);
    pass.normals = rowScales.asDiagonal() * point.jacobian(problem.inequalities, Eigen::indexing::all);
    // p = −(NᵀN + 1e-6·I)⁻¹Nᵀr
    Matrix normalEquations = pass.normals.transpose() * pass.normals;
    normalEquations.diagonal().array() += regularisation;
    PivotedLu lu;
    lu.factor(normalEquations);
    pass.step = -lu.solve(pass.normals.transpose() * pass.shortfall);

    const double present = pass.shortfall.norm();
    const auto reaches = [&](const Vector& x, double bound) {
        Point trial = context.evaluator().at(x);
        if (areInequalitiesDefined(problem, trial) && shortfallAt(problem, start, trial).norm() < bound) {
            pass.next = std::move(trial);
        }
        return pass.next.has_value();
    };
    if (pass.step.norm() > vanishingStep) {
        pass.fraction = backtrack(context, {.maxTrials = halvings}, [&](double fraction) {
            return reaches(point.x + fraction * pass.step, enoughDecrease * present);
        });
        return pass;
    }
    for (Index axis = 0; axis < point.x.size(); ++axis) {
        const Vector move = start.margin * Vector::Unit(point.x.size(), axis);
        if (reaches(point.x + move, present) || reaches(point.x - move, present)) {
            break;
        }
    }
    return pass;
}

IndexList touchingEqualities(const Problem& problem, const Point& point) {
    IndexList touching = problem.equalities;
    std::erase_if(touching, [&](Index i) {
        return !(std::abs(point.c[i]) <= clearance || point.jacobian.row(i).norm() <= clearance);
    });
    return touching;
}

std::optional<Nudge> findNudge(SolveContext& context, const InteriorStart& start, const Point& point) {
    const Problem& problem = context.problem();
    // uᵢ = 1/√(i + 1): unequal entries leave lines of symmetry too.
    const Vector direction =
        Vector::LinSpaced(point.x.size(), 2.0, static_cast<double>(point.x.size()) + 1.0).cwiseSqrt().cwiseInverse();
    for (int attempt = 0; attempt < 2 * halvings; ++attempt) {
        const double length = std::ldexp(attempt % 2 == 0 ? start.firstMargin : -start.firstMargin, -(attempt / 2));
        Point moved = context.evaluator().at(point.x + length * direction);
        if (moved.c.allFinite() && notStrictlyMet(problem, moved).empty() &&
            (moved.c(problem.equalities).array().abs() > clearance).all()) {
            return Nudge{length, std::move(moved)};
        }
    }
    return std::nullopt;
}

} // namespace innerpath::one_sided
