#pragma once

#include "core/methods/common/one_sided_solver.h"

namespace innerpath::mayne_polak {

enum class Hessian { Exact, Bfgs };
enum class RhoRule { Three, Four };

struct Settings : OneSidedSettings {
    double gamma1, gamma2, gamma3, gamma4, nu, theta, tau, kappa, weightCap;
    Hessian hessian;
    RhoRule rhoRule;
    bool carries, hasSmallFloor, resetsOwn;

    void declare(OptionBinder& option) {
        using namespace ranges;
        using namespace traits;
        option.real(rho0, "rho0", "ρ₀", 1, positive, "first penalty parameter", primaryAtStart);
        option.real(rhoGrowth, "delta", "δ", 2, above(1), "factor that raises ρ", primary);
        option.real(gamma1, "gamma1", "γ₁", 1, positive, "ρ rule: an equality's multiplier counts as small");
        option.real(gamma2, "gamma2", "γ₂", 1, positive, "ρ rule: a multiplier counts as negative");
        option.real(gamma3, "gamma3", "γ₃", 1, positive, "ρ rule: the step counts as short");
        option.real(gamma4, "gamma4", "γ₄", 1, positive, "ρ rule: an equality counts as nearly met");
        option.real(nu, "nu", "ν", 3, above(2), "exponent of the tilt");
        option.real(theta, "theta", "θ", 0.8, fraction, "share of the descent that tilting must keep");
        option.real(tau, "tau", "τ", 2.5, {2, 3}, "exponent of the step in the correction's target");
        option.real(kappa, "kappa", "κ", 0.5, fraction,
                    "exponent of the multipliers' change in the correction's target");
        option.real(armijoSlope, "xi", "ξ", 1e-4, belowHalf, "Armijo slope");
        option.real(backtracking, "eta", "η", 0.5, fraction, "backtracking factor");
        option.real(firstWeight, "z0", "z₀", 1, positive, "first multipliers");
        option.real(weightCap, "w_max", "", 1e10, positive, "cap on the multipliers, above z₀");
        option.choice(hessian, "hessian", "exact|bfgs", Hessian::Exact, "shifted exact Hessian, or damped BFGS");
        option.inPaper(Hessian::Bfgs);
        option.choice(rhoRule, "rho_rule", "three|four", RhoRule::Three,
                      "three conditions before the step, or four after it");
        option.inPaper(RhoRule::Four);
        option.addition(carries, "carry", "raising ρ leaves the estimate of λ unchanged");
        option.addition(hasSmallFloor, "small_floor", "inactive multipliers may fall faster");
        option.addition(resetsOwn, "own_reset", "resets only the multipliers of wrong sign");
        declareAdditions(option);
    }
};

inline std::vector<StepSpec> steps() {
    return withInteriorStartSteps({
        {"hessian",
         "Curvature",
         "addition",
         {R"(∇^2L = $lagrangian_hessian$\quad\text{with the constraints as typed, at }λ_j = s_j(z_j - ρe_j))",
          R"(z = $weights$,\quad c = $walls$)", "∇c = $normals$",
          R"($?least_eigenvalue$w_j = \min\left(\frac{z_j}{c_j}, \frac{10^8\max(1, ‖∇^2L‖_{\max})}{‖∇c_j‖^2}\right))",
          R"(ℓ = λ_{\min}(∇^2L + ∑ w_j∇c_j∇c_j^{T}) = $least_eigenvalue$)",
          R"($?least_eigenvalue$h = 0\text{ if }ℓ > 10^{-5},\quad 10^{-5} - ℓ\text{ if }|ℓ| ≤ 10^{-5},\quad\text{else }2|ℓ|)",
          R"(W = ∇^2L + h·\text{Id},\quad h = $shift$)"}},
        {"newton", "Plain direction", "Step 1i",
         withAssessmentFormulas({R"(\text{The direction behind }λ_j = s_j(ẑ^0_j - ρe_j):)",
                                 R"(K(a, b) = (u, v)\text{ solves}\quad Wu - B^{T}v = a,\quad Bu + \frac{c}{z}∘v = b)",
                                 "W = $w$", "B = $normals$", R"(z = $weights$,\quad c = $walls$)",
                                 "∇f_ρ = ∇f + ρ∑_E∇c_j = $penalised_gradient$", "(Δx^0, ẑ^0) = K(-∇f_ρ, 0)",
                                 "Δx^0 = $dx0$", "ẑ^0 = $z_hat$"})},
        {"penalty",
         "Penalty parameter",
         "Step 3ii",
         {R"(ρ ← δρ\quad\text{if every condition holds})", R"($?carry=on$\text{and first }z ← z + (δ - 1)ρe)",
          "ρ: $old_rho$ → $rho$"}},
        {"tilt",
         "Tilted direction",
         "Steps 1ii–iv",
         {R"(\text{descent} = |\min(∇f_ρ^{T}Δx^0, 0)| = $descent$)",
          R"(\text{cost} = ‖Δx^0‖^{ν}∑ẑ^0_j = $signed_cost$)",
          R"($?tilt_cost$φ = \min\left(1, \frac{(1 - θ)·\text{descent}}{\text{cost}}\right) = $phi$)",
          R"($!tilt_cost$φ = $phi$,\quad\text{since the tilt costs nothing})",
          R"($?guard=on$\text{rounding} = 2.2·10^{-15}∑_i|(∇c_j)_ix_i|)",
          R"(q_j = \max(φ‖Δx^0‖^{ν}, \text{rounding}) = $aim$)", "(Δx, ẑ) = K(-∇f_ρ, q)", "Δx = $dx$", "ẑ = $z_hat$"}},
        {"correct",
         "Correction",
         "Steps 1v–vi, (41)–(43)",
         {R"(I = \{j : c_j ≤ ẑ_j\} = $near$)", R"(J = \{j : ẑ_j ≤ -c_j\} = $leaving$)",
          R"(ψ = \max\left(‖Δx‖^{τ}, ‖Δx‖^2\max_I\left|\frac{ẑ_j - z_j}{ẑ_j}\right|^{κ}\right) = $psi$)",
          R"($?wanted$Δx̃\text{ minimises }Δx̃^{T}WΔx̃\quad\text{subject to})",
          R"(∇c_j^{T}Δx̃ = \max(ψ, \text{rounding}) - c_j(x + Δx) = $wanted$\quad\text{on }I)", "Δx̃ = $correction$"}},
        {"arc-search",
         "Arc search",
         "Step 2",
         {"y = x + αΔx + α^2Δx̃",
          R"($?bent$\text{bent back inside: }y ← y + u,\quad u\text{ from }K(0, 1.5\max(c + αBΔx - c(y), 0)))",
          "y = $trial_x$", R"(\text{it needs }c(y) > 0,\quad\text{and }c_j(y) ≥ c_j(x)\text{ on }J)",
          R"(\text{slope} = ∇f_ρ^{T}Δx = $slope$)",
          R"(f_ρ(0) = $start_merit$,\quad \text{bound} = f_ρ(0) + ξα·\text{slope} + \text{rounding})",
          R"(f_ρ($alpha$) = $trial_merit$ $trial_sign$ \text{bound} = $armijo_bound$)",
          R"(\text{a rejection multiplies }α\text{ by }η)"}},
        {"leash",
         "Leash",
         "addition",
         {R"(∑_E c_j(y) = $equality_sum$,\quad 100v_0 = $leash_length$)",
          R"(\text{if the sum is larger: discard }y,\quad ρ ← δρ,\quad\text{and solve again})",
          "ρ: $old_rho$ → $rho$"}},
        {"update",
         "Update",
         "Step 3i",
         {"x ← y = $next$", R"($?small_floor=on$\text{floor} = \min(10^{-4}, ‖Δx‖^2) = $least_weight$)",
          R"($?small_floor=off$\text{floor} = ‖Δx‖ = $least_weight$)",
          R"(z_j ← \min(w_{\max}, \max(ẑ_j, \text{floor})))",
          R"($?own_reset=on$\text{then }z_j ← z_0\text{ on }J = $reset$)",
          R"($?own_reset=off$\text{then, unless }J = ∅,\text{ all }z_j ← z_0: $reset$)", "z = $z$",
          R"($?hessian=bfgs$W\text{ takes a damped BFGS update})"}},
    });
}

inline std::vector<Symbol> symbols() {
    return withOneSidedSymbols({{"W", "the matrix that stands for the Hessian of the Lagrangian"},
                                {"w", "the stiffness of each wall"},
                                {R"(w_{\max})", "", "w_max"},
                                {"Δx^0", "the plain direction"},
                                {"ẑ^0", "the multipliers of the plain direction"},
                                {"Δx", "the tilted direction"},
                                {"ẑ", "the multipliers of the tilted direction"},
                                {"Δx̃", "the correction"},
                                {"I", "the walls that are near"},
                                {"J", "the walls whose multiplier says to leave them"},
                                {"ψ", "the room that the correction aims to leave at the near walls"}});
}

} // namespace innerpath::mayne_polak
