#pragma once

#include "core/methods/common/stop_tests.h"

namespace innerpath::null_space {

enum class Hessian { Exact, Bfgs };
enum class MuRule { Linear, Superlinear, Quadratic };

struct Settings {
    double mu0, chi, theta, rho0, tau, sigma, xi, gamma1, gamma2, y0, omega0, beta, eps;
    double growthCap, push, boundWeight;
    Hessian hessian;
    MuRule muRule;
    bool relaxesRho, keepsRhoExact, relaxesBeta, resetsEarly, scalesX, corrects, scalesFunctions, rescales;

    void declare(OptionBinder& option) {
        using namespace ranges;
        using namespace traits;
        option.real(mu0, "mu0", "μ₀", 0.1, positive, "first barrier parameter", primaryAtStart);
        option.real(chi, "chi", "χ", 0.2, fraction, "factor that reduces μ");
        option.real(theta, "theta", "θ", 10, positive, "a barrier problem counts as solved when E(μ) < θμ");
        option.real(rho0, "rho0", "ρ₀", 1, positive, "first and least penalty parameter", primary);
        option.real(tau, "tau", "τ", 0.5, fraction,
                    "share of the gain in feasibility that may pay for a rise in the objective");
        option.real(sigma, "sigma", "σ", 1e-4, belowHalf, "sufficient decrease");
        option.real(xi, "xi", "ξ", 0.01, fraction, "a step leaves at least this fraction of each slack");
        option.real(gamma1, "gamma1", "γ₁", 0.01, fraction, "each product of slack and multiplier is kept above γ₁μ");
        option.real(gamma2, "gamma2", "γ₂", 1e4, above(1), "each product of slack and multiplier is kept below γ₂μ");
        option.real(y0, "y0", "y₀", 1, positive, "least starting slack", startOnly);
        option.real(omega0, "omega0", "ω₀", 1e-4, closed(1e-10, 1e4), "first damping of the range-space step",
                    startOnly);
        option.real(beta, "beta", "β", 1e-8, positive, "least curvature on the null space");
        option.real(eps, "eps", "ε", 1e-6, positive, "the violation counts as stationary when its slope is below this");
        option.choice(hessian, "hessian", "exact|bfgs", Hessian::Exact, "Hessian of the Lagrangian, or damped BFGS");
        option.choice(muRule, "mu_rule", "linear|superlinear|quadratic", MuRule::Quadratic,
                      "how fast μ falls near a solution");
        option.inPaper(MuRule::Linear);
        option.addition(relaxesRho, "rho_relax", "lets ρ fall again");
        option.addition(keepsRhoExact, "rho_exact", "near a solution, keeps ρ above the norm of the multipliers");
        option.ifAbsent(false);
        option.addition(relaxesBeta, "beta_relax", "lowers β while it alone keeps full steps short");
        option.addition(resetsEarly, "early_reset", "resets the slacks before the merit test");
        option.addition(scalesX, "x_scaling", "measures the range-space step relative to the size of x");
        option.addition(corrects, "soc", "second-order correction, against the Maratos effect");
        option.addition(scalesFunctions, "scaling", "scales down functions that are steep at the start", startOnly);
        option.addition(rescales, "rescaling", "scales down large constraints whose curvature keeps steps short");
        option.real(growthCap, "growth_cap", "", 10, {1, infinity, true, false, true},
                    "most growth of the residual in one step; 0 is off");
        option.inPaper(0);
        option.real(push, "push", "", 0.01, {0, 0.5, true}, "how far the start is moved inside the simple bounds",
                    startOnly);
        option.inPaper(0);
        option.real(boundWeight, "bound_weight", "", 10, atLeast(1), "weight of simple bounds in the residual",
                    startOnly);
        option.inPaper(1);
    }
};

inline std::vector<StepSpec> steps() {
    return {
        {"start",
         "Start",
         "Step 1",
         {"x^0 = $x0$", R"(F = s_f·f,\quad s_f = $objective_scale$)", R"(g = -s∘c,\quad s = $scales$)",
          R"($?scaling=on$\text{a scale is }\frac{100}{\max(100, ‖\text{gradient}‖_∞)})",
          R"($?inequalities$\text{a simple bound's scale is multiplied by }$bound_weight$)",
          R"($?inequalities$y_i = \max(-g_i, y_0),\quad\text{or }-g_i\text{ on a simple bound that the start is inside, unless push is 0})",
          "$?inequalities$y = $slacks$", "u = $duals$",
          R"($?inequalities$u_i = 1\text{ on inequalities,}\quad 1/$bound_weight$\text{ on simple bounds})",
          R"($?equalities$\text{on equalities, }u\text{ minimises }‖∇F + J^{T}u‖,\quad\text{or is 0 if that exceeds 1000})"}},
        {"test", "Stop tests", "Steps 2, 7",
         withAssessmentFormulas(
             {R"($?typed_constraints$\text{Scaled, the slope of }‖r‖\text{ is }\frac{‖(DJ^{T}r, Yr)‖}{‖r‖} = $stat$;\quad\text{below }ε\text{ an infeasible point counts as stationary})"})},
        {"barrier",
         "Barrier parameter",
         "Alg. 5.1",
         {"∇F + J^{T}u = $dual_residual$", R"(G = \max(1, ‖∇F‖_∞) = $gradient_scale$)", "r = y + g = $r$",
          R"($?inequalities$y = $slacks$,\quad u = $duals$)",
          R"(E(μ) = \max(‖∇F + J^{T}u‖_∞/G, ‖r‖_∞, |y_iu_i - μ|)\quad\text{with }i\text{ over the inequalities})",
          R"(E($old_mu$) = $error$,\quad \text{floor} = $least_mu$)",
          R"($?mu_rule=linear$\text{while }E(μ) < θμ: μ ← \max(\text{floor}, χμ))",
          R"($!mu_rule=linear$\text{while }E(μ) < θμ: μ ← \max(\text{floor}, \min(χμ, μ^{1.5})))",
          R"(μ ← \min(μ, \max(\text{floor}, E(0)^2)),\quad E(0) = $plain_error$)", "μ: $old_mu$ → $mu$",
          R"($!kept_rho$ρ ← \max(ρ_0, ρ/10) = $relaxed_rho$)",
          R"(ρ ← \max(ρ_0, ρ/10, $kept_rho$) = $relaxed_rho$,\quad\text{to stay above }‖u‖)"}},
        {"range",
         "Range step",
         "Step 3, (3.1)",
         {"r = y + g = $r$", "J = $jacobian$", R"(D = \text{diag}\,$x_scale$)", R"(Y = \text{diag}\,$slacks$)",
          R"($?r$v = -(JD^2J^{T} + Y^2 + ω‖r‖I)^{-1}r,\quad ω = $omega$)", "p_x = D^2J^{T}v = $px$",
          "$?inequalities$p_y = Y^2v = $py$", R"(‖r‖ = $residual$,\quad ‖r + Jp_x + p_y‖ = $predicted$)"}},
        {"hessian",
         "Curvature",
         "Lemma 2.4",
         {"$?hessian=exact$B = ∇^2F + ∑u_i∇^2g_i = $hessian_matrix$",
          R"($?hessian=bfgs$B = $hessian_matrix$\quad\text{from the BFGS updates})",
          R"($?inequalities$Σ = \text{diag}(u_i/y_i) = \text{diag}\,$sigma_diagonal$)", "W = B + J^{T}ΣJ = $condensed$",
          "Z = $null_basis$", "M = Z^{T}WZ = $reduced$", R"(e = λ_{\min}(M) = $least_eigenvalue$)",
          R"($?least_eigenvalue$δ = \max(0, β_k - e, -2e) = $shift$,\quad β_k = $least_curvature$)"}},
        {"null",
         "Null step",
         "Step 3, (2.15)",
         {"∇F = $gradient$", "b = ∇F + (B + δI)p_x + J^{T}(μ/y - Σp_y) = $model_gradient$",
          "t = -Z(M + δI)^{-1}Z^{T}b = $t$", "d_x = p_x + t = $dx$",
          R"($?inequalities$d_y = p_y - Jt = $dy$\quad\text{on inequalities})",
          R"($?inequalities$û = μ/y - Σd_y\quad\text{on inequalities})",
          R"($?equalities$\text{on equalities, }û\text{ solves }∇F + (B + δI)d_x + J^{T}û = 0)", "û = $duals$"}},
        {"penalty",
         "Penalty parameter",
         "Step 4, (3.6)",
         {R"(\text{slope} = ∇F^{T}d_x - μ∑(d_y)_i/y_i = $slope$)",
          R"(\text{curv} = ½t^{T}(W + δI)t = $half_curvature$)", R"(\text{red} = ‖r‖ - ‖r + Jp_x + p_y‖ = $reduction$)",
          R"(\text{least }ρ = \frac{\text{slope} + \text{curv}}{τ·\text{red}} = $needed$)",
          R"($?needed$\text{if }ρ\text{ is less: }ρ ← \max(\text{least }ρ, 2ρ))",
          R"($?rho_exact=on$$!multiplier_norm$\text{the multipliers set no floor for }ρ\text{ until }E(0) < 0.1)",
          "‖û‖ = $multiplier_norm$", R"($?multiplier_norm$\text{near a solution, if }ρ < 1.1‖û‖: ρ ← 1.5‖û‖)",
          "ρ: $old_rho$ → $rho$", R"(π = \text{slope} - ρ·\text{red} = $descent$)"}},
        {"boundary",
         "Fraction to the boundary",
         "(3.3)",
         {"$?inequalities$$?mu_rule=linear$ξ_k = ξ = $slack_share$",
          R"($?inequalities$$!mu_rule=linear$$!least_share$ξ_k = \min(ξ, μ) = $slack_share$)",
          R"(ξ_k = $least_share$,\quad\text{its floor})",
          R"(α = \min\left(1, \frac{(1 - ξ_k)y_i}{-(d_y)_i}\right) = $alpha_max$)",
          R"($?inequalities$\text{over all }i\text{ with }(d_y)_i < 0)",
          R"(i = $limit$: y_i = $limit_slack$,\quad (d_y)_i = $limit_change$)"}},
        {"search",
         "Line search",
         "Step 5, (3.4)",
         {R"(φ(α) = F - μ∑\ln y_i + ρ‖y + g‖)", R"(\text{at }x + αd_x = $trial_x$)",
          R"($?inequalities$$?early_reset=on$\text{and }\max(y + αd_y, -g))",
          R"($?inequalities$$?early_reset=off$\text{and }y + αd_y)",
          R"(φ(0) = $start_merit$,\quad \text{bound} = φ(0) + σαπ + \text{rounding})",
          R"(φ($alpha$) = $trial_merit$ $trial_sign$ \text{bound} = $armijo_bound$)",
          R"(\text{a rejection halves }α)"}},
        {"correct",
         "Second-order correction",
         "addition",
         {"a = r(x + αd_x, y + αd_y) - r - α(Jp_x + p_y) = $missed$", "v = -(JD^2J^{T} + Y^2 + ω‖r‖I)^{-1}a",
          "q_x = D^2J^{T}v = $correction$", "$?inequalities$q_y = Y^2v = $slack_correction$",
          "x + αd_x + q_x = $trial_x$", R"(φ = $trial_merit$ $trial_sign$ \text{bound} = $armijo_bound$)"}},
        {"update",
         "Update",
         "Step 6, (3.7)",
         {"$!correction$x ← x + αd_x = $next$", "$?correction$x ← x + αd_x + q_x = $next$",
          R"($?inequalities$$!correction$y ← \max(y + αd_y, -g(x)) = $slacks$)",
          R"($?inequalities$$?correction$y ← \max(y + αd_y + q_y, -g(x)) = $slacks$)",
          R"($?inequalities$u_i ← \min\left(\max\left(û_i, \frac{γ_1μ}{y_i}\right), \frac{γ_2μ}{y_i}\right))",
          R"($?equalities$u_i ← û_i\quad\text{on equalities})", R"(u = $duals$,\quad λ = s∘u/s_f)",
          R"($?duals$ω ← $next_omega$:\quad ω/10\text{ if }α = 1,\quad 10ω\text{ if }α < 0.1)",
          R"($?hessian=bfgs$B\text{ takes a damped BFGS update})",
          R"(\text{then for }i = $rescaled$: s_i ← s_i/10,\quad y_i ← y_i/10,\quad u_i ← 10u_i)"}},
    };
}

inline std::vector<Symbol> symbols() {
    return {{"F", "the scaled objective"},
            {"s_f", "the scale of the objective"},
            {"s", "the scales of the constraints"},
            {"g", "the scaled constraints, with the paper's sign: {g} ≤ 0 or {g} = 0"},
            {"y", "the slacks, scaled like {g}; 0 on equalities"},
            {"u", "the multipliers of the scaled problem"},
            {"û", "the multipliers that the step proposes; at the solution, the final ones"},
            {"r", "the residual of the scaled constraints with their slacks"},
            {"J", "the Jacobian of {g}: a row per constraint"},
            {"D", "the sizes of the variables, max(1, |{x}ⱼ|), on a diagonal; 1 without x_scaling"},
            {"Y", "the slacks on a diagonal"},
            {"G", "the size of the objective's gradient"},
            {"E", "the error of the barrier problem"},
            {"v", "the weights of the constraints' gradients in a least-norm step"},
            {"ω", "the damping of the range step"},
            {"p_x", "the range step of {x}"},
            {"p_y", "the range step of the slacks"},
            {"B", "the Hessian of the scaled Lagrangian, or its BFGS approximation"},
            {"Σ", "the curvature of the barrier: each multiplier over its slack, and 0 on equalities"},
            {"W", "the curvature of the quadratic model in {x}"},
            {"Z", "orthonormal columns that span the moves which keep the linearised equalities"},
            {"M", "the model's curvature along those moves"},
            {"e", "the least such curvature"},
            {"δ", "the shift that gives the model a minimum"},
            {"β_k", "the least curvature that is asked for now: β, or less under beta_relax"},
            {"b", "the model's gradient after the range step"},
            {"t", "the null step"},
            {"d_x", "the whole step of {x}"},
            {"d_y", "the whole step of the slacks"},
            {"π", "a bound on the slope of the merit function along the step"},
            {"ξ_k", "the share of each slack that this step must leave"},
            {"φ", "the merit function"},
            {"a", "the part of the trial's residual that the linearisation missed"},
            {"q_x", "the correction of {x}"},
            {"q_y", "the correction of the slacks"}};
}

} // namespace innerpath::null_space
