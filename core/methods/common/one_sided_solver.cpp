#include "core/methods/common/one_sided_solver.h"

#include "core/methods/common/start.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {

void OneSidedSettings::declareAdditions(OptionBinder& option) {
    option.real(margin, "margin", "m₀", 0.01, ranges::positive, "how far inside the start is moved", traits::startOnly);
    option.addition(bends, "bend", "pulls a trial point back inside a curved wall");
    option.addition(hasLeash, "leash", "raises ρ when a step runs away from the equalities");
    option.addition(guards, "guard", "allows for rounding at walls and in the Armijo test");
}

OneSidedSolver::OneSidedSolver(SolveContext& context)
    : m_context(context), m_problem(context.problem()), m_isEquality(1.0 - inequalityIndicator(m_problem).array()),
      m_log(context), m_interiorStart(context) {}

Outcome OneSidedSolver::start(const Vector& x) {
    m_point = m_context.evaluator().at(x);
    m_interiorStart.reset(m_point, shared().margin);
    return std::nullopt;
}

Outcome OneSidedSolver::iterate() {
    if (!m_hasSides) {
        m_context.assess(m_point, Vector::Zero(m_point.c.size()), MultiplierSource::None);
        Outcome stop;
        if (m_interiorStart.advance(m_point, stop) == InteriorStart::Progress::Moved || stop) {
            return stop;
        }
    }
    if (!std::isfinite(m_point.f) || !m_point.c.allFinite() || !m_point.gradient.allFinite() ||
        !m_point.jacobian.allFinite()) {
        return Stop{Status::EvaluationError};
    }
    if (!m_hasSides) {
        chooseSides();
    }
    m_walls = m_signs.cwiseProduct(m_point.c);
    m_normals = m_signs.asDiagonal() * m_point.jacobian;
    return step();
}

void OneSidedSolver::chooseSides() {
    m_signs = (m_point.c.array() < 0.0).select(-1.0, Vector::Ones(m_point.c.size()));
    m_rho = shared().rho0;
    m_weights.setConstant(m_point.c.size(), shared().firstWeight);
    m_firstViolation = std::max(1.0, equalitySum(m_point));
    m_hasSides = true;
    if (Phase* phase = m_context.record("signs")) {
        phase->perConstraint("signs", "s", m_signs)
            .say(m_problem.equalities.empty()
                     ? "The point violates nothing. From here on every constraint is a wall that no iterate crosses."
                     : "Each equality becomes a wall, with the iterate's present side allowed. The penalty ρ = $rho$ "
                       "pulls the iterate against it.");
    }
}

MethodState OneSidedSolver::state() const {
    const Vector none = Vector::Constant(m_point.c.size(), notANumber);
    return {m_point.x, none, m_hasSides ? asLambda(m_weights) : none, penalties()};
}

MeritModel OneSidedSolver::merit() const {
    if (!m_hasSides) {
        return m_interiorStart.merit();
    }
    MeritModel model{.name = "penalised objective", .form = MeritModel::Form::OneSided};
    for (Index i = 0; i < m_signs.size(); ++i) {
        model.terms.push_back(
            {.constraint = i, .scale = m_signs[i], .linear = m_rho * m_isEquality[i], .isWall = true});
    }
    return model;
}

std::optional<std::string> OneSidedSolver::apply(const StateChange& change, const Point& moved) {
    if (!m_hasSides) {
        m_point = moved;
        m_interiorStart.reset(m_point, shared().margin);
        return std::nullopt;
    }
    const double rho = change.rho.value_or(m_rho);
    Vector weights = m_weights;
    for (Index i = 0; i < m_signs.size(); ++i) {
        const std::string name = inQuotes(m_problem.constraints[i].title());
        if (!(m_signs[i] * moved.c[i] > 0.0)) {
            return "This method keeps every iterate strictly on its own side of " + name + ".";
        }
        if (change.multipliers.contains(i)) {
            weights[i] = m_signs[i] * change.multipliers.at(i) + rho * m_isEquality[i];
        }
        if (!(weights[i] > 0.0)) {
            return "The multiplier of " + name + " must stay " + (m_signs[i] > 0.0 ? "above −ρ" : "below ρ") +
                   ", so that its wall pushes.";
        }
    }
    m_point = moved;
    m_weights = weights;
    m_rho = rho;
    m_tinyMoves = 0;
    return std::nullopt;
}

