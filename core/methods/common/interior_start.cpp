#include "core/methods/common/interior_start.h"

#include "core/math/decompositions.h"

#include <algorithm>

namespace innerpath {
namespace {

constexpr double clearance = 1e-10; ///< a constraint value that counts as off its boundary

} // namespace

void InteriorStart::reset(const Point& point, double margin) {
    m_firstMargin = margin;
    m_margin = margin;
    m_passes = 0;
    m_hasNudged = false;
    m_isInPhaseOne = !notStrictlyMet(point).empty();
    freezeWeights(point);
}

InteriorStart::Progress InteriorStart::advance(Point& point, Outcome& stop) {
    if (m_isInPhaseOne && phaseOne(point, stop)) {
        return Progress::Moved;
    }
    return !stop && !m_hasNudged && nudge(point, stop) ? Progress::Moved : Progress::Ready;
}

IndexList InteriorStart::notStrictlyMet(const Point& point) const {
    IndexList constraints = m_context->problem().inequalities;
    std::erase_if(constraints, [&](Index i) { return point.c[i] > clearance; });
    return constraints;
}

bool InteriorStart::hasInequalities(const Point& point) const {
    const IndexList& rows = m_context->problem().inequalities;
    return point.c(rows).allFinite() && point.jacobian(rows, Eigen::all).allFinite();
}

void InteriorStart::freezeWeights(const Point& point) {
    m_weights = point.jacobian(m_context->problem().inequalities, Eigen::all).rowwise().norm().cwiseMax(1e-3);
}

/// rⱼ = min(dⱼ/wⱼ − m, 0): how far each inequality is from lying m inside.
Vector InteriorStart::shortfall(const Point& point) const {
    return (point.c(m_context->problem().inequalities).cwiseQuotient(m_weights).array() - m_margin).min(0.0);
}

bool InteriorStart::phaseOne(Point& point, Outcome& stop) {
    const IndexList& rows = m_context->problem().inequalities;
    if (!hasInequalities(point)) {
        stop = Stop{Status::EvaluationError};
        return false;
    }
    constexpr int mostPasses = 100;
    for (; m_passes < mostPasses && m_margin >= 1e-9; m_margin /= 10.0) {
        if (m_context->isAtIterationLimit()) {
            stop = Stop{Status::IterationLimit};
            return false;
        }
        ++m_passes;
        const Vector residual = shortfall(point);
        const Vector rowScales = (residual.array() < 0.0).select(m_weights.cwiseInverse(), 0.0);
        const Matrix normals = rowScales.asDiagonal() * point.jacobian(rows, Eigen::all);
        Matrix normalEquations = normals.transpose() * normals;
        normalEquations.diagonal().array() += 1e-6;
        PivotedLu lu;
        lu.factor(normalEquations);
        const Vector step = -lu.solve(normals.transpose() * residual);

        Point better;
        const bool hasMoved = improve(point, step, better);
        m_context->reportNewMerit();
        if (Phase* phase = m_context->record("phase-1")) {
            phase->inX("p", "p", step)
                .number("margin_now", "m", m_margin)
                .number("shortfall", "‖r‖", residual.norm())
                .constraints("violated", "not strictly met", notStrictlyMet(point))
                .arrow("phase I step", point.x, step, Arrow::Role::First)
                .say(hasMoved ? "The method needs a point strictly inside the inequalities. Phase I ignores the "
                                "objective and moves inwards; not yet met: $violated$."
                              : "No move brings the inequalities nearer to a margin of $margin_now$.");
        }
        if (hasMoved) {
            point = better;
            const bool hasMargin = (point.c(rows).cwiseQuotient(m_weights).array() >= m_margin / 10.0).all();
            m_isInPhaseOne = !(notStrictlyMet(point).empty() && hasMargin);
            freezeWeights(point);
            return true;
        }
        if (notStrictlyMet(point).empty()) {
            m_isInPhaseOne = false;
            return false;
        }
    }
    m_isInPhaseOne = !notStrictlyMet(point).empty();
    if (m_isInPhaseOne) {
        stop = Stop{Status::NoInterior, "phase I could not get strictly inside $constraints$", notStrictlyMet(point)};
    }
    return false;
}

/// Backtracks along the Gauss–Newton step, or where that vanishes tries each axis.
bool InteriorStart::improve(const Point& point, const Vector& step, Point& better) {
    const double present = shortfall(point).norm();
    const auto reaches = [&](const Vector& x, double bound) {
        better.x = x;
        m_context->evaluator().complete(better);
        return hasInequalities(better) && shortfall(better).norm() < bound;
    };
    if (step.norm() > 1e-12) {
        for (int halvings = 0; halvings < 30; ++halvings) {
            if (reaches(point.x + std::ldexp(1.0, -halvings) * step, 0.999 * present)) {
                return true;
            }
        }
        return false;
    }
    for (Index axis = 0; axis < point.x.size(); ++axis) {
        const Vector move = m_margin * Vector::Unit(point.x.size(), axis);
        if (reaches(point.x + move, present) || reaches(point.x - move, present)) {
            return true;
        }
    }
    return false;
}

bool InteriorStart::nudge(Point& point, Outcome& stop) {
    const Problem& problem = m_context->problem();
    IndexList touching = problem.equalities;
    std::erase_if(touching, [&](Index i) {
        return !(std::abs(point.c[i]) <= clearance || point.jacobian.row(i).norm() <= clearance);
    });
    m_hasNudged = true;
    if (touching.empty()) {
        return false;
    }
    if (m_context->isAtIterationLimit()) {
        stop = Stop{Status::IterationLimit};
        return false;
    }
    // uᵢ = 1/√(i + 1): unequal entries leave lines of symmetry too.
    const Vector direction =
        Vector::LinSpaced(point.x.size(), 2.0, static_cast<double>(point.x.size()) + 1.0).cwiseSqrt().cwiseInverse();
    Point moved;
    for (int attempt = 0; attempt < 60; ++attempt) {
        moved.x = point.x + std::ldexp(attempt % 2 == 0 ? m_firstMargin : -m_firstMargin, -(attempt / 2)) * direction;
        m_context->evaluator().complete(moved);
        if (moved.c.allFinite() && notStrictlyMet(moved).empty() &&
            (moved.c(problem.equalities).array().abs() > clearance).all()) {
            if (Phase* phase = m_context->record("nudge")) {
                phase->constraints("touching", "equalities", touching)
                    .inX("next", "new x", moved.x)
                    .arrow("nudge", point.x, moved.x - point.x, Arrow::Role::First)
                    .say("Each equality is approached from one side, but $touching$ shows no side here, so the point "
                         "is nudged.");
            }
            point = moved;
            return true;
        }
    }
    stop = Stop{Status::NoInterior, "no nearby point lies off $constraints$", touching};
    return false;
}

MeritModel InteriorStart::merit() const {
    if (!m_isInPhaseOne) {
        return {};
    }
    MeritModel model{.name = "phase I shortfall", .objectiveWeight = 0.0, .normWeight = 1.0, .terms = {}};
    const IndexList& rows = m_context->problem().inequalities;
    for (Index row = 0; row < std::ssize(rows); ++row) {
        model.terms.push_back({.constraint = rows[row],
                               .scale = 1.0 / m_weights[row],
                               .base = -m_margin,
                               .inNorm = MeritTerm::InNorm::NegativePart});
    }
    return model;
}

std::vector<StepSpec> withInteriorStartSteps(const std::vector<StepSpec>& steps) {
    std::vector<StepSpec> all = {
        {"phase-1",
         "Phase I",
         "addition",
         {"r_j = \\min(d_j/w_j - m, 0),\\quad m = $margin_now$", "p = -(N^{T}N + 10^{-6}I)^{-1}N^{T}r = $p$",
          "‖r‖ = $shortfall$"}},
        {"nudge", "Nudge off the equalities", "addition", {"x ← x + hu = $next$"}},
        {"signs", "Choose the sides", "addition", {"f_ρ = f + ρ∑_E s_jc_j,\\quad s_jc_j > 0", "s = $signs$"}},
    };
    all.insert(all.end(), steps.begin(), steps.end());
    return all;
}

} // namespace innerpath
