// Tits, Wächter, Bakhtiari, Urban and Lawrence, A primal-dual interior-point method for nonlinear programming with
// strong global and local convergence properties (2003). Step and equation numbers follow Algorithm A of the report
// version. One vector z holds the paper's y and z, and ẑ is its z + Δz.

#include "core/methods/common/one_sided_solver.h"
#include "core/methods/common/secant.h"
#include "core/methods/registry.h"

#include <numeric>

namespace innerpath::mayne_polak {
namespace {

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

std::vector<StepSpec> steps() {
    return withInteriorStartSteps({
        {"hessian",
         "Curvature",
         "addition",
         {"ℓ = λ_{\\min}(H + ∑ω_j∇c_j∇c_j^{T}) = $least_eigenvalue$", "W = H + hI,\\quad h = $shift$"}},
        {"newton", "Plain direction", "Step 1i", {"(Δx^0, z^0) = K(-∇f_ρ, 0)", "Δx^0 = $dx0$", "z^0 = $z_hat$"}},
        {"penalty", "Penalty parameter", "Step 3ii", {"ρ ← δρ\\text{ if every condition holds}", "ρ = $rho$"}},
        {"tilt",
         "Tilted direction",
         "Steps 1ii–iv",
         {"φ = \\min\\left(1, \\frac{(1 - θ)·$descent$}{$tilt_cost$}\\right) = $phi$",
          "(Δx, z) = K(-∇f_ρ, φ‖Δx^0‖^{ν})", "Δx = $dx$"}},
        {"correct",
         "Correction",
         "Steps 1v–vi, (41)–(43)",
         {"I = $near$,\\quad J = $leaving$", "c_j(x + Δx) + ∇c_j^{T}Δx' = ψ = $psi$\\text{ on }I",
          "Δx' = $correction$"}},
        {"arc-search",
         "Arc search",
         "Step 2",
         {"y = x + αΔx + α^2Δx'", "f_ρ(y) ≤ f_ρ(x) + ξα∇f_ρ^{T}Δx",
          "f_ρ($alpha$) = $trial_merit$,\\quad \\text{bound } $armijo_bound$"}},
        {"leash", "Leash", "addition", {"∑_E c_j(y) = $equality_sum$,\\quad 100v_0 = $leash_length$"}},
        {"update", "Update", "Step 3i", {"x ← y = $next$", "z_j ← \\min(w_{\\max}, \\max(z_j, $least_weight$))"}},
    });
}

class MaynePolakSolver final : public OneSidedSolver {
public:
    explicit MaynePolakSolver(SolveContext& context)
        : OneSidedSolver(context), m_bfgs(Matrix::Identity(m_problem.variableCount(), m_problem.variableCount())) {
        m_arc.rows.resize(m_problem.constraints.size());
        std::iota(m_arc.rows.begin(), m_arc.rows.end(), Index{0});
    }

    void configure(const Configuration& configuration) override { m_settings = configuration.settings<Settings>(); }

private:
    [[nodiscard]] const OneSidedSettings& shared() const override { return m_settings; }

    Outcome step() override {
        for (;;) {
            if (Outcome stop = findDirection()) {
                return stop;
            }
            correct();
            beginSearch(m_arc);
            if (Outcome stop = searchArc(m_arc, 0)) {
                return stop;
            }
            if (!hasRunAway()) {
                break;
            }
            Outcome stop = raise();
            recordLeash(true);
            if (stop) {
                return stop;
            }
        }
        update();
        if (Outcome stop = m_settings.rhoRule == RhoRule::Four && !m_problem.equalities.empty() ? raiseAfterStep()
                                                                                                : std::nullopt) {
            return stop;
        }
        move();
        return std::nullopt;
    }

    Outcome findDirection() {
        if (!chooseHessian()) {
            return Stop{Status::EvaluationError};
        }
        do { // a raise of ρ repeats the solve with the same W
            if (Outcome stop = newton()) {
                return stop;
            }
        } while (m_settings.rhoRule == RhoRule::Three && !m_problem.equalities.empty() && raisesBeforeStep());
        return tilt();
    }

