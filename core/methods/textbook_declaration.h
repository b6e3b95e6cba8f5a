#pragma once

#include "core/methods/common/stop_tests.h"

namespace innerpath::textbook {

enum class Search { Merit, None };

struct Settings {
    double mu0, chi, muPower, theta, tau, rho0, sigma, s0, push, stallAlpha;
    Index stallCount;
    Search search;

    void declare(OptionBinder& option) {
        using namespace ranges;
        using namespace traits;
        option.real(mu0, "mu0", "μ₀", 0.1, positive, "first barrier parameter", primaryAtStart);
        option.real(chi, "chi", "χ", 0.2, fraction, "factor that reduces μ");
        option.real(muPower, "mu_power", "ν", 1.5, {1, 2, true}, "power that reduces μ; 1 gives a linear decrease");
        option.real(theta, "theta", "θ", 10, positive, "a barrier problem counts as solved when E(μ) < θμ");
        option.real(tau, "tau", "τ", 0.99, fraction, "fraction of the way to the boundary that a step may go");
        option.real(rho0, "rho0", "ρ₀", 1, positive, "penalty parameter at the start of each barrier problem", primary);
        option.real(sigma, "sigma", "σ", 1e-4, belowHalf, "sufficient decrease");
        option.real(s0, "s0", "s₀", 1, positive, "least starting slack of a general inequality", startOnly);
        option.real(push, "push", "", 0.01, belowHalf, "how far the start is moved inside the simple bounds",
                    startOnly);
        option.choice(search, "line_search", "merit|none", Search::Merit,
                      "none takes the longest step that the bounds allow");
        option.real(stallAlpha, "stall_alpha", "", 1e-8, fraction, "a step length below this has collapsed");
        option.integer(stallCount, "stall_count", 5, closed(1, 100'000),
                       "this many collapsed steps in a row end the run");
    }
};

inline std::vector<StepSpec> steps() {
    return {
        {"start",
         "Start",
         "",
         {"x^0 = $x0$", R"($?inequalities$s_i = \max(c_i, s_0),\quad\text{or }c_i\text{ on a simple bound})",
          "$?inequalities$s = $slacks$", "λ = $multipliers$", R"($?inequalities$λ_i = 1\text{ on inequalities})",
          R"($?equalities$\text{on equalities, }λ\text{ minimises }‖∇L‖,\quad\text{or is 0 if that exceeds 1000})"}},
        {"test", "Stop tests", "", withAssessmentFormulas({})},
        {"barrier",
         "Barrier parameter",
         "",
         {"∇L = $dual_residual$", R"(G = \max(1, ‖∇f‖_∞) = $gradient_scale$)", "r = c - s = $r$",
          R"($?inequalities$s = $slacks$,\quad λ = $multipliers$)",
          R"(E(μ) = \max(‖∇L‖_∞/G, ‖r‖_∞, |s_iλ_i - μ|)\quad\text{with }i\text{ over the inequalities})",
          R"(E($old_mu$) = $error$,\quad \text{floor} = $least_mu$)",
          R"(\text{while }E(μ) < θμ: μ ← \max(\text{floor}, \min(χμ, μ^{ν})),\quad ρ ← ρ_0)", "μ: $old_mu$ → $mu$"}},
        {"hessian",
         "Curvature",
         "",
         {"H = ∇^2L = $hessian_matrix$", "J = $jacobian$",
          R"($?inequalities$Σ = \text{diag}(λ_i/s_i) = \text{diag}\,$sigma_diagonal$)", "W = H + J^{T}ΣJ = $condensed$",
          "Z = $null_basis$", "M = Z^{T}WZ = $reduced$", R"(e = λ_{\min}(M) = $least_eigenvalue$)",
          R"($?least_eigenvalue$δ = \max(0, 10^{-8} - e, -2e) = $shift$)"}},
        {"newton",
         "Newton step",
         "(W1)",
         {"∇f = $gradient$", "$?equalities$p = -J_E^{+}r_E = $to_equalities$", "$!equalities$p = 0",
          "b = ∇f + (H + δI)p - J^{T}(μ/s - Σ(r + Jp)) = $model_gradient$", "d_x = p - Z(M + δI)^{-1}Z^{T}b = $dx$",
          R"($?inequalities$d_s = r + Jd_x = $ds$\quad\text{on inequalities})",
          R"($?inequalities$λ̂ = μ/s - Σd_s\quad\text{on inequalities})",
          R"($?equalities$\text{on equalities, }λ̂\text{ solves }∇f + (H + δI)d_x = J^{T}λ̂)", "λ̂ = $estimate$"}},
        {"boundary",
         "Fraction to the boundary",
         "(W2)",
         {R"($?inequalities$$!least_share$τ_k = \max(τ, 1 - μ) = 1 - $slack_share$)",
          R"(τ_k = 1 - $least_share$,\quad\text{its ceiling})",
          R"(α = \min\left(1, \frac{τ_ks_i}{-(d_s)_i}\right) = $alpha_max$)",
          R"(i = $limit$: s_i = $limit_slack$,\quad (d_s)_i = $limit_change$)",
          R"($?inequalities$α_λ = \min\left(1, \frac{τ_kλ_i}{λ_i - λ̂_i}\right) = $alpha_z$)",
          R"($?inequalities$\text{over the inequalities with a positive denominator})"}},
        {"penalty",
         "Penalty parameter",
         "",
         {R"(\text{slope} = ∇f^{T}d_x - μ∑(d_s)_i/s_i = $slope$)",
          R"(\text{curv} = ½\max(0, d_x^{T}(H + δI)d_x + d_s^{T}Σd_s) = $half_curvature$)",
          R"(\text{red} = ‖r‖ - ‖r_E + J_Ed_x‖ = $reduction$)",
          R"(\text{least }ρ = \frac{\text{slope} + \text{curv}}{0.9·\text{red}} = $needed$)",
          R"($?needed$\text{if }ρ\text{ is less: }ρ ← \max(\text{least }ρ, 2ρ))", "ρ: $old_rho$ → $rho$",
          R"(π = \text{slope} - ρ·\text{red} = $descent$)"}},
        {"search",
         "Line search",
         "",
         {R"(φ(α) = f - μ∑\ln s_i + ρ‖c - s‖)", R"(\text{at }x + αd_x = $trial_x$)",
          R"($?inequalities$\text{and }s + αd_s)",
          R"(φ(0) = $start_merit$,\quad \text{bound} = φ(0) + σαπ + \text{rounding})",
          R"(φ($alpha$) = $trial_merit$ $trial_sign$ \text{bound} = $armijo_bound$)",
          R"($?line_search=merit$\text{a rejection halves }α)",
          R"($?line_search=none$\text{the bound is not enforced})"}},
        {"update",
         "Update",
         "",
         {"x ← x + αd_x = $next$", "$?inequalities$s ← s + αd_s = $slacks$",
          R"($?inequalities$λ ← λ + α_λ(λ̂ - λ)\quad\text{on inequalities})",
          R"($?equalities$λ ← λ + α(λ̂ - λ)\quad\text{on equalities})", "λ = $multipliers$"}},
    };
}

inline std::vector<Symbol> symbols() {
    return {{"s", "the slacks; 0 on equalities"},
            {"r", "the residual of the constraints with their slacks"},
            {"r_E", "the equalities' values"},
            {"J_E", "the equalities' rows of the Jacobian"},
            {"G", "the size of the objective's gradient"},
            {"E", "the error of the barrier problem"},
            {"H", "the Hessian of the Lagrangian"},
            {"Σ", "the curvature of the barrier: each multiplier over its slack, and 0 on equalities"},
            {"W", "the curvature of the quadratic model in {x}"},
            {"Z", "orthonormal columns that span the moves which keep the linearised equalities"},
            {"M", "the model's curvature along those moves"},
            {"e", "the least such curvature"},
            {"δ", "the shift that gives the model a minimum"},
            {"p", "the shortest move onto the linearised equalities"},
            {"b", "the model's gradient after that move"},
            {"d_x", "the Newton step of {x}"},
            {"d_s", "the Newton step of the slacks"},
            {"λ̂", "the multipliers that the step proposes"},
            {"τ_k", "the share of the way to a boundary that this step may go"},
            {"α_λ", "the step length of the inequalities' multipliers"},
            {"π", "the slope of the merit function along the step"},
            {"φ", "the merit function"}};
}

} // namespace innerpath::textbook
