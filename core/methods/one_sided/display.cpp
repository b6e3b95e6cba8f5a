#include "core/methods/one_sided/display.h"

namespace innerpath::one_sided {

namespace {

const StepSpec phaseOneSpec{"phase-1",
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
                             {"p", "the Gauss–Newton step"}}};

const StepSpec nudgeSpec{
    "nudge",
    "Nudge off the equalities",
    "addition",
    {R"(u_j = 1/\sqrt{j + 1},\quad h = $nudge_length$)", "x ← x + hu = $next$"},
    {{"u", "a direction that lies on no line of symmetry"},
     {"h", "the first of ±{m}₀, ±{m}₀/2, … that leaves the equalities and keeps the inequalities"}}};

const StepSpec signsSpec{
    "signs",
    "Choose the sides",
    "addition",
    {R"(c_j ← s_jc_j > 0,\quad s = $signs$)", R"(f_ρ = f + ρ∑_E c_j,\quad ρ = ρ_0,\quad z_j = z_0)"}};

} // namespace

std::vector<StepSpec> withInteriorStartSteps(const std::vector<StepSpec>& steps) {
    std::vector<StepSpec> all = {phaseOneSpec, nudgeSpec, signsSpec};
    all.insert(all.end(), steps.begin(), steps.end());
    return all;
}

std::vector<Symbol> withOneSidedSymbols(std::vector<Symbol> own) {
    const std::vector<Symbol> shared = {
        {"s", "the sign that makes each constraint positive where the sides are chosen, after any phase I"},
        {"E", "the equalities"},
        {"e", "1 on the equalities, and 0 on the inequalities"},
        {"f_ρ", "the penalised objective, which the search lowers"},
        {"L", "the Lagrangian, {f} − ∑ λᵢ{c}ᵢ, with the constraints as typed and not signed"},
        {"z", "the positive weights of the constraints: multipliers of the penalised problem"},
        {"B", "the gradients of the constraints in the system, a row each"},
        {"K", "the solution ({u}, {v}) of the linear system for the right sides ({a}, {b})"},
        {"u", "the step that the linear system gives"},
        {"v", "the multipliers that the linear system gives"},
        {"v_0", "the sum of the equalities' values when the sides were chosen, or 1 if that is more"},
        {"a", "the first right side of the linear system"},
        {"b", "the second right side of the linear system"},
        {"ℓ", "the least curvature, with what the constraints add"},
        {"h", "the shift that makes the least curvature positive"},
        {"φ", "how much of the tilt is applied"},
        {"q", "the push off each boundary in the tilted direction; rounding is 10 roundings of the terms of {c}, with "
              "guard"},
        {"y", "the trial point"},
        {"c", "the constraints, each with the sign that makes it positive; in the lines under \"In your units\", with "
              "your own"}};
    own.insert(own.end(), shared.begin(), shared.end());
    return own;
}

const StepSpec& phaseOneStep() {
    return phaseOneSpec;
}

void show(SolveContext& context, const InteriorStart& start, const Point& point, const PhaseOnePass& pass) {
    context.reportNewMerit();
    Phase* const phase = context.record(phaseOneSpec);
    if (phase == nullptr) {
        return;
    }
    const IndexList violated = notStrictlyMet(context.problem(), point);
    phase->inX("p", "p", pass.step)
        .number("margin_now", "m", start.margin)
        .number("shortfall", "‖r‖", pass.shortfall.norm())
        .constraints("violated", "not strictly met", violated)
        .vector("row_norms", "w", start.weights)
        .vector("shortfalls", "r", pass.shortfall)
        .smallMatrix("normals", "N", pass.normals)
        .say("No trial brings the inequalities nearer to a margin of $margin_now$.");
    if (pass.next) {
        phase->inX("next", "new x", pass.next->x)
            .arrow("phase I step", point.x, pass.next->x - point.x, Arrow::Role::First)
            .say(violated.empty() ? "The point is inside the inequalities, but only just. Phase I ignores the "
                                    "objective and moves further in."
                                  : "The method needs a point strictly inside the inequalities. Phase I ignores the "
                                    "objective and moves inwards; not yet met: $violated$.");
    }
    if (pass.fraction) {
        phase->number("share", "fraction of p", *pass.fraction);
    }
}

