#pragma once

#include "core/methods/common/stop_tests.h"

namespace innerpath::quasi_newton {

enum class Hessian { Exact, Psb, Bfgs, Dfp, Broyden };
enum class FirstMatrix { Identity, Exact };
enum class StepRule { A, B, C };
enum class RowStep { One, Primal, Dual };

struct Settings {
    double phi, sigma, muScale, tau1, tau2, gammaMin, s0, z0, push;
    Hessian hessian;
    FirstMatrix firstMatrix;
    StepRule stepRule;
    RowStep rowStep;

    void declare(OptionBinder& option) {
        using namespace ranges;
        using namespace traits;
        option.choice(hessian, "hessian", "exact|psb|bfgs|dfp|broyden", Hessian::Bfgs,
                      "the Hessian itself, or the update that approximates it", primary);
        option.real(phi, "phi", "φ", 0.5, closed(0, 1), "member of the Broyden family, for broyden");
        option.choice(firstMatrix, "g0", "identity|exact", FirstMatrix::Identity, "first approximation G₀", startOnly);
        option.choice(stepRule, "step_rule", "A|B|C", StepRule::B,
                      "A: one step size; B: primal and dual apart; C: the dual one kept in a box", primary);
        option.choice(rowStep, "alpha_y", "one|x|z", RowStep::One,
                      "the step size of y is 1, the primal one or the dual one");
        option.real(sigma, "sigma", "σ", 0.2, fraction,
                    "far from a solution, μ is this share of the mean complementarity");
        option.real(muScale, "mu_scale", "κ", 1, positive, "near a solution, μ = κ‖r₀‖^(1+τ₁)");
        option.real(tau1, "tau1", "τ₁", 1, {0, 2, false, true}, "exponent for μ");
        option.real(tau2, "tau2", "τ₂", 1, {0, 2, false, true}, "exponent for γ");
        option.real(gammaMin, "gamma_min", "", 0.99, fraction,
                    "least fraction of the way to the boundary that a step may go");
        option.real(s0, "s0", "s₀", 1, positive, "least starting slack", startOnly);
        option.real(z0, "z0", "z₀", 1, positive, "starting multiplier of each inequality", startOnly);
        option.real(push, "push", "", 0.01, belowHalf, "how far the start is moved inside the simple bounds",
                    startOnly);
    }
};

inline std::vector<StepSpec> steps() {
    return {
        {"start",
         "Start",
         "addition",
         {"x^0 = $x0$", R"($?inequalities$t_i = \max(c_i, s_0),\quad\text{or }c_i\text{ on a simple bound})",
          R"($?inequalities$y_i = z_i = z_0\text{ on inequalities})",
          R"($?equalities$\text{on equalities, }y\text{ minimises }‖∇L‖,\quad\text{or is 0 if that exceeds 1000})",
          "$?g0=identity$G = I", "$?g0=exact$G = ∇^2L"}},
        {"test", "Stop tests", "addition",
         withAssessmentFormulas(
             {R"($?y$\text{The method's own, with }λ = y\text{ on equalities and }λ = z\text{ on inequalities}:)",
              "y = $y$", R"($?inequalities$t = $t$,\quad z = $z$)",
              "‖r_0‖ = ‖(∇_vL, g, t∘z)‖ = ‖($r_dual$, $r_primal$, $r_products$)‖ = $r0$"})},
        {"barrier",
         "Barrier parameter",
         "Step 1, (3.11)",
         {R"(μ = \min(σ·\text{mean}(t∘z), κ‖r_0‖^{1 + τ_1}) = \min($mu_far$, $mu_near$) = $mu$)",
          R"($?inequalities$\text{the mean is over the inequalities})",
          R"(1 - γ = \max(10^{-12}, \min(1 - γ_{\min}, ‖r_0‖^{τ_2})) = $gap$)"}},
        {"newton",
         "Newton step",
         "Step 2, (1.9)–(1.10)",
         {"G = $g$", "A = $row_jacobian$",
          R"($?row_values$\text{its rows leave out the simple bounds, and so does }y\text{ in }A^{T}y)",
          "C = $bound_jacobian$",
          R"($?inequalities$\text{its rows leave out the equalities, and so do }t\text{ and }z\text{ here})",
          "∇_vL = (∇f, 0) - A^{T}y - C^{T}z = $dual_residual$", "g = $row_values$",
          "(GΔx, 0) - A^{T}Δy - C^{T}Δz = -∇_vL", "$?row_values$AΔv = -g",
          R"($?inequalities$z∘Δt + t∘Δz = μ - t∘z,\quad Δt = CΔv)", "Δx = $dx$", "$?inequalities$Δt = $dt$",
          "Δy = $dy$", "$?inequalities$Δz = $dz$"}},
        {"primal-step",
         "Primal step size",
         "Step 3, (3.1)–(3.4)",
         {R"($!step_rule=A$α_x = \min\left(1, \frac{γt_i}{-Δt_i}\right) = $alpha_max$)",
          R"($?step_rule=A$α_x = \min\left(1, \frac{γt_i}{-Δt_i}, \frac{γz_i}{-Δz_i}\right) = $alpha_max$)",
          R"($?inequalities$\text{over the inequalities with a positive denominator})"}},
        {"dual-step",
         "Dual step size",
         "Step 3, (3.3)–(3.6)",
         {"$?step_rule=A$α_z = α_x = $alpha_z$",
          R"($!step_rule=A$$!box_lower$α_z = \min\left(1, \frac{γz_i}{-Δz_i}\right) = $alpha_z$)",
          R"(M_L = \max\left(10, \frac{4μ}{(1 - γ)\min t_iz_i}\right) = $box_lower$)",
          R"(M_U = \max\left(10, \frac{6\max t_iz_i}{μ}\right) = $box_upper$)", "$?box_lower$m_i = μ/(t_i + α_xΔt_i)",
          R"($?box_lower$\min(m_i/M_L, z_i) ≤ z_i + α_zΔz_i ≤ \max(m_iM_U, z_i))",
          R"($?box_lower$α_z = $alpha_z$,\quad\text{the most up to 1})",
          R"($?alpha_y=one$α_y = $alpha_rows$,\quad\text{by the parameter alpha_y})",
          "$?alpha_y=x$α_y = α_x = $alpha_rows$", "$?alpha_y=z$α_y = α_z = $alpha_rows$"}},
        {"update",
         "Update",
         "Step 4, (1.11)",
         {"x ← x + α_xΔx = $next$", "$?inequalities$t ← t + α_xΔt = $new_t$", "y ← y + α_yΔy = $new_y$",
          "$?inequalities$z ← z + α_zΔz = $new_z$"}},
        {"secant",
         "Secant update",
         "(3.20)–(3.24)",
         {"p = α_xΔx = $p$", R"(q = ∇_xL(x) - ∇_xL(x - p) = $q$\quad\text{at the new }x,\text{ with the new }y)",
          R"(Gp = $gp$,\quad q^{T}p = $curvature$)", "$?miss$a = q - Gp",
          R"($?miss$G ← G + \frac{ap^{T} + pa^{T}}{p^{T}p} - \frac{(a^{T}p)pp^{T}}{(p^{T}p)^2})",
          R"($?member$G ← G - \frac{Gpp^{T}G}{p^{T}Gp} + \frac{qq^{T}}{q^{T}p} + $member$·(p^{T}Gp)bb^{T})",
          R"($?member$b = \frac{q}{q^{T}p} - \frac{Gp}{p^{T}Gp})",
          R"($?member$\text{the factor is 0 for BFGS, 1 for DFP, and else the parameter phi})", "G = $new_g$"}},
    };
}

inline std::vector<Symbol> symbols() {
    return {{"L", "the Lagrangian: {f} − ∑ λᵢ{c}ᵢ as typed; in {v} or {x}, the method's own with {y} and {z}"},
            {"t", "the slacks; on a simple bound, the distance to it"},
            {"v", "the unknowns: {x}, then the slacks of the inequalities that are no simple bounds"},
            {"g", "the rows {c} − {t}, for all constraints but the simple bounds"},
            {"y", "the multipliers of the rows {g}; 0 on simple bounds"},
            {"z", "the multipliers of {t} ≥ 0; 0 on equalities"},
            {"r_0", "the residual of the optimality conditions, with μ = 0"},
            {"G", "the matrix that stands for the Hessian of the Lagrangian"},
            {"H", "the exact Hessian of the Lagrangian"},
            {"A", "the Jacobian of {g} in {v}"},
            {"C", "the Jacobian of the inequalities' {t} in {v}"},
            {"γ", "the share of the way to a boundary that a step may go"},
            {R"(γ_{\min})", "", "gamma_min"},
            {"α_x", "the step length of {x} and the slacks"},
            {"α_y", "the step length of {y}"},
            {"α_z", "the step length of {z}"},
            {"M_L", "how far below μ a product of slack and multiplier may lie, as a factor"},
            {"M_U", "how far above μ it may lie"},
            {"m", "the multipliers that would be on the central path after the primal step"},
            {"p", "the step of {x}"},
            {"q", "the change of the Lagrangian's gradient along it"},
            {"a", "the part of that change which {G} missed"},
            {"b", "the direction in which the members of the Broyden family differ"}};
}

} // namespace innerpath::quasi_newton
