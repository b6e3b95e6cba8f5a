#pragma once

#include "core/methods/common/stop_tests.h"

namespace innerpath::bfgs_shift {

enum class Relaxation { None, Linear, Fast };
enum class Norm { One, Two, Infinity };

struct Settings {
    double mu0, muFactor, epsFactor, epsPower, sigmaBar, tau, omega, xi, shift0, lambda0;
    Relaxation relaxation;
    Norm norm;
    bool damps, guards;

    void declare(OptionBinder& option) {
        using namespace ranges;
        using namespace traits;
        option.real(mu0, "mu0", "μ₀", 1, positive, "first barrier parameter", primaryAtStart);
        option.real(muFactor, "mu_factor", "κ", 0.1, fraction, "factor that reduces μ");
        option.real(epsFactor, "eps_factor", "a", 1, positive, "factor of the inner tolerance a·min(μ, μᵇ)");
        option.real(epsPower, "eps_power", "b", 1.25, atLeast(1), "power in the inner tolerance");
        option.choice(relaxation, "relax", "none|linear|fast", Relaxation::None,
                      "target of the shifts: 0, (μ/μ₀)s⁰ or (μ/μ₀)^1.5·s⁰", primary);
        option.choice(norm, "norm", "1|2|inf", Norm::Two, "norm of the penalty");
        option.real(sigmaBar, "sigma_bar", "σ̄", 1, positive, "margin of the penalty over the multipliers");
        option.real(tau, "tau", "τ", 1, positive, "weight of the centring term");
        option.real(omega, "omega", "ω", 1e-4, belowHalf, "Armijo slope");
        option.real(xi, "xi", "ξ", 0.5, fraction, "backtracking factor");
        option.real(shift0, "shift0", "h", 1, positive, "room given to a violated constraint", startOnly);
        option.real(lambda0, "lambda0", "λ₀", 1, positive, "first multipliers", startOnly);
        option.addition(damps, "damping", "damps the BFGS update where curvature is missing, instead of skipping it");
        option.addition(guards, "guard", "allows for rounding in the Armijo test");
    }
};

inline std::vector<StepSpec> steps() {
    return {
        {"shift",
         "Shift the boundary",
         "addition",
         {R"(s_i = h·\max(1, |c_i|) - c_i\quad\text{where }c_i ≤ 10^{-10},\quad\text{else }0)", "s = $shifts$",
          R"(λ_i = λ_0,\quad M = I)"}},
        {"test", "Stop tests", "addition", withAssessmentFormulas({})},
        {"barrier",
         "Barrier parameter",
         "Alg. A, (5.1)",
         {"w = c + s = $room$", R"(s = $shifts$,\quad r = $target$)",
          R"($?relax=none$r = 0,\quad\text{by the parameter relax})",
          R"($?relax=linear$r = (μ/μ_0)·\text{first shifts})", R"($?relax=fast$r = (μ/μ_0)^{1.5}·\text{first shifts})",
          R"(t = a·\min(μ, μ^{b}) = $inner_tolerance$)", R"(\text{while }\max(‖∇L‖, ‖w∘λ - μ‖, ‖s - r‖) ≤ t: μ ← κμ)",
          "μ: $old_mu$ → $mu$"}},
        {"direction",
         "Direction",
         "Step 1, (3.7)–(3.8)",
         {"M = $m$", "A = $jacobian$", "∇L = $dual_residual$", R"(c = $constraint_values$,\quad λ = $multipliers$)",
          R"(w = c + s,\quad s = $shifts$,\quad r = $target$)", "Md^x - A^{T}d^λ = -∇L",
          R"($?inequalities$Ad^x + \frac{w}{λ}∘d^λ = \frac{μ}{λ} - c - r)", "d^x = $dx$", "d^λ = $dlambda$",
          "d^s = r - s = $ds$"}},
        {"penalty",
         "Penalty parameter",
         "Step 2",
         {"$?norm=2$σ^* = ‖λ + d^λ‖_2 + σ̄ = $needed$", "$?norm=1$σ^* = ‖λ + d^λ‖_∞ + σ̄ = $needed$",
          "$?norm=inf$σ^* = ‖λ + d^λ‖_1 + σ̄ = $needed$", R"(\text{if }σ < σ^*: σ ← \max(1.1σ, σ^*))",
          "σ: $old_rho$ → $rho$"}},
        {"line-search",
         "Line search",
         "Step 3, (3.22)",
         {R"(ψ(α) = f - μ∑\ln w_i + σ‖s - r‖ + τ∑(λ_iw_i - μ\ln λ_iw_i))",
          R"(\text{at }x + αd^x = $trial_x$,\quad s + αd^s,\quad λ + αd^λ)", "d^w = Ad^x + d^s",
          R"(ψ' = -(d^x)^{T}Md^x - ∑\frac{λ_i}{w_i}(d^w_i)^2 - (λ + d^λ)^{T}d^s - σ‖d^s‖ - τ∑\frac{(μ - λ_iw_i)^2}{λ_iw_i} = $slope$)",
          R"(ψ(0) = $start_merit$,\quad \text{bound} = ψ(0) + ωαψ' + \text{rounding})",
          R"(ψ($alpha$) = $trial_merit$ $trial_sign$ \text{bound} = $armijo_bound$)",
          R"(\text{a rejection multiplies }α\text{ by }ξ)"}},
        {"bfgs",
         "BFGS update",
         "Step 4, (3.23)–(3.24)",
         {"x ← x + αd^x = $next$", "s ← s + αd^s = $shifts$", "λ ← λ + αd^λ = $multipliers$", "δ = αd^x = $delta$",
          R"(γ = ∇L(x) - ∇L(x - δ) = $gamma$\quad\text{with the new }λ)",
          R"(γ^{T}δ = $curvature$,\quad δ^{T}Mδ = $modelled$)",
          R"(γ ← θγ + (1 - θ)Mδ,\quad θ = \frac{0.8δ^{T}Mδ}{δ^{T}Mδ - γ^{T}δ} = $damping_share$)",
          R"($!skipped$M ← M - \frac{Mδδ^{T}M}{δ^{T}Mδ} + \frac{γγ^{T}}{γ^{T}δ} = $m$)", "$?skipped$M = $m$"}},
    };
}

inline std::vector<Symbol> symbols() {
    return {{"s", "the shifts: how far each boundary is moved out"},
            {"r", "the target of the shifts for this μ"},
            {"w", "the room inside each shifted boundary"},
            {"t", "the tolerance of the barrier problem"},
            {"M", "the BFGS approximation of the Lagrangian's Hessian"},
            {"A", "the Jacobian of {c}: a row per constraint"},
            {"d^x", "the direction of {x}"},
            {"d^λ", "the direction of the multipliers"},
            {"d^s", "the direction of the shifts"},
            {"d^w", "the change of the room, to first order"},
            {"σ", "the penalty parameter"},
            {"σ^*", "the least penalty parameter that the new multipliers allow"},
            {"ψ", "the merit function; its ‖{s} − {r}‖ is in the norm that the parameter norm names"},
            {"ψ'", "its slope along the step"},
            {"δ", "the step of {x}"},
            {"γ", "the change of the Lagrangian's gradient along it"},
            {"θ", "the share of that change which Powell's damping keeps"}};
}

} // namespace innerpath::bfgs_shift