    bool chooseHessian() {
        if (m_settings.hessian == Hessian::Bfgs) {
            m_hessian = m_bfgs;
            return true;
        }
        if (!m_context.evaluator().hessian(m_point.x, asLambda(m_weights), m_hessian)) {
            return false;
        }
        const auto [eigenvalue, shift] = curvatureShift(m_hessian, m_arc.rows, 1e-5);
        if (Phase* phase = m_context.record("hessian")) {
            phase->number("least_eigenvalue", "ℓ", eigenvalue)
                .number("shift", "h", shift)
                .matrix("hessian_matrix", "H", m_hessian)
                .flag(Event::HessianModified, shift > 0.0)
                .say(shift > 0.0 ? "With the walls' own stiffness the least curvature is only $least_eigenvalue$, so h "
                                   "= $shift$ is added."
                                 : "With the walls' own stiffness the least curvature is $least_eigenvalue$, so the "
                                   "Hessian is used as it is.");
        }
        m_hessian.diagonal().array() += shift;
        return true;
    }

    /// Step 1i.
    Outcome newton() {
        if (m_rho > 1e20) {
            return collapse("ρ has grown past 1e20");
        }
        factor(m_hessian, m_arc.rows);
        m_plain = m_system.solve(-penalisedGradient(), Vector::Zero(m_walls.size()));
        if (!m_plain.isFinite()) {
            m_context.assess(m_point, Vector(m_context.multipliers()));
            return collapse("the direction is not finite");
        }
        Outcome stop = stopTests(m_plain.multipliers);
        if (Phase* phase = m_context.record("newton")) {
            phase->inX("dx0", "Δx⁰", m_plain.step)
                .perConstraint("z_hat", "ẑ⁰", m_plain.multipliers)
                .matrix("w", "W", m_hessian)
                .number("kkt_error", "KKT error", m_context.typedOptimality().kktError)
                .arrow("plain direction", m_point.x, m_plain.step, Arrow::Role::First)
                .say(m_context.optimality().isOptimal
                         ? "With the multipliers of this direction the KKT error is $kkt_error$: the run ends here."
                         : "The plain Newton direction heads straight for the walls. Its multipliers leave a KKT error "
                           "of $kkt_error$.");
        }
        return stop;
    }

    Outcome raise() {
        if (m_settings.carries) {
            m_weights += (m_settings.rhoGrowth - 1.0) * m_rho * m_isEquality;
        }
        return raiseRho();
    }

    bool raisesBeforeStep() {
        const double length = m_plain.step.norm();
        const double leastOnEqualities = m_plain.multipliers(m_problem.equalities).minCoeff();
        const double least = m_plain.multipliers.minCoeff();
        const bool raises =
            length <= m_settings.gamma3 && leastOnEqualities < m_settings.gamma1 && least >= -m_settings.gamma2;
        if (raises) {
            raise(); // the next solve notices a ρ that has grown too large
        }
        if (Phase* phase = m_context.record("penalty")) {
            phase->check("‖Δx⁰‖", length, "≤", "γ₃", m_settings.gamma3)
                .check("min_E ẑ⁰", leastOnEqualities, "<", "γ₁", m_settings.gamma1)
                .check("min ẑ⁰", least, "≥", "−γ₂", -m_settings.gamma2)
                .say(penaltySentence(raises));
        }
        return raises;
    }

