#pragma once

#include "core/methods/common/one_sided_solver.h"

namespace innerpath::qp_free {

struct Settings : OneSidedSettings {
    double gamma1, gamma2, gamma3, radiusPower, pushPower, pushFade, nu, theta, xi, sigma, leastWeight, weightCap;

    void declare(OptionBinder& option) {
        using namespace ranges;
        using namespace traits;
        option.real(rho0, "rho0", "ρ₀", 1, positive, "first penalty parameter", primaryAtStart);
        option.real(rhoGrowth, "vartheta", "ϑ", 2, above(1), "factor that raises ρ");
        option.real(gamma1, "gamma1", "γ₁", 1, positive, "ρ rule: the step counts as short");
        option.inPaper(0.1);
        option.real(gamma2, "gamma2", "γ₂", 1, positive, "ρ rule: a multiplier counts as negative");
        option.real(gamma3, "gamma3", "γ₃", 1, positive, "ρ rule: an equality's multiplier counts as small");
        option.real(radiusPower, "r", "r", 0.5, fraction, "exponent of the working set's radius", primary);
        option.real(pushPower, "p", "p", 1, positive, "exponent of the push off a wall");
        option.real(pushFade, "M", "M", 100, positive, "how fast that push fades with distance");
        option.real(nu, "nu", "ν", 3, above(2), "exponent of the tilt");
        option.real(theta, "theta", "θ", 0.99, fraction, "share of the descent that tilting must keep");
        option.real(xi, "xi", "ξ", 2.5, {2, 3}, "exponent of the step in the correction's target");
        option.real(sigma, "sigma", "σ", 0.8, fraction,
                    "exponent of the multipliers' change in the correction's target");
        option.real(armijoSlope, "alpha", "α", 0.45, belowHalf, "Armijo slope");
        option.real(backtracking, "beta", "β", 0.5, fraction, "backtracking factor");
        option.real(leastWeight, "eps_lo", "", 1e-5, positive, "least weight z, and least curvature");
        option.real(weightCap, "eps_hi", "", 1e10, positive,
                    "largest weight z, and largest ρ or shift with an exact Hessian");
        option.real(firstWeight, "z0", "z₀", 1, positive, "first weights, between eps_lo and eps_hi", startOnly);
        declareAdditions(option);
    }
};

inline std::vector<StepSpec> steps() {
    return withInteriorStartSteps({
        {"working-set",
         "Working set",
         "Step 1, in part rebuilt",
         {R"(c = $walls$,\quad λ^e = $estimate$)",
          R"(Φ = (∇f - ∑λ^e_j∇c_j, c_E, \min(c_j, λ^e_j)\text{ on inequalities}))",
          R"(‖Φ‖ = $residual$,\quad δ = ‖Φ‖^{r} = $radius$)", R"(I = E ∪ \{j : c_j ≤ δ\} = $working$)"}},
        {"hessian",
         "Curvature",
         "Step 2, in part rebuilt",
         {R"(∇^2L = $lagrangian_hessian$\quad\text{with the constraints as typed, at }λ_j = s_j(z_j - ρe_j)\text{ on }I,\quad\text{else }0)",
          R"(z = $weights$,\quad c = $walls$)", "∇c = $normals$",
          R"($?least_eigenvalue$w_j = \min\left(\frac{z_j}{c_j}, \frac{10^8\max(1, ‖∇^2L‖_{\max})}{‖∇c_j‖^2}\right))",
          R"(ℓ = λ_{\min}(∇^2L + ∑_I w_j∇c_j∇c_j^{T}) = $least_eigenvalue$)",
          R"($?least_eigenvalue$h = 0\text{ if }ℓ > ε_{\text{lo}},\quad ε_{\text{lo}} - ℓ\text{ if }|ℓ| ≤ ε_{\text{lo}},\quad\text{else }2|ℓ|)",
          R"(H = ∇^2L + h·\text{Id},\quad h = $shift$)", R"($?identity$H = \text{Id})"}},
        {"newton", "Plain direction", "Step 3(i), (9)",
         withAssessmentFormulas({R"(\text{The direction behind }λ_j = s_j(λ̄_j - ρe_j):)",
                                 R"(K(a, b) = (u, v)\text{ solves}\quad Hu - B^{T}v = a,\quad Bu + \frac{c}{z}∘v = b)",
                                 "H = $system_matrix$", "B = $normals$", R"(z = $weights$,\quad c = $walls$)",
                                 "∇f_ρ = ∇f + ρ∑_E∇c_j = $penalised_gradient$",
                                 R"((d̄, λ̄) = K(-∇f_ρ, 0)\quad\text{over }I)", "d̄ = $d_bar$", "λ̄ = $lambda_bar$",
                                 "λ^e ← λ̄ - ρe"})},
        {"penalty",
         "Penalty parameter",
         "Step 3(ii)",
         {R"(ρ ← ϑρ\quad\text{if every condition holds})", "ρ: $old_rho$ → $rho$"}},
        {"tilt",
         "Tilted direction",
         "Step 3(iii)–(iv), rebuilt",
         {R"(π_j = \min(0, Mc_j - \max(-λ̄_j, 0)^{p}),\quad ‖π‖ = $push$)", R"(\text{gain} = ∑λ̄_jπ_j/z_j = $gain$)",
          "A = ‖d̄‖^{ν} + ‖π‖ = $reach$", R"(\text{descent} = |\min(∇f_ρ^{T}d̄, 0) - \text{gain}| = $descent$)",
          R"(\text{cost} = A∑λ̄_j + \text{gain} = $signed_cost$)",
          R"($?tilt_cost$φ = \min\left(1, \frac{(1 - θ)·\text{descent}}{\text{cost}}\right) = $phi$)",
          R"($!tilt_cost$φ = $phi$,\quad\text{since the tilt costs nothing})",
          R"($?guard=on$\text{rounding} = 2.2·10^{-15}∑_i|(∇c_j)_ix_i|)",
          R"(q_j = \max(φA, \text{rounding}) - (1 - φ)π_j/z_j = $aim$\quad\text{on }I,\text{ else }0)",
          "(d, λ̂) = K(-∇f_ρ, q)", "d = $d$", "λ̂ = $lambda$"}},
        {"unit-step",
         "Unit step",
         "Step 4, rebuilt",
         {R"(y = x + d = $trial_x$,\quad\text{it needs }c(y) > 0)", R"(\text{slope} = ∇f_ρ^{T}d = $slope$)",
          R"(f_ρ(0) = $start_merit$,\quad \text{bound} = f_ρ(0) + α·\text{slope} + \text{rounding})",
          R"(f_ρ($alpha$) = $trial_merit$ $trial_sign$ \text{bound} = $armijo_bound$)"}},
        {"correct",
         "Correction",
         "Step 5, rebuilt",
         {R"(ω = \max(‖d‖^{ξ}, ‖d‖^2\max_I|1 - z_j/λ̂_j|^{σ}) = $omega$)",
          R"(b_j = \max(ω/z_j, \text{rounding}) - c_j(x + d) = $wanted$\quad\text{on }I,\text{ else }0)",
          R"(d̃ = u\text{ from }K(0, b),\quad\text{or 0 if that is longer than }d)", "d̃ = $correction$"}},
        {"arc-search",
         "Arc search",
         "Step 6, rebuilt",
         {"y = x + td + t^2d̃",
          R"($?bent$\text{bent back inside: }y ← y + u,\quad u\text{ from }K(0, 1.5\max(c + tBd - c(y), 0)))",
          R"(y = $trial_x$,\quad\text{it needs }c(y) > 0)", R"(\text{slope} = ∇f_ρ^{T}d = $slope$)",
          R"(f_ρ(0) = $start_merit$,\quad \text{bound} = f_ρ(0) + αt·\text{slope} + \text{rounding})",
          R"(f_ρ($alpha$) = $trial_merit$ $trial_sign$ \text{bound} = $armijo_bound$)",
          R"(\text{a rejection multiplies }t\text{ by }β)"}},
        {"leash",
         "Leash",
         "addition",
         {R"(∑_E c_j(y) = $equality_sum$,\quad 100v_0 = $leash_length$)",
          R"(\text{if the sum is larger: discard }y,\quad ρ ← ϑρ,\quad\text{and solve again})",
          "ρ: $old_rho$ → $rho$"}},
        {"update",
         "Update",
         "Step 7, rebuilt",
         {"x ← y = $next$", R"(z_j ← \min(\max(‖d‖^2 + ε_{\text{lo}}, λ̂_j), ε_{\text{hi}}) = $z$)"}},
    });
}

inline std::vector<Symbol> symbols() {
    return withOneSidedSymbols({{"λ^e", "the multipliers of the last plain direction, less the penalty; at first {z}"},
                                {"Φ", "the residual of the optimality conditions"},
                                {"δ", "the radius of the working set"},
                                {"I", "the working set: the walls that enter the linear system"},
                                {"H", "the matrix that stands for the Hessian of the Lagrangian"},
                                {"w", "the stiffness of each wall"},
                                {R"(ε_{\text{lo}})", "", "eps_lo"},
                                {R"(ε_{\text{hi}})", "", "eps_hi"},
                                {"d̄", "the plain direction"},
                                {"λ̄", "the multipliers of the plain direction; 0 outside the working set"},
                                {"π", "the push off each wall whose multiplier is negative"},
                                {"A", "the size of the tilt"},
                                {"d", "the tilted direction"},
                                {"λ̂", "the multipliers of the tilted direction; 0 outside the working set"},
                                {"ω", "the room that the correction aims for, times the weight"},
                                {"d̃", "the correction"},
                                {"t", "the step length"}});
}

} // namespace innerpath::qp_free