Vector OneSidedSolver::asLambda(const Vector& multipliers) const {
    return m_signs.cwiseProduct(multipliers - m_rho * m_isEquality);
}

double OneSidedSolver::penalised(const Point& point) const {
    return point.f + m_rho * equalitySum(point);
}

Vector OneSidedSolver::penalisedGradient() const {
    return m_point.gradient + m_rho * (m_normals.transpose() * m_isEquality);
}

Vector OneSidedSolver::roundingFloor() const {
    return (shared().guards ? 10.0 * machineEpsilon : 0.0) * roundingReach(m_normals, m_point.x);
}

std::pair<double, double> OneSidedSolver::curvatureShift(const Matrix& hessian, const IndexList& rows,
                                                         double least) const {
    Matrix condensed = hessian;
    const double cap = 1e8 * std::max(1.0, maxNorm(hessian)); // beyond it, rounding would swamp the eigenvalue
    for (const Index j : rows) {
        const Vector normal = m_normals.row(j);
        condensed += std::min(m_weights[j] / m_walls[j], cap / normal.squaredNorm()) * normal * normal.transpose();
    }
    const double eigenvalue = symmetricEigenvalues(condensed)[0];
    if (eigenvalue > least) {
        return {eigenvalue, 0.0};
    }
    return {eigenvalue, std::abs(eigenvalue) <= least ? least - eigenvalue : 2.0 * std::abs(eigenvalue)};
}

void OneSidedSolver::factor(const Matrix& hessian, const IndexList& rows) {
    m_system.factor(hessian, m_normals(rows, Eigen::all), m_walls.cwiseQuotient(m_weights)(rows));
}

void OneSidedSolver::describeCurvature(Phase& phase, const Matrix& hessian, double eigenvalue, double shift) const {
    phase.number("least_eigenvalue", "ℓ", eigenvalue)
        .number("shift", "h", shift)
        .smallMatrix("lagrangian_hessian", "∇²L", hessian)
        .perConstraint("walls", "c", m_walls)
        .perConstraint("weights", "z", m_weights)
        .smallMatrix("normals", "B", m_normals)
        .flag(Event::HessianModified, shift > 0.0)
        .say(shift > 0.0 ? "With the stiffness of the walls in the system, the least curvature is only "
                           "$least_eigenvalue$, so {h} = $shift$ is added."
                         : "With the stiffness of the walls in the system, the least curvature is $least_eigenvalue$, "
                           "so the Hessian is used as it is.");
}

void OneSidedSolver::describeSystem(Phase& phase, const IndexList& rows) const {
    phase.smallMatrix("normals", "B", m_normals(rows, Eigen::all))
        .perConstraint("walls", "c", m_walls)
        .perConstraint("weights", "z", m_weights)
        .vector("penalised_gradient", "∇f_ρ", penalisedGradient())
        .say(m_context.optimality().isOptimal
                 ? "With the multipliers of this direction the KKT error is $kkt_error$: the run ends here."
                 : "The plain Newton direction has no barrier to keep it off the walls. Its multipliers leave a KKT "
                   "error of $kkt_error$.");
    describeAssessment(phase, m_context, m_point);
}

void OneSidedSolver::recordPenalty(std::span<const Check> conditions) {
    if (Phase* phase = m_context.record("penalty")) {
        phase->check(conditions)
            .say(phase->has(Event::RhoRaised) ? "" : "ρ stays at $rho$: not all the conditions for raising it hold.")
            .explainRho("the step is short, yet an equality's wall is hardly pushed against, and the rule then "
                        "multiplies it by a fixed factor");
    }
}

Outcome OneSidedSolver::stopTests(const Vector& multipliers) {
    const double violation = m_context.assess(m_point, asLambda(multipliers)).violation;
    if (!m_context.allowsAnotherPass()) { // each raise of ρ comes back here
        return Stop{Status::Stalled};
    }
    if (Outcome stop = m_drift.test(m_context, m_point)) {
        return stop;
    }
    // As ρ → ∞, u = ẑ⁰/ρ tends to the multipliers of "minimise Σ_E cⱼ".
    const Vector u = multipliers / m_rho;
    const double residual = std::max({maxNorm(m_normals.transpose() * (m_isEquality - u)),
                                      maxNorm(u.cwiseProduct(m_walls)), maxNorm(u.cwiseMin(0.0))});
    if (violation > feasibilityTolerance && m_rho >= 1e4 * m_point.gradientScale() &&
        residual <= 1e-4 * std::min(1.0, violation)) {
        IndexList blocking = m_problem.equalities;
        std::erase_if(blocking, [&](Index j) { return u[j] <= 2.001; });
        if (!blocking.empty()) {
            return Stop{
                Status::Stalled,
                "the method presses against $constraints$, which it never crosses; try a start on the other side",
                blocking};
        }
        if (Outcome stop = claimed(m_context, Status::Infeasible, true)) {
            return stop;
        }
    }
    if (m_context.isAtIterationLimit()) {
        return Stop{Status::IterationLimit};
    }
    return m_tinyMoves >= 10 ? Outcome(collapse("x has not moved in 10 iterations")) : std::nullopt;
}