    /// Step 3ii, with c from before the move.
    Outcome raiseAfterStep() {
        const Vector& estimate = m_arc.multipliers;
        const double leastOnEqualities = estimate(m_problem.equalities).minCoeff();
        const double leastOnInequalities =
            m_problem.inequalities.empty() ? infinity : estimate(m_problem.inequalities).minCoeff();
        const double scaledLength = m_rho * m_plain.step.norm();
        double unmet = 0.0; // the largest ρcⱼ among the equalities with ẑⱼ ≥ ρ
        for (const Index j : m_problem.equalities) {
            unmet = estimate[j] < m_rho ? unmet : std::max(unmet, m_rho * m_walls[j]);
        }
        const bool raises = leastOnEqualities < m_settings.gamma1 && scaledLength < m_settings.gamma3 &&
                            leastOnInequalities >= -m_settings.gamma2 && unmet < m_settings.gamma4;
        Outcome stop = raises ? raise() : std::nullopt;
        if (Phase* phase = m_context.record("penalty")) {
            phase->check("min_E ẑ", leastOnEqualities, "<", "γ₁", m_settings.gamma1)
                .check("ρ‖Δx⁰‖", scaledLength, "<", "γ₃", m_settings.gamma3)
                .check("min_I ẑ", leastOnInequalities, "≥", "−γ₂", -m_settings.gamma2)
                .check("ρc where ẑ ≥ ρ", unmet, "<", "γ₄", m_settings.gamma4)
                .say(penaltySentence(raises));
        }
        return stop;
    }

    static const char* penaltySentence(bool raises) {
        return raises ? "ρ rises from $old_rho$ to $rho$: the step is short, yet an equality's wall is hardly being "
                        "pushed against."
                      : "ρ stays at $rho$: not all the conditions for raising it hold.";
    }

    /// Steps 1ii–iv. The cost b equals the paper's ∇f_ρᵀ(Δx¹ − Δx⁰).
    Outcome tilt() {
        const Vector gradient = penalisedGradient();
        const double descent = std::abs(std::min(gradient.dot(m_plain.step), 0.0));
        const double push = std::pow(m_plain.step.norm(), m_settings.nu);
        const double cost = push * m_plain.multipliers.sum();
        const double phi = cost <= (1.0 - m_settings.theta) * descent ? 1.0 : (1.0 - m_settings.theta) * descent / cost;
        const PrimalDual tilted = m_system.solve(-gradient, roundingFloor().cwiseMax(phi * push));
        if (!tilted.isFinite()) {
            return collapse("the direction is not finite");
        }
        m_arc.direction = tilted.step;
        m_arc.multipliers = tilted.multipliers;
        if (Phase* phase = m_context.record("tilt")) {
            phase->number("phi", "φ", phi)
                .number("descent", "a", descent)
                .inX("dx", "Δx", tilted.step)
                .perConstraint("z_hat", "ẑ", tilted.multipliers)
                .arrow("tilted direction", m_point.x, tilted.step, Arrow::Role::Second)
                .say(phi < 1.0 ? "The direction is tilted away from the walls, but only by φ = $phi$: more would cost "
                                 "too much of its descent."
                               : "The direction is tilted away from the walls in full, φ = 1, and keeps enough of its "
                                 "descent.");
            if (cost > 0.0) {
                phase->number("tilt_cost", "b", cost);
            }
        }
        return std::nullopt;
    }

    /// Steps 1v–vi.
    void correct() {
        const Vector& estimate = m_arc.multipliers;
        IndexList near;
        m_arc.leaving.clear();
        double change = 0.0;
        for (Index j = 0; j < m_walls.size(); ++j) {
            if (m_walls[j] <= estimate[j]) {
                near.push_back(j);
                change = std::max(change, std::abs((estimate[j] - m_weights[j]) / estimate[j]));
            } else if (estimate[j] <= -m_walls[j]) {
                m_arc.leaving.push_back(j);
            }
        }
        const double length = m_arc.direction.norm();
        const double target =
            std::max(std::pow(length, m_settings.tau), length * length * std::pow(change, m_settings.kappa)); // ψ (43)
        const char* sentence = "No wall is near, so the search follows a straight line.";
        m_arc.correction.setZero(m_point.x.size());
        if (!m_arc.leaving.empty()) {
            sentence =
                "There is no correction: the multiplier of $leaving$ is negative, so the step should leave that wall.";
        } else if (!near.empty()) {
            const Vector correction = solveCorrection(near, target);
            const bool isUsable = correction.norm() <= length;
            m_arc.correction = isUsable ? correction : m_arc.correction;
            sentence = isUsable
                           ? "A correction bends the step into an arc that follows the curved wall of $near$."
                           : "The correction for $near$ does not exist or is longer than the step, so it is dropped.";
        }
        if (Phase* phase = m_context.record("correct")) {
            phase->constraints("near", "I", near)
                .constraints("leaving", "J", m_arc.leaving)
                .number("psi", "ψ", target)
                .inX("correction", "Δx̃", m_arc.correction)
                .arrow("correction", m_point.x + m_arc.direction, m_arc.correction, Arrow::Role::Correction)
                .say(sentence);
        }
    }

