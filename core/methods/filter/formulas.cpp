#include "core/methods/filter/formulas.h"

#include "core/methods/common/stop_tests.h"

namespace innerpath::filter {
namespace {

using Lines = std::vector<std::string_view>;

Lines operator+(Lines left, const Lines& right) {
    left.insert(left.end(), right.begin(), right.end());
    return left;
}

Lines barrierLines() {
    return {R"(‖∇L‖_∞ = $stationarity$,\quad w_d = $dual_scale$,\quad w_c = $product_scale$)",
            R"(E($old_mu$) = $error$,\quad \text{floor} = $least_mu$)",
            R"(\text{if }E(μ) ≤ κ_εμ: μ ← \max(\text{floor}, \min(κ_μμ, μ^{θ_μ})))",
            R"($?fast_decrease=on$\text{and again while that holds})",
            R"($?fast_decrease=off$\text{and in the first iteration, again while that holds})",
            "μ: $old_mu$ → $mu$"};
}

Lines inertiaLines() {
    return {"A = D∇c = $normals$",
            R"($?equations$K = \matrix{H & A_E^{T} ; A_E & -C} = $newton_matrix$)",
            "$!equations$K = H = $newton_matrix$",
            R"(\text{eigenvalues of }K\text{ by sign }(+, -, 0): \text{wanted }$wanted_inertia$)",
            R"(\text{with }δ_w = δ_c = 0: $inertia$)",
            R"($?equations$δ_c = 10^{-8}μ^{1/4}\text{ if that }K\text{ is singular})",
            R"(δ_w = $shift$,\quad δ_c = $equation_shift$)"};
}

Lines ceilingLines() {
    return {R"($?alpha_z$$!least_share$τ_k = \max(τ, 1 - μ) = 1 - $slack_share$)",
            R"(τ_k = 1 - $least_share$,\quad\text{its ceiling})"};
}

Lines testLines() {
    return {R"(\text{iterate: }θ_k = $start_violation$,\quad φ_k = $start_merit$)",
            R"(\text{trial: }θ = $trial_violation$,\quad φ = $trial_merit$)",
            R"(\text{slope} = ∇φ^{T}d = $slope$)",
            R"(\text{The filter must not forbid }(θ, φ).)",
            R"(\text{If }θ_k ≤ θ_{\min}\text{ and }α(-\text{slope})^{s_φ} > δθ_k^{s_θ}:)",
            R"(\quad φ ≤ φ_k + η_φα·\text{slope})",
            R"(\text{Else: }θ ≤ (1 - γ_θ)θ_k\quad\text{or}\quad φ ≤ φ_k - γ_φθ_k)",
            R"($!obj_max_inc=0$\quad\text{and }φ ≤ φ_k + 10^{$obj_max_inc$}\max(10, |φ_k|))"};
}

Lines searchLines() {
    return Lines{"x + $alpha$·d_x = $trial_x$"} + testLines() +
           Lines{R"(\text{a rejection halves }α,\quad\text{down to }α_{\min} = $least_alpha$)",
                 R"(α_{\min} = γ_α\min(γ_θ, γ_φθ_k/|\text{slope}|, δθ_k^{s_θ}/|\text{slope}|^{s_φ}))",
                 R"(\text{with the last two only for a negative slope, and the last only if }θ_k ≤ θ_{\min})"};
}

Lines correctionLines() {
    return Lines{R"(r^c ← αr^c + r(\text{the last trial}) = $corrected_residual$,\quad\text{from }r^c = r)",
                 R"(d^c = $corrected_step$\quad\text{is the Newton step with }r^c\text{ for }r)",
                 "x + $alpha$·d^c = $trial_x$"} +
           testLines() + Lines{R"(\text{These tests take the first trial's }α.)"};
}

Lines entryLines() {
    return {R"(\text{new corner: }((1 - γ_θ)θ_k, φ_k - γ_φθ_k) = $corner$)",
            R"(\text{for }i = $relaxed$,\quad s_i\text{ is nearly 0, so its boundary is moved out a little})"};
}

IterationSteps regularSteps() {
    return {
        {"barrier",
         "Barrier parameter",
         "A-3, (7)",
         Lines{"$?equations$r = Dc$[inequalities$ - s$]$ = $r$", R"($?inequalities$s = $positives$,\quad z = $z$)",
               R"($?inequalities$E(μ) = \max(‖∇L‖_∞/w_d, ‖r‖_∞, |s_iz_i - μ|/w_c))",
               R"($!inequalities$E(μ) = \max(‖∇L‖_∞/w_d, ‖r‖_∞))"} +
             barrierLines(),
         {{"L", "the Lagrangian of the scaled problem with its slacks, {d}_{f}·{f} − {u}ᵀ{r} − {z}ᵀ{s}"}}},
        {"inertia", "Inertia correction", "A-4, IC",
         Lines{
             "W = ∇^2(d_ff - u^{T}Dc) = $hessian_matrix$",
             R"($?inequalities$Σ = \text{diag}(z_i/s_i) = \text{diag}\,$sigma_diagonal$)",
             "$?bounds$H = W + δ_wI + A_B^{T}Σ_BA_B", "$!bounds$H = W + δ_wI", "$?equations$$!inequalities$C = δ_cI",
             R"($?equations$$?inequalities$C = \text{diag}(δ_c + 1/(Σ_i + δ_w)),\quad\text{or }δ_c\text{ on an equality})"} +
             inertiaLines()},
        {"newton",
         "Newton step",
         "A-4, (13)",
         {"$?equations$$?bounds$Hd_x - A_E^{T}(u + d_u) = -d_f∇f - A_B^{T}∇_sφ",
          "$?equations$$!bounds$Hd_x - A_E^{T}(u + d_u) = -d_f∇f", "$!equations$$?bounds$Hd_x = -d_f∇f - A_B^{T}∇_sφ",
          "$!equations$$!bounds$Hd_x = -d_f∇f",
          R"($?general$(Σ + δ_wI)d_s + u + d_u = -∇_sφ\quad\text{on the rows }$general$)",
          R"($?equations$A_Ed_x$[inequalities$ - d_s$]$ + δ_cd_u = -r\quad\text{on the rows }$equations$)",
          R"($?bounds$d_s = A_Bd_x\quad\text{on simple bounds})", "d_x = $dx$", "$?inequalities$d_s = $dv$",
          "$?equations$d_u = $du$", "$?inequalities$d_z = μ/s - z - Σd_s = $dz$"}},
        {"boundary", "Fraction to the boundary", "(15)",
         ceilingLines() + Lines{"$!inequalities$α = $alpha_max$",
                                R"($?inequalities$α = \min\left(1, \frac{τ_ks_i}{-(d_s)_i}\right) = $alpha_max$)",
                                R"(i = $limit$: s_i = $limit_value$,\quad (d_s)_i = $limit_change$)",
                                R"(α_z = \min\left(1, \frac{τ_kz_i}{-(d_z)_i}\right) = $alpha_z$)",
                                R"($?alpha_z$\text{over the inequalities with a positive denominator})"}},
        {"search", "Filter line search", "A-5", searchLines()},
        {"correction", "Second-order correction", "A-5.5", correctionLines()},
        {"update", "Update", "A-6, A-7",
         Lines{R"($?used_alpha_z$\text{After the correction:})",
               R"($?inequalities$d_s = $used_dv$,\quad d_z = $used_dz$,\quad α_z = $used_alpha_z$)",
               "$?equations$d_u = $used_du$", "x ← $next$", "$?inequalities$s ← s + αd_s = $positives$",
               "$?equations$u ← u + αd_u = $u$", "$?inequalities$z ← z + α_zd_z = $z$",
               R"($?inequalities$\text{with each }z_i\text{ held within a factor }10^{10}\text{ of }μ/s_i)"} +
             entryLines()}};
}

IterationSteps restoringSteps() {
    const std::vector<Symbol> own = {
        {"L", "the Lagrangian of the restoration problem"},
        {"r", "the residual of the restoration problem, {D}{c} − {s} − {p} + {n}"},
        {"θ", "the 1-norm of the restoration problem's residual: what {p} and {n} do not absorb"},
        {"φ", "the barrier objective of the restoration problem"},
        {"z", "the multipliers of {v} ≥ 0"}};
    return {
        {"restoration-barrier", "Restoration: barrier", "A-3, (7)",
         Lines{"r = Dc - s - p + n = $r$", R"(v = (s, p, n) = $positives$)", "z = $z$",
               R"(E(μ) = \max(‖∇L‖_∞/w_d, ‖r‖_∞, |v_jz_j - μ|/w_c))"} +
             barrierLines(),
         own},
        {"restoration-inertia", "Restoration: inertia", "A-4, IC",
         Lines{R"(W = \sqrt{μ}D_R^2 - ∇^2(u^{T}Dc) = $hessian_matrix$)",
               R"(Σ = \text{diag}(z_j/v_j) = \text{diag}\,$sigma_diagonal$)", "$?bounds$H = W + δ_wI + A_B^{T}Σ_BA_B",
               "$!bounds$H = W + δ_wI",
               R"(C = \text{diag}(δ_c + ∑1/(Σ_j + δ_w)),\quad\text{over that row's }s, p\text{ and }n)"} +
             inertiaLines(),
         own},
        {"restoration-newton",
         "Restoration: Newton step",
         "A-4, (30)",
         {R"(\text{Newton's step on }∇L = 0,\quad r = 0,\quad v_jz_j = μ)", "d_x = $dx$", "d_v = $dv$", "d_u = $du$",
          "d_z = μ/v - z - Σd_v = $dz$"},
         own},
        {"restoration-boundary", "Restoration: boundary", "(15)",
         ceilingLines() + Lines{R"(α = \min\left(1, \frac{τ_kv_j}{-(d_v)_j}\right) = $alpha_max$)",
                                R"(\text{set by }v_j = $limit_value$,\quad (d_v)_j = $limit_change$)",
                                R"(α_z = \min\left(1, \frac{τ_kz_j}{-(d_z)_j}\right) = $alpha_z$)",
                                R"(\text{over the entries with a positive denominator})"},
         own},
        {"restoration-search", "Restoration: line search", "A-5", searchLines(), own},
        {"restoration-correction", "Restoration: correction", "A-5.5", correctionLines(), own},
        {"restoration-update", "Restoration: update", "A-6, A-7",
         Lines{
             R"(\text{After the correction: }d_v = $used_dv$,\quad d_u = $used_du$,\quad d_z = $used_dz$,\quad α_z = $used_alpha_z$)",
             "x ← $next$", "v ← v + αd_v = $positives$", "u ← u + αd_u = $u$", "z ← z + α_zd_z = $z$",
             R"(\text{with each }z_j\text{ held within a factor }10^{10}\text{ of }μ/v_j)"} +
             entryLines(),
         own}};
}

} // namespace

const Steps& stepSpecs() {
    static const Steps specs{
        {"start",
         "Start",
         "A-1",
         {"x^0 = $x0$", "d_f = $objective_scale$", R"(D = \text{diag}\,$scales$)",
          R"($?inequalities$s_i = \max(D_ic_i, $bound_push$),\quad\text{or the distance to a simple bound})",
          R"($?inequalities$s = $positives$,\quad z = $z$)", "$?equations$u = $u$",
          R"($?equations$\text{which minimises }‖∇L‖,\quad\text{or is 0 if that fails or exceeds 1000})",
          R"(θ_{\max} = 10^4\max(1, θ) = $theta_max$)", R"(θ_{\min} = 10^{-4}\max(1, θ) = $theta_min$)"}},
        {"test", "Stop tests", "A-2",
         withAssessmentFormulas({R"(\text{in the restoration problem: }E(0) = $restoration_error$)"})},
        regularSteps(),
        {"restoration",
         "Begin restoration",
         "A-9, (30)",
         {R"(\min ρ∑(p_i + n_i) + ½\sqrt{μ}‖D_R(x - x_R)‖^2)",
          R"(\text{subject to }Dc - s - p + n = 0,\quad s, p, n ≥ 0)", R"(x_R = $reference$,\quad ρ = $elastic_cost$)",
          R"($?corner$μ ← \max(μ, ‖r‖_∞) = $mu$)", R"(p - n = Dc - s,\quad μ/p + μ/n = 2ρ)",
          R"(p = $excess$,\quad n = $shortfall$)",
          R"(z = μ/p\text{ and }μ/n\text{ for those}$?corner$,\quad\min(z, ρ)\text{ for }s)", entryLines().front()}},
        restoringSteps(),
        {"return",
         "Restoration: may it end?",
         "A-9",
         {R"(\text{In the regular problem: }θ = ‖Dc - s‖_1 = $regular_violation$)", "φ = $regular_objective$",
          R"(\text{It ends if})", R"(θ ≤ 0.9·θ_R = $return_violation$)", R"(‖r‖_∞ ≤ 0.9·‖r_R‖_∞ = $return_largest$)",
          R"(\text{and the regular filter does not forbid }(θ, φ).)",
          R"($?u$\text{Then }u ← 0,\quad μ: $old_mu$ → $mu$)",
          R"($?inequalities$z ← $z$,\quad\text{as if the phase had been one step of }s,\text{ or 1 if that exceeds 1000})"}}};
    return specs;
}

std::vector<StepSpec> steps() {
    const Steps& specs = stepSpecs();
    std::vector<StepSpec> all = {specs.start, specs.test};
    const auto add = [&all](const IterationSteps& own, StepSpec::Listed listed) {
        for (const StepSpec& step :
             {own.barrier, own.inertia, own.newton, own.boundary, own.search, own.correction, own.update}) {
            all.emplace_back(step).listed = listed;
        }
    };
    add(specs.regular, StepSpec::Listed::OutsideRestoration);
    all.push_back(specs.restoration);
    add(specs.restoring, StepSpec::Listed::InRestoration);
    all.emplace_back(specs.returning).listed = StepSpec::Listed::InRestoration;
    return withUnitsStep(all);
}

std::vector<Symbol> symbols() {
    return {{"s", "the slacks; 0 on equalities"},
            {"z", "the multipliers of {s} ≥ 0"},
            {"u", "the multipliers of {r} = 0; 0 on simple bounds"},
            {"d_u", "the Newton step of {u}"},
            {"r", "the residual of the scaled constraints with their slacks; 0 on simple bounds"},
            {"r^c", "the residual that a correction should remove"},
            {"θ", "the violation: the 1-norm of {r}"},
            {"θ_k", "the violation at the iterate"},
            {"r_R", "the residual where the restoration phase began"},
            {"θ_R", "the violation where the restoration phase began"},
            {"θ_{\\min}", "the violation up to which a step may have to pass the Armijo test"},
            {"θ_{\\max}", "the violation beyond which all is forbidden"},
            {"φ", "the barrier objective"},
            {"φ_k", "the barrier objective at the iterate"},
            {"∇_sφ", "the slope of the barrier objective in the slacks"},
            {"d_f", "the factor that scales the objective"},
            {"D", "the factors that scale the constraints"},
            {"E", "the error of the barrier problem"},
            {"w_d", "1, or a hundredth of the multipliers' mean size if that is more"},
            {"w_c", "1, or a hundredth of the mean of {z} if that is more"},
            {"W", "the Hessian of the Lagrangian"},
            {"Σ", "the curvature of the barrier: each multiplier over its slack"},
            {"Σ_B", "the curvature of the barrier on the simple bounds"},
            {"A", "the Jacobian of the scaled constraints"},
            {"A_E", "its rows of all constraints but the simple bounds"},
            {"A_B", "its rows of the simple bounds"},
            {"H", "the curvature of the model in {x}"},
            {"C", "how much each linearised constraint is relaxed"},
            {"K", "the matrix of the Newton system, with the slacks eliminated"},
            {"δ_w", "the shift that gives the model a minimum"},
            {"δ_c", "the shift for dependent constraints"},
            {"d", "the Newton step"},
            {"d_x", "the Newton step of {x}"},
            {"d_s", "the Newton step of the slacks"},
            {"d_v", "the Newton step of {v}"},
            {"d_z", "the Newton step of {z}"},
            {"d^c", "the corrected step of {x}"},
            {"τ_k", "the fraction of the way to a boundary that this step may go"},
            {"α_z", "the step length of {z}"},
            {"α_{\\min}", "the step length below which the line search gives up"},
            {"p", "by how much each constraint may exceed its slack"},
            {"n", "by how much each constraint may fall short of its slack"},
            {"v", "all that stays positive in a restoration phase: {s}, {p} and {n}"},
            {"ρ", "the cost of a unit of violation in the restoration phase"},
            {"x_R", "the point where the restoration phase began"},
            {"D_R", "per variable, 1 over its size where the restoration phase began, or 1 if that is less"}};
}

} // namespace innerpath::filter
