// Tits, Wächter, Bakhtiari, Urban and Lawrence, A primal-dual interior-point method for nonlinear programming with
// strong global and local convergence properties (2003). Step and equation numbers follow Algorithm A of the report
// version. One vector z holds the paper's y and z, and ẑ is its z + Δz.

#include "core/methods/common/one_sided_solver.h"
#include "core/methods/common/secant.h"
#include "core/methods/mayne_polak_declaration.h"
#include "core/methods/registry.h"

#include <numeric>

namespace innerpath::mayne_polak {
namespace {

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
            recordLeash();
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
            describeCurvature(phase->matrix("hessian_matrix", "Hessian", m_hessian), m_hessian, eigenvalue, shift);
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
            m_context.reassess(m_point);
            return collapse("the direction is not finite");
        }
        Outcome stop = stopTests(m_plain.multipliers);
        if (Phase* phase = m_context.record("newton")) {
            phase->inX("dx0", "Δx⁰", m_plain.step)
                .perConstraint("z_hat", "ẑ⁰", m_plain.multipliers)
                .matrix("w", "W", m_hessian)
                .arrow("plain direction", m_point.x, m_plain.step, Arrow::Role::First);
            describeSystem(*phase, m_arc.rows);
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
        const std::array conditions = {
            compare("‖Δx⁰‖", m_plain.step.norm(), "≤", "γ₃", m_settings.gamma3),
            compare("min_E ẑ⁰", m_plain.multipliers(m_problem.equalities).minCoeff(), "<", "γ₁", m_settings.gamma1),
            compare("min ẑ⁰", m_plain.multipliers.minCoeff(), "≥", "−γ₂", -m_settings.gamma2)};
        if (allHold(conditions)) {
            raise(); // the next solve notices a ρ that has grown too large
        }
        recordPenalty(conditions);
        return allHold(conditions);
    }

    /// Step 3ii, with c from before the move.
    Outcome raiseAfterStep() {
        const Vector& estimate = m_arc.multipliers;
        const double leastOnEqualities = estimate(m_problem.equalities).minCoeff();
        const double leastOnInequalities =
            m_problem.inequalities.empty() ? infinity : estimate(m_problem.inequalities).minCoeff();
        const double scaledLength = m_rho * m_plain.step.norm();
        double unmet = 0.0; // the largest ρcⱼ among the equalities with ẑⱼ ≥ ρ
        for (const Index j : m_problem.equalities) {
            unmet = estimate[j] < m_rho ? unmet : std::max(unmet, m_rho * m_walls[j]);
        }
        const std::array conditions = {
            compare("min_E ẑ", leastOnEqualities, "<", "γ₁", m_settings.gamma1),
            compare("ρ‖Δx⁰‖", scaledLength, "<", "γ₃", m_settings.gamma3),
            compare("min ẑ on inequalities", leastOnInequalities, "≥", "−γ₂", -m_settings.gamma2),
            compare("max_E ρc where ẑ ≥ ρ", unmet, "<", "γ₄", m_settings.gamma4)};
        Outcome stop = allHold(conditions) ? raise() : std::nullopt;
        recordPenalty(conditions);
        return stop;
    }

    /// Steps 1ii–iv. The cost b equals the paper's ∇f_ρᵀ(Δx¹ − Δx⁰).
    Outcome tilt() {
        const Vector gradient = penalisedGradient();
        const double descent = std::abs(std::min(gradient.dot(m_plain.step), 0.0));
        const double push = std::pow(m_plain.step.norm(), m_settings.nu);
        const double cost = push * m_plain.multipliers.sum();
        const double phi = cost <= (1.0 - m_settings.theta) * descent ? 1.0 : (1.0 - m_settings.theta) * descent / cost;
        const Vector aim = roundingFloor().cwiseMax(phi * push);
        const PrimalDual tilted = m_system.solve(-gradient, aim);
        if (!tilted.isFinite()) {
            return collapse("the direction is not finite");
        }
        m_arc.direction = tilted.step;
        m_arc.multipliers = tilted.multipliers;
        if (Phase* phase = m_context.record("tilt")) {
            phase->number("phi", "φ", phi)
                .number("descent", "descent", descent)
                .number("signed_cost", "cost", cost)
                .perConstraint("aim", "q", aim)
                .inX("dx", "Δx", tilted.step)
                .perConstraint("z_hat", "ẑ", tilted.multipliers)
                .arrow("tilted direction", m_point.x, tilted.step, Arrow::Role::Second)
                .say(phi < 1.0 ? "The direction is tilted away from the walls, but only by φ = $phi$: more would cost "
                                 "too much of its descent."
                               : "The direction is tilted away from the walls in full, φ = 1, and keeps enough of its "
                                 "descent.");
            if (m_walls.size() == 0) {
                phase->say("There is no wall to tilt away from, so the direction stays as it is.");
            }
            if (cost > 0.0) {
                phase->number("tilt_cost", "cost, being positive", cost);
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
        Vector wanted;
        m_arc.correction.setZero(m_point.x.size());
        if (!m_arc.leaving.empty()) {
            sentence =
                "There is no correction: the multiplier of $leaving$ is negative, so the step should leave that wall.";
        } else if (!near.empty()) {
            const Vector correction = solveCorrection(near, target, wanted);
            const bool isUsable = correction.norm() <= length;
            m_arc.correction = isUsable ? correction : m_arc.correction;
            sentence =
                isUsable
                    ? "A correction bends the step into an arc that aims to end ψ = $psi$ inside the wall of $near$."
                    : "The correction for $near$ does not exist or is longer than the step, so it is dropped.";
        }
        if (Phase* phase = m_context.record("correct")) {
            phase->constraints("near", "I", near)
                .constraints("leaving", "J", m_arc.leaving)
                .number("psi", "ψ", target)
                .inX("correction", "Δx̃", m_arc.correction)
                .arrow("correction", m_point.x + m_arc.direction, m_arc.correction, Arrow::Role::Correction)
                .say(sentence);
            if (!m_arc.correction.isZero(0.0)) {
                phase->vector("wanted", "wanted change", wanted);
            }
        }
    }

    /// (41)–(42); NaN where there is no solution. Sets the change that is wanted of each near wall.
    Vector solveCorrection(const IndexList& near, double target, Vector& wanted) {
        const Index size = m_point.x.size();
        m_trial.x = m_point.x + m_arc.direction;
        m_context.evaluator().values(m_trial);
        const Matrix normals = m_normals(near, Eigen::all);
        wanted = Vector(roundingFloor().cwiseMax(target) - m_signs.cwiseProduct(m_trial.c))(near);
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
                .say(reset.empty() ? "The iterate moves to $next$."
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
    return {.name = "mayne-polak",
            .summary = "Keeps every iterate strictly feasible. Each equality is approached from one side, under an "
                       "exact penalty, along arcs that follow the curved walls.",
            .source = "Tits, Wächter, Bakhtiari, Urban and Lawrence, A primal-dual interior-point method for nonlinear "
                      "programming with strong global and local convergence properties (2003)",
            .options = ownMethodOptions<Settings>(),
            .steps = withUnitsStep(mayne_polak::steps()),
            .symbols = mayne_polak::symbols(),
            .createSolver = makeSolver<mayne_polak::MaynePolakSolver>,
            .conflict = [](const Configuration& configuration) -> std::string_view {
                const Settings settings = configuration.settings<Settings>();
                return settings.firstWeight < settings.weightCap ? "" : "z0 must be below w_max";
            }};
}
