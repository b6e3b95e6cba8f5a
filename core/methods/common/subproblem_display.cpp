#include "core/methods/common/subproblem_display.h"

namespace innerpath {

const StepSpec& innerSearchStep() {
    static const StepSpec spec{"search",
                               "Line search",
                               "",
                               {R"(x + αd = $trial_x$)", R"(\text{slope} = ∇φ^{T}d = $slope$)",
                                R"(φ(0) = $start_merit$,\quad \text{bound} = φ(0) + σα·\text{slope} + \text{rounding})",
                                R"(φ($alpha$) = $trial_merit$ $trial_sign$ \text{bound} = $armijo_bound$)",
                                R"(\text{a rejection halves }α)"}};
    return spec;
}

const StepSpec& innerUpdateStep() {
    static const StepSpec spec{"update", "Update", "", {"x ← x + αd = $next$"}};
    return spec;
}

std::vector<std::string_view> withInnerStepFormulas(std::vector<std::string_view> own) {
    own.insert(own.end(), {"J = $jacobian$", "∇φ = ∇f - J^{T}λ̂ = $gradient$",
                           R"(H = ∇^2L = $hessian_matrix$\quad\text{at }λ̂)", "W = ∇^2φ = H + J^{T}ΣJ = $condensed$",
                           R"(e = λ_{\min}(W) = $least_eigenvalue$)", R"(δ = \max(0, 10^{-8} - e, -2e) = $shift$)",
                           R"(\text{cond}(W + δI) = $condition$)", "d = -(W + δI)^{-1}∇φ = $dx$"});
    return own;
}

std::vector<Symbol> withSubproblemSymbols(std::vector<Symbol> own) {
    own.insert(own.end(), {{"φ", "the function that this subproblem minimises"},
                           {"λ̂", "the multipliers for which ∇φ is the gradient of the Lagrangian"},
                           {"Σ", "the curvature that each constraint adds to φ, on a diagonal"},
                           {"H", "the Hessian of the Lagrangian"},
                           {"W", "the Hessian of φ"},
                           {"e", "the least curvature of φ"},
                           {"δ", "the shift that gives the quadratic model a minimum"},
                           {"d", "the Newton step"},
                           {"E", "the equalities"}});
    return own;
}

void showInnerStep(SolveContext& context, const StepSpec& spec, const Point& point, const Subproblem& subproblem,
                   const InnerStep& step) {
    Phase* const phase = context.record(spec);
    if (phase == nullptr) {
        return;
    }
    const Vector curvatures = symmetricEigenvalues(step.newton.condensed());
    const double shift = step.newton.shift();
    phase->inX("dx", "d", step.x)
        .perConstraint("constraint_values", "c", point.c)
        .perConstraint("estimate", "λ̂", subproblem.multipliers)
        .perConstraint("stiffness", "Σ", subproblem.stiffness)
        .smallMatrix("jacobian", "J", point.jacobian)
        .vector("gradient", "∇φ", step.gradient)
        .smallMatrix("hessian_matrix", "H", step.hessian)
        .matrix("condensed", "W", step.newton.condensed())
        .number("least_eigenvalue", "e", curvatures[0])
        .number("shift", "δ", shift)
        .number("condition", "condition number", (curvatures.maxCoeff() + shift) / (curvatures[0] + shift))
        .flag(Event::HessianModified, shift > 0.0)
        .arrow("Newton step", point.x, step.x, Arrow::Role::First)
        .say(shift > 0.0
                 ? "The least curvature of φ is only $least_eigenvalue$, so δ = $shift$ is added before "
                   "Newton's step is taken."
                 : "The full Newton step ends at the minimum of the quadratic model of φ, whose Hessian has the "
                   "condition number $condition$.");
    step.newton.describeModel(*phase, point.x + step.x);
}

void showInnerMove(SolveContext& context, const InnerStep& step, InnerSearch& search, Index outer, Index inner) {
    if (Phase* phase = search.log.show(context, innerSearchStep())) {
        phase->number("slope", "slope", step.slope);
    }
    if (!search.alpha) {
        return;
    }
    context.reportStepLength(*search.alpha); // between the two phases
    if (Phase* phase = context.record(innerUpdateStep())) {
        phase->inX("next", "new x", search.trial.x)
            .number("outer", "outer iteration", static_cast<double>(outer))
            .number("inner", "inner iteration", static_cast<double>(inner))
            .say("The iterate moves to $next$. That was inner iteration $inner$ of outer iteration $outer$.");
    }
}

} // namespace innerpath