    /// (41)–(42); NaN where there is no solution.
    Vector solveCorrection(const IndexList& near, double target) {
        const Index size = m_point.x.size();
        m_trial.x = m_point.x + m_arc.direction;
        m_context.evaluator().values(m_trial);
        const Matrix normals = m_normals(near, Eigen::all);
        const Vector wanted = Vector(roundingFloor().cwiseMax(target) - m_signs.cwiseProduct(m_trial.c))(near);
        const Matrix unitNormals = normals.rowwise().norm().cwiseInverse().asDiagonal() * normals;
        if (std::ssize(near) > size || !wanted.allFinite() ||
            !(singularValueDecomposition(unitNormals, RightVectors::Thin).values.array() > 1e-8).all()) {
            return Vector::Constant(size, notANumber);
        }
        m_correctionSystem.factor(m_hessian, normals, Vector::Zero(normals.rows()));
        return m_correctionSystem.solve(Vector::Zero(size), wanted).step;
    }

    /// Step 3i.
    void update() {
        const double length = m_arc.direction.norm();
        const double least = std::max(m_settings.hasSmallFloor ? std::min(1e-4, length * length) : length, 1e-30);
        m_weights = m_arc.multipliers.cwiseMax(least).cwiseMin(m_settings.weightCap);
        const IndexList& reset = m_settings.resetsOwn || m_arc.leaving.empty() ? m_arc.leaving : m_arc.rows;
        m_weights(reset).setConstant(m_settings.firstWeight);
        SecantResult secant = SecantResult::Updated;
        if (m_context.evaluator().derivatives(m_trial) && m_settings.hessian == Hessian::Bfgs) {
            secant = updateDampedBfgs(m_bfgs, m_trial.x - m_point.x,
                                      lagrangianGradientChange(m_point, m_trial, asLambda(m_weights)), 0.0);
        }
        m_context.reportStepLength(m_alpha);
        if (Phase* phase = m_context.record("update")) {
            phase->inX("next", "new x", m_trial.x)
                .perConstraint("z", "z", m_weights)
                .constraints("reset", "reset to z₀", reset)
                .number("least_weight", "least z", least)
                .flag(Event::HessianModified, secant != SecantResult::Updated)
                .say(reset.empty() ? "The iterate moves to $next$, and takes the new multipliers."
                                   : "The iterate moves to $next$. A multiplier had the wrong sign, so that of $reset$ "
                                     "starts again.");
        }
    }

    Settings m_settings{};
    Matrix m_bfgs;
    Matrix m_hessian; ///< W
    PrimalDual m_plain;
    Arc m_arc;
    KktSystem m_correctionSystem;
};

} // namespace
} // namespace innerpath::mayne_polak

innerpath::Method innerpath::maynePolakMethod() {
    using mayne_polak::Settings;
    return {
        .name = "mayne-polak",
        .summary =
            "Keeps every iterate strictly feasible. Each equality is approached from one side, under an exact penalty, "
            "along arcs that follow the curved walls.",
        .source = "Tits, Wächter, Bakhtiari, Urban and Lawrence, A primal-dual interior-point method for nonlinear "
                  "programming "
                  "with strong global and local convergence properties (2003)",
        .options = ownMethodOptions<Settings>(),
        .steps = withUnitsStep(mayne_polak::steps()),
        .createSolver = makeSolver<mayne_polak::MaynePolakSolver>,
        .conflict = [](const Configuration& configuration) -> std::string_view {
            const Settings settings = configuration.settings<Settings>();
            return settings.firstWeight < settings.weightCap ? "" : "z0 must be below w_max";
        }};
}
