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
        std::optional<double> share;
        const bool hasMoved = improve(point, step, better, share);
        m_context->reportNewMerit();
        if (Phase* phase = m_context->record("phase-1")) {
            phase->inX("p", "p", step)
                .number("margin_now", "m", m_margin)
                .number("shortfall", "‖r‖", residual.norm())
                .constraints("violated", "not strictly met", notStrictlyMet(point))
                .vector("row_norms", "w", m_weights)
                .vector("shortfalls", "r", residual)
                .smallMatrix("normals", "N", normals)
                .say("No trial brings the inequalities nearer to a margin of $margin_now$.");
            if (hasMoved) {
                phase->inX("next", "new x", better.x)
                    .arrow("phase I step", point.x, better.x - point.x, Arrow::Role::First)
                    .say(notStrictlyMet(point).empty()
                             ? "The point is inside the inequalities, but only just. Phase I ignores the objective and "
                               "moves further in."
                             : "The method needs a point strictly inside the inequalities. Phase I ignores the "
                               "objective and moves inwards; not yet met: $violated$.");
            }
            if (share) {
                phase->number("share", "share of p", *share);
            }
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
bool InteriorStart::improve(const Point& point, const Vector& step, Point& better, std::optional<double>& share) {
    const double present = shortfall(point).norm();
    const auto reaches = [&](const Vector& x, double bound) {
        better.x = x;
        m_context->evaluator().complete(better);
        return hasInequalities(better) && shortfall(better).norm() < bound;
    };
    if (step.norm() > 1e-12) {
        for (int halvings = 0; halvings < 30; ++halvings) {
            if (reaches(point.x + std::ldexp(1.0, -halvings) * step, 0.999 * present)) {
                share = std::ldexp(1.0, -halvings);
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
        const double length = std::ldexp(attempt % 2 == 0 ? m_firstMargin : -m_firstMargin, -(attempt / 2));
        moved.x = point.x + length * direction;
        m_context->evaluator().complete(moved);
        if (moved.c.allFinite() && notStrictlyMet(moved).empty() &&
            (moved.c(problem.equalities).array().abs() > clearance).all()) {
            if (Phase* phase = m_context->record("nudge")) {
                phase->constraints("touching", "equalities", touching)
                    .number("nudge_length", "h", length)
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
    MeritModel model{
        .name = "phase I shortfall", .form = MeritModel::Form::Shortfall, .objectiveWeight = 0.0, .normWeight = 1.0};
    const IndexList& rows = m_context->problem().inequalities;
    for (Index row = 0; row < std::ssize(rows); ++row) {
        model.terms.push_back({.constraint = rows[row],
                               .scale = 1.0 / m_weights[row],
                               .base = Ramp::level(-m_margin),
                               .inNorm = MeritTerm::InNorm::NegativePart});
    }
    return model;
}

std::vector<StepSpec> withInteriorStartSteps(const std::vector<StepSpec>& steps) {
    std::vector<StepSpec> all = {
        {"phase-1",
         "Phase I",
         "addition",
         {R"(w_j = \max(‖∇c_j‖, 10^{-3}) = $row_norms$)",
          R"(r_j = \min(c_j/w_j - m, 0) = $shortfalls$,\quad m = $margin_now$)", "N = $normals$",
          "p = -(N^{T}N + 10^{-6}I)^{-1}N^{T}r = $p$", "‖r‖ = $shortfall$",
          R"(x ← x + $share$·p = $next$,\quad\text{halved until }‖r‖\text{ falls by a thousandth})",
          R"($!share$x ← $next$,\quad\text{a move by }m\text{ along an axis})", "$!next$m ← m/10"},
         {{"c", "the inequalities, each written as {c} ≥ 0"},
          {"I", "the identity matrix"},
          {"w", "the lengths of the inequalities' gradients at this iterate"},
          {"m", "the margin: how far inside each boundary the point should lie"},
          {"r", "how far each inequality falls short of the margin"},
          {"N", "the rows ∇{c}ⱼ/{w}ⱼ where {r}ⱼ < 0, and rows of 0 elsewhere"},
          {"p", "the Gauss–Newton step"}}},
        {"nudge",
         "Nudge off the equalities",
         "addition",
         {R"(u_j = 1/\sqrt{j + 1},\quad h = $nudge_length$)", "x ← x + hu = $next$"},
         {{"u", "a direction that lies on no line of symmetry"},
          {"h", "the first of ±{m}₀, ±{m}₀/2, … that leaves the equalities and keeps the inequalities"}}},
        {"signs",
         "Choose the sides",
         "addition",
         {R"(c_j ← s_jc_j > 0,\quad s = $signs$)", R"(f_ρ = f + ρ∑_E c_j,\quad ρ = ρ_0,\quad z_j = z_0)"}},
    };
    all.insert(all.end(), steps.begin(), steps.end());
    return all;
}

} // namespace innerpath