Stop OneSidedSolver::collapse(const char* reason) const {
    return DriftWatch::classifyCollapse(m_context, m_point, reason);
}

Outcome OneSidedSolver::raiseRho() {
    m_rho *= shared().rhoGrowth;
    m_tinyMoves = 0;
    return m_rho > 1e20 ? Outcome(collapse("ρ has grown past 1e20")) : std::nullopt;
}

void OneSidedSolver::beginSearch(const Arc& arc) {
    const double startMerit = penalised(m_point);
    m_slope = penalisedGradient().dot(arc.direction);
    m_slack = shared().guards ? 10.0 * machineEpsilon * std::abs(startMerit) : 0.0;
    const Vector floor = roundingFloor();
    for (const Index j : arc.rows) {
        m_slack += (std::abs(arc.multipliers[j]) + m_rho * m_isEquality[j]) * floor[j];
    }
    m_log.begin([&] {
        const auto along = [model = merit()](Evaluator& evaluator, const Vector& x) {
            Point point;
            point.x = x;
            evaluator.values(point);
            return model.valueAtIterate(point.f, point.c);
        };
        return LineSearch{along,
                          startMerit,
                          shared().armijoSlope * m_slope,
                          1.0,
                          {{"arc", m_point.x, arc.direction, arc.correction}}};
    });
}

bool OneSidedSolver::passes(const Arc& arc, double alpha, std::size_t curve) {
    Trial trial{.alpha = alpha,
                .x = {},
                .mostAllowed = penalised(m_point) + shared().armijoSlope * alpha * m_slope + m_slack,
                .curve = curve};
    const bool isDefined = m_context.evaluator().values(m_trial);
    const Vector walls = m_signs.cwiseProduct(m_trial.c);
    const auto crossed = std::find_if(walls.begin(), walls.end(), [](double wall) { return wall <= 0.0; });
    const auto neared = std::ranges::find_if(arc.leaving, [&](Index j) { return walls[j] < m_walls[j]; });
    if (crossed != walls.end()) {
        trial.outcome = Trial::Outcome::CrossesWall;
        trial.constraint = crossed - walls.begin();
        trial.failed = compare("cⱼ(y)", *crossed, ">", "", 0.0);
    } else if (!isDefined) {
        trial.outcome = Trial::Outcome::Undefined;
    } else {
        trial.merit = penalised(m_trial);
        if (neared != arc.leaving.end()) {
            trial.outcome = Trial::Outcome::NearsWall;
            trial.constraint = *neared;
            trial.failed = compare("cⱼ(y)", walls[*neared], "≥", "cⱼ(x)", m_walls[*neared]);
        } else if (!(trial.merit <= trial.mostAllowed)) {
            trial.outcome = Trial::Outcome::TooLittleDecrease;
        }
    }
    m_log.add(trial, m_trial.x);
    m_alpha = alpha;
    return trial.outcome == Trial::Outcome::Accepted;
}

/// Where the linearised walls allow the trial but a curved one does not, pulls it back by 1.5 times the error.
std::size_t OneSidedSolver::bend(const Arc& arc, std::size_t curve) {
    m_context.evaluator().values(m_trial);
    const Vector walls = m_signs.cwiseProduct(m_trial.c);
    const Vector predicted = Vector(m_walls + m_alpha * (m_normals * arc.direction))(arc.rows);
    if (!walls.allFinite() || (walls.array() > 0.0).all() || !(predicted.array() > 0.0).all()) {
        return curve;
    }
    const Vector pull =
        m_system.solve(Vector::Zero(m_point.x.size()), 1.5 * (predicted - walls(arc.rows)).cwiseMax(0.0)).step;
    if (!(pull.norm() <= m_alpha * arc.direction.norm()) || pull.isZero(0.0)) {
        return curve;
    }
    m_trial.x += pull;
    return m_log.addBentCurve("bent", curve, m_alpha, pull);
}