void show(SolveContext& context, const State& state, const IndexList& touching, const Nudge& nudge) {
    if (Phase* phase = context.record(nudgeSpec)) {
        phase->constraints("touching", "equalities", touching)
            .number("nudge_length", "h", nudge.length)
            .inX("next", "new x", nudge.next.x)
            .arrow("nudge", state.point.x, nudge.next.x - state.point.x, Arrow::Role::First)
            .say("Each equality is approached from one side, but $touching$ holds exactly here, so the point is moved "
                 "a little.");
    }
}

void showSides(SolveContext& context, const State& state) {
    if (Phase* phase = context.record(signsSpec)) {
        phase->perConstraint("signs", "s", state.signs)
            .say(
                context.problem().equalities.empty()
                    ? "The point violates nothing. From here on every constraint is a boundary that no iterate crosses."
                    : "Each equality becomes a boundary, with the iterate's present side allowed. The penalty ρ = "
                      "$rho$ "
                      "moves the iterate towards it.");
    }
}

void describe(Phase& phase, const State& state, const SignedConstraints& constraints, const Curvature& curvature) {
    phase.number("least_eigenvalue", "ℓ", curvature.eigenvalue)
        .number("shift", "h", curvature.shift)
        .smallMatrix("lagrangian_hessian", "∇²L", curvature.lagrangian)
        .perConstraint("walls", "c", constraints.values)
        .perConstraint("weights", "z", state.weights)
        .smallMatrix("normals", "B", constraints.normals)
        .flag(Event::HessianModified, curvature.shift > 0.0)
        .say(curvature.shift > 0.0 ? "With what the constraints in the system add, the least curvature is only "
                                     "$least_eigenvalue$, so {h} = $shift$ is added."
                                   : "With what the constraints in the system add, the least curvature is "
                                     "$least_eigenvalue$, so the Hessian is used as it is.");
}

void describeSystem(Phase& phase, const SolveContext& context, const State& state, const SignedConstraints& constraints,
                    const IndexList& rows) {
    phase.smallMatrix("normals", "B", constraints.normals(rows, Eigen::indexing::all))
        .perConstraint("walls", "c", constraints.values)
        .perConstraint("weights", "z", state.weights)
        .vector("penalised_gradient", "∇f_ρ", penalisedGradient(state, constraints))
        .say(context.optimality().isOptimal
                 ? "With the multipliers of this direction the KKT error is $kkt_error$: the run ends here."
                 : "The plain Newton direction has no barrier to keep it off the boundaries. Its multipliers leave a "
                   "KKT "
                   "error of $kkt_error$.");
    describeAssessment(phase, context, state.point);
}

void showPenalty(SolveContext& context, const StepSpec& step, std::span<const Check> conditions) {
    if (Phase* phase = context.record(step)) {
        phase->check(conditions)
            .say(phase->has(Event::RhoRaised) ? "" : "ρ stays at $rho$: not all the conditions for raising it hold.")
            .explainRho(
                "the step is short, but an equality's multiplier in the penalised problem is small, so the rule "
                "multiplies it by a fixed factor");
    }
}

void showArcSearch(SolveContext& context, const StepSpec& step, const Arc& arc, Search& search) {
    Phase* const phase = search.log.show(context, step);
    if (phase == nullptr) {
        return;
    }
    phase->number("slope", "slope", search.slope);
    IndexList unwatched;
    for (const Trial& trial : phase->trials()) {
        const bool isNew = std::ranges::find(unwatched, trial.constraint) == unwatched.end();
        if (trial.outcome == Trial::Outcome::CrossesBoundary && isNew &&
            std::ranges::find(arc.rows, trial.constraint) == arc.rows.end()) {
            unwatched.push_back(trial.constraint);
            phase->levels.push_back({"boundary outside the working set", trial.constraint, 0.0});
        }
    }
    if (!unwatched.empty() && search.alpha) {
        phase->constraints("unwatched", "blocking, outside the working set", unwatched)
            .say("The boundary of $unwatched$, which is outside the working set, blocks longer steps; step length "
                 "$alpha$ "
                 "is accepted.");
    }
}

void showLeash(SolveContext& context, const StepSpec& step, const Check& isAway) {
    if (Phase* phase = context.record(step)) {
        phase->number("equality_sum", isAway.left, isAway.leftValue)
            .number("leash_length", isAway.right, isAway.rightValue)
            .check(isAway)
            .say(isAway.holds ? "" : "The step stays near enough to the equalities.")
            .explainRho("a step went far from the equalities and was discarded, and the rule then multiplies it by a "
                        "fixed factor");
    }
}

} // namespace innerpath::one_sided
