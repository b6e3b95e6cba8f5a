#include "core/methods/augmented_lagrangian/display.h"

#include "core/methods/common/stop_tests.h"
#include "core/methods/common/subproblem_display.h"

namespace innerpath::augmented_lagrangian {

namespace {

const StepSpec testSpec{
    "test", "Stop tests", "addition",
    withAssessmentFormulas({R"($?typed_constraints$\text{these multipliers are the estimate }λ̂ = λ - ρv)"})};

const StepSpec outerSpec{
    "outer",
    "Update λ or ρ?",
    "Alg. 17.4",
    {R"(v = c\text{ on equalities},\quad \min(c, λ/ρ)\text{ on inequalities})",
     R"($?multipliers=on$\text{if }‖∇φ‖_∞ ≤ ω\text{ and }‖v‖_∞ ≤ η:)",
     R"($?multipliers=on$\quad λ ← λ - ρv,\quad ω ← ω/ρ,\quad η ← η/ρ^{0.9})",
     R"($?multipliers=on$\text{if only the first holds:})",
     R"($?multipliers=on$\quad ρ ← κρ,\quad ω ← 1/ρ,\quad η ← 1/ρ^{0.1})",
     R"($?multipliers=off$\text{if }‖∇φ‖_∞ ≤ ω: ρ ← κρ,\quad ω ← 1/ρ)", "$?multipliers=on$λ = $new_multipliers$",
     "ρ: $old_rho$ → $rho$", "$?multipliers=off$ω = $omega$",
     R"($?multipliers=on$ω = $omega$,\quad η = $eta$,\quad\text{which an update of }λ\text{ keeps at or above a tenth of the target tolerance})"}};

const StepSpec newtonSpec{
    "newton", "Newton step", "",
    withInnerStepFormulas({"c = $constraint_values$",
                           R"(λ̂ = λ - ρc = $estimate$,\quad\text{but no less than 0 on inequalities})",
                           R"(Σ = \text{diag}\,$stiffness$:\quad ρ,\text{ or 0 where that floor acts})"})};

} // namespace

std::vector<StepSpec> steps() {
    return withUnitsStep({testSpec, outerSpec, newtonSpec, innerSearchStep(), innerUpdateStep()});
}

std::vector<Symbol> symbols() {
    return withSubproblemSymbols({{"v", "each constraint as it enters φ: its value, but for an inequality at most λ/ρ"},
                                  {"ω", "the gradient at which the subproblem counts as solved"},
                                  {"η", "the size of {v} up to which the multipliers are updated"}});
}

void showTest(SolveContext& context, const State& state) {
    showAssessment(context, testSpec, state.point);
}

void show(const Setup& setup, const State& state, const OuterUpdate& update) {
    if (update.kind == OuterUpdate::Kind::Multipliers) {
        setup.context.reportNewMerit();
    }
    Phase* const phase = setup.context.record(outerSpec);
    if (phase == nullptr) {
        return;
    }
    phase->number("gradient_norm", update.isSolved.left, update.isSolved.leftValue)
        .number("infeasibility", update.isProgress.left, update.isProgress.leftValue)
        .perConstraint("new_multipliers", "λ", update.next.multipliers)
        .number("omega", "ω", update.next.gradientTolerance)
        .check(update.isSolved)
        .flag(Event::OuterUpdate, update.kind != OuterUpdate::Kind::None);
    if (setup.settings.usesMultipliers) {
        phase->number("eta", "η", update.next.violationTolerance).check(update.isProgress);
    }
    if (update.kind == OuterUpdate::Kind::None) {
        phase->say(setup.problem.constraints.empty()
                       ? "There is no constraint, so there is nothing to update."
                       : "The subproblem is not solved yet: its gradient, $gradient_norm$, is above $omega$.");
        return;
    }
    if (state.progress.hitCap) {
        phase->explainRho(
            "φ falls as the violation grows beyond growth_cap, so the rule multiplies it by $growth$ at once");
        return;
    }
    phase
        ->say(update.isSolved.holds ? "The subproblem is solved."
                                    : "The last step did not move {x}, which ends the subproblem.")
        .explainRho(setup.settings.usesMultipliers
                        ? "the constraints are still violated by $infeasibility$, so the rule multiplies it by $growth$"
                        : "without multipliers, only a larger penalty gives a smaller violation, so the rule "
                          "multiplies it by $growth$");
    if (update.kind == OuterUpdate::Kind::Multipliers) {
        phase->say(update.isSolved.holds ? "The subproblem is solved, near enough to the constraints. λ becomes "
                                           "$new_multipliers$, and ρ stays at $rho$."
                                         : "The last step did not move {x}, near enough to the constraints. λ becomes "
                                           "$new_multipliers$, and ρ stays at $rho$.");
    }
}

void show(SolveContext& context, const State& state, const Subproblem& subproblem, const InnerStep& step) {
    showInnerStep(context, newtonSpec, state.point, subproblem, step);
}

} // namespace innerpath::augmented_lagrangian