Outcome OneSidedSolver::searchArc(const Arc& arc, std::size_t curve) {
    Outcome stop;
    for (m_alpha = 1.0;; m_alpha *= shared().backtracking) {
        if ((m_alpha < 1.0 && m_alpha * arc.direction.norm() < 1e-20) || !m_context.allowsAnotherPass()) {
            stop = collapse("no step along the arc is acceptable");
            break;
        }
        m_trial.x = m_point.x + m_alpha * arc.direction + m_alpha * m_alpha * arc.correction;
        if (passes(arc, m_alpha, shared().bends ? bend(arc, curve) : curve)) {
            break;
        }
    }
    if (Phase* phase = m_log.record("arc-search")) {
        phase->number("slope", "slope", m_slope);
        IndexList unwatched;
        for (const Trial& trial : phase->trials()) {
            const bool isNew = std::ranges::find(unwatched, trial.constraint) == unwatched.end();
            if (trial.outcome == Trial::Outcome::CrossesWall && isNew &&
                std::ranges::find(arc.rows, trial.constraint) == arc.rows.end()) {
                unwatched.push_back(trial.constraint);
                phase->levels.push_back({"wall outside the working set", trial.constraint, 0.0});
            }
        }
        if (!unwatched.empty() && !stop) {
            phase->constraints("unwatched", "blocking, outside the working set", unwatched)
                .say("The wall of $unwatched$, which is outside the working set, blocks longer steps; step length "
                     "$alpha$ is accepted.");
        }
    }
    return stop;
}

bool OneSidedSolver::hasRunAway() {
    if (!shared().hasLeash || m_problem.equalities.empty()) {
        return false;
    }
    const bool isAway = testLeash().holds;
    if (!isAway) {
        recordLeash();
    }
    return isAway;
}

Check OneSidedSolver::testLeash() const {
    return compare("∑_E cⱼ(y)", equalitySum(m_trial), ">", "100·v₀", 100.0 * m_firstViolation);
}

void OneSidedSolver::recordLeash() {
    if (Phase* phase = m_context.record("leash")) {
        const Check isAway = testLeash();
        phase->number("equality_sum", isAway.left, isAway.leftValue)
            .number("leash_length", isAway.right, isAway.rightValue)
            .check(isAway)
            .say(isAway.holds ? "" : "The step stays near enough to the equalities.")
            .explainRho("a step ran away from the equalities and was discarded, and the rule then multiplies it by a "
                        "fixed factor");
    }
}

std::vector<Symbol> withOneSidedSymbols(std::vector<Symbol> own) {
    const std::vector<Symbol> shared = {
        {"s", "the sign that makes each constraint positive where the sides are chosen, after any phase I"},
        {"E", "the equalities"},
        {"e", "1 on the equalities, and 0 on the inequalities"},
        {"f_ρ", "the penalised objective, which the search lowers"},
        {"L", "the Lagrangian, {f} − ∑ λᵢ{c}ᵢ, with the constraints as typed and not signed"},
        {"z", "the positive weights of the walls: multipliers of the penalised problem"},
        {"B", "the gradients of the walls in the system, a row each"},
        {"K", "the solution ({u}, {v}) of the linear system for the right sides ({a}, {b})"},
        {"u", "the step that the linear system gives"},
        {"v", "the multipliers that the linear system gives"},
        {"v_0", "the sum of the equalities' values when the sides were chosen, or 1 if that is more"},
        {"a", "the first right side of the linear system"},
        {"b", "the second right side of the linear system"},
        {"ℓ", "the least curvature, with the walls' stiffness"},
        {"h", "the shift that makes the least curvature positive"},
        {"φ", "how much of the tilt is applied"},
        {"q",
         "the push off each wall in the tilted direction; rounding is 10 roundings of the terms of {c}, with guard"},
        {"y", "the trial point"},
        {"c",
         "the constraints, each with the sign that makes it positive; in the lines under \"As typed\", with your own"}};
    own.insert(own.end(), shared.begin(), shared.end());
    return own;
}

void OneSidedSolver::move() {
    m_tinyMoves = (m_trial.x - m_point.x).norm() <= 1e-14 * (1.0 + m_point.x.norm()) ? m_tinyMoves + 1 : 0;
    m_drift.noteMove(m_point.x, m_trial.x);
    std::swap(m_point, m_trial);
}

} // namespace innerpath
