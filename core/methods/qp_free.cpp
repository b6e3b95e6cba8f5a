// Jian, Zeng, Ma and Zhu, Primal-dual interior point QP-free algorithm for nonlinear constrained optimization (2017),
// Algorithm A. Its displayed equations and parameter values were not available to us: those marked "rebuilt" agree with
// the paper's lemmas, but have not been compared with the printed formulas. The paper's gⱼ is our −cⱼ.

#include "core/methods/common/one_sided_solver.h"
#include "core/methods/qp_free_declaration.h"
#include "core/methods/registry.h"

namespace innerpath::qp_free {
namespace {

class QpFreeSolver final : public OneSidedSolver {
public:
    using OneSidedSolver::OneSidedSolver;

    void configure(const Configuration& configuration) override { m_settings = configuration.settings<Settings>(); }

private:
    [[nodiscard]] const OneSidedSettings& shared() const override { return m_settings; }

    Outcome step() override {
        if (m_estimate.size() != m_weights.size()) {
            m_estimate = m_weights;
        }
        for (;;) {
            if (Outcome stop = findDirection()) {
                return stop;
            }
            if (!takesUnitStep()) {
                if (Outcome stop = searchArc(m_arc, correct())) {
                    return stop;
                }
            }
            if (!hasRunAway()) {
                break;
            }
            Outcome stop = raiseRho();
            recordLeash();
            if (stop) {
                return stop;
            }
        }
        update();
        return std::nullopt;
    }

    Outcome findDirection() {
        chooseWorkingSet();
        if (!chooseHessian()) {
            return Stop{Status::EvaluationError};
        }
        factor(m_hessian, m_arc.rows); // the one matrix of this iteration
        do {
            if (Outcome stop = newton()) {
                return stop;
            }
        } while (!m_problem.equalities.empty() && raisesPenalty());
        return tilt();
    }

    /// A vector over the working set, with zeros for the other constraints.
    [[nodiscard]] Vector spreadOut(const Vector& onRows) const {
        Vector all = Vector::Zero(m_walls.size());
        all(m_arc.rows) = onRows;
        return all;
    }

    /// Step 1; (3)–(4) rebuilt.
    void chooseWorkingSet() {
        Vector complementarity = m_walls.cwiseMin(m_estimate);
        complementarity(m_problem.equalities) = m_walls(m_problem.equalities);
        const double residual =
            std::hypot((m_point.gradient - m_normals.transpose() * m_estimate).norm(), complementarity.norm());
        const double radius = std::pow(residual, m_settings.radiusPower);
        m_arc.rows.clear();
        for (Index j = 0; j < m_walls.size(); ++j) {
            if (m_problem.constraints[j].isEquality || m_walls[j] <= radius) {
                m_arc.rows.push_back(j);
            }
        }
        if (Phase* phase = m_context.record("working-set")) {
            phase->number("radius", "δ", radius)
                .number("residual", "‖Φ‖", residual)
                .perConstraint("walls", "c", m_walls)
                .perConstraint("estimate", "λ^e", m_estimate)
                .constraints("working", "I", m_arc.rows)
                .say("Only the equalities and the walls within δ = $radius$ enter the linear system: $working$.");
            for (const Index j : m_problem.inequalities) {
                phase->levels.push_back(
                    {m_walls[j] <= radius ? "band: in the working set" : "band: not in the working set", j, radius,
                     true});
            }
        }
    }

    /// Step 2; the cases (52)–(55) rebuilt. The identity as the first matrix is inferred from the paper's Table 3.
    bool chooseHessian() {
        const Index size = m_point.x.size();
        std::pair<double, double> curvature = {notANumber, infinity};
        if (m_hasStepped && m_rho <= m_settings.weightCap) {
            if (!m_context.evaluator().hessian(m_point.x, asLambda(spreadOut(m_weights(m_arc.rows))), m_hessian)) {
                return false;
            }
            curvature = curvatureShift(m_hessian, m_arc.rows, m_settings.leastWeight);
        }
        const auto [eigenvalue, shift] = curvature;
        const bool usesIdentity = shift > m_settings.weightCap;
        const Matrix exact = m_context.isRecording() ? m_hessian : Matrix();
        m_hessian = usesIdentity ? Matrix(Matrix::Identity(size, size))
                                 : Matrix(m_hessian + shift * Matrix::Identity(size, size));
        if (Phase* phase = m_context.record("hessian")) {
            phase->matrix("hessian_matrix", "H", m_hessian).flag(Event::HessianModified, shift > 0.0);
            if (usesIdentity) {
                phase->number("identity", "H over the identity", 1.0)
                    .say(m_hasStepped
                             ? "ρ or the shift is too large to trust, so the identity stands in for the Hessian."
                             : "The first step uses the identity in place of the Hessian.");
            } else {
                describeCurvature(*phase, exact, eigenvalue, shift);
            }
        }
        return true;
    }

    /// Step 3(i).
    Outcome newton() {
        if (m_rho > 1e20) {
            return collapse("ρ has grown past 1e20");
        }
        m_plain = m_system.solve(-penalisedGradient(), Vector::Zero(std::ssize(m_arc.rows)));
        if (!m_plain.isFinite()) {
            m_context.reassess(m_point);
            return collapse("the direction is not finite");
        }
        const Vector multipliers = spreadOut(m_plain.multipliers);
        m_estimate = multipliers - m_rho * m_isEquality; // (5)
        Outcome stop = stopTests(multipliers);
        if (Phase* phase = m_context.record("newton")) {
            phase->inX("d_bar", "d̄", m_plain.step)
                .perConstraint("lambda_bar", "λ̄", multipliers)
                .smallMatrix("system_matrix", "H", m_hessian)
                .arrow("plain direction", m_point.x, m_plain.step, Arrow::Role::First);
            describeSystem(*phase, m_arc.rows);
        }
        return stop;
    }

    /// Step 3(ii).
    bool raisesPenalty() {
        const std::array conditions = {
            compare("‖d̄‖", m_plain.step.norm(), "≤", "γ₁", m_settings.gamma1),
            compare("min_I λ̄", m_plain.multipliers.minCoeff(), "≥", "−γ₂", -m_settings.gamma2),
            compare("min_E λ̄", spreadOut(m_plain.multipliers)(m_problem.equalities).minCoeff(), "≤", "γ₃",
                    m_settings.gamma3)};
        if (allHold(conditions)) {
            raiseRho(); // the next solve notices a ρ that has grown too large
        }
        recordPenalty(conditions);
        return allHold(conditions);
    }

    /// Steps 3(iii)–(iv); (13)–(16) rebuilt so that ∇f_ρᵀd ≤ θξₖ < 0, as the proof of Theorem 1 needs.
    Outcome tilt() {
        const IndexList& rows = m_arc.rows;
        const Vector gradient = penalisedGradient();
        const Vector fading = m_settings.pushFade * m_walls(rows);
        const Vector push =
            (fading.array() - (-m_plain.multipliers).array().max(0.0).pow(m_settings.pushPower)).min(0.0); // π (12)
        const Vector scaledPush = push.cwiseQuotient(m_weights(rows));
        const double gain = m_plain.multipliers.dot(scaledPush);                           // T
        const double reach = std::pow(m_plain.step.norm(), m_settings.nu) + push.norm();   // A
        const double descent = std::abs(std::min(gradient.dot(m_plain.step), 0.0) - gain); // |ξₖ| (13)
        const double cost = reach * m_plain.multipliers.sum() + gain;                      // b (14)
        const double phi = cost <= 0.0 ? 1.0 : std::min((1.0 - m_settings.theta) * descent / cost, 1.0);
        const Vector aim = Vector(roundingFloor()(rows)).cwiseMax(phi * reach) - (1.0 - phi) * scaledPush;
        const PrimalDual tilted = m_system.solve(-gradient, aim);
        if (!tilted.isFinite()) {
            return collapse("the direction is not finite");
        }
        m_arc.direction = tilted.step;
        m_arc.multipliers = spreadOut(tilted.multipliers);
        if (Phase* phase = m_context.record("tilt")) {
            IndexList pushed = rows;
            std::erase_if(pushed, [all = spreadOut(push)](Index j) { return all[j] == 0.0; });
            phase->number("phi", "φ", phi)
                .number("descent", "descent", descent)
                .number("gain", "gain", gain)
                .number("reach", "A", reach)
                .number("signed_cost", "cost", cost)
                .perConstraint("aim", "q", spreadOut(aim))
                .number("push", "‖π‖", push.norm())
                .constraints("pushed", "π < 0", pushed)
                .inX("d", "d", tilted.step)
                .perConstraint("lambda", "λ̂", m_arc.multipliers)
                .arrow("tilted direction", m_point.x, tilted.step, Arrow::Role::Second)
                .say(pushed.empty() ? (phi < 1.0 ? "The direction is tilted away from the walls by φ = $phi$, as far "
                                                   "as its descent allows."
                                                 : "The direction is tilted away from the walls in full, φ = 1.")
                                    : "The direction is tilted by φ = $phi$, and pushed off $pushed$, whose multiplier "
                                      "is negative.");
            if (rows.empty()) {
                phase->say("The working set is empty, so there is no wall to tilt away from.");
            }
            if (cost > 0.0) {
                phase->number("tilt_cost", "cost, being positive", cost);
            }
        }
        return std::nullopt;
    }

    /// Step 4, rebuilt from Remark 4.
    bool takesUnitStep() {
        m_arc.correction.setZero(m_point.x.size());
        beginSearch(m_arc);
        m_trial.x = m_point.x + m_arc.direction;
        const bool isAccepted = passes(m_arc, 1.0, 0);
        if (Phase* phase = m_log.record("unit-step")) {
            phase->number("slope", "slope", m_slope)
                .say(isAccepted ? "The unit step stays inside every wall, and its merit, $trial_merit$, passes, so no "
                                  "correction is needed."
                                : phase->sentence);
        }
        return isAccepted;
    }

    /// Step 5; (17)–(18) rebuilt. m_trial holds x + d. Returns the log's curve for the arc.
    std::size_t correct() {
        const IndexList& rows = m_arc.rows;
        const double length = m_arc.direction.norm();
        double change = 0.0;
        for (const Index j : rows) {
            change = m_arc.multipliers[j] == 0.0
                         ? change
                         : std::max(change, std::abs(1.0 - m_weights[j] / m_arc.multipliers[j]));
        }
        const double target =
            std::max(std::pow(length, m_settings.xi), length * length * std::pow(change, m_settings.sigma));
        const Vector wanted =
            (target * m_weights.cwiseInverse()).cwiseMax(roundingFloor()) - m_signs.cwiseProduct(m_trial.c);
        const Vector correction = m_system.solve(Vector::Zero(m_point.x.size()), wanted(rows)).step;
        const bool isUsable = !rows.empty() && correction.norm() <= length;
        if (isUsable) {
            m_arc.correction = correction;
        }
        if (Phase* phase = m_context.record("correct")) {
            phase->number("omega", "ω", target)
                .perConstraint("wanted", "b", spreadOut(wanted(rows)))
                .inX("correction", "d̃", m_arc.correction)
                .arrow("correction", m_point.x + m_arc.direction, m_arc.correction, Arrow::Role::Correction)
                .say(isUsable ? "The unit step failed, so a correction bends it into an arc that aims to stay off the "
                                "walls of the working set."
                              : "The unit step failed, and the working set gives no correction shorter than the step, "
                                "so the search follows a straight line.");
        }
        return isUsable ? m_log.addBentCurve("arc", 0, 1.0, correction) : 0;
    }

    /// Step 7, rebuilt; its limit is Theorem 2(ii).
    void update() {
        m_weights = m_arc.multipliers.cwiseMax(m_arc.direction.squaredNorm() + m_settings.leastWeight)
                        .cwiseMin(m_settings.weightCap);
        m_context.evaluator().derivatives(m_trial);
        m_hasStepped = true;
        m_context.reportStepLength(m_alpha);
        if (Phase* phase = m_context.record("update")) {
            phase->inX("next", "new x", m_trial.x)
                .perConstraint("z", "z", m_weights)
                .say("The iterate moves to $next$, and takes the new weights.");
        }
        move();
    }

    Settings m_settings{};
    Vector m_estimate; ///< λᵉ
    bool m_hasStepped = false;
    Matrix m_hessian;
    PrimalDual m_plain; ///< over the working set
    Arc m_arc;
};

} // namespace
} // namespace innerpath::qp_free

innerpath::Method innerpath::qpFreeMethod() {
    using qp_free::Settings;
    return {.name = "qp-free",
            .summary = "Strictly feasible iterates, with one matrix per iteration over a working set of nearby walls. "
                       "Parts of it are reconstructed: the paper's formulas were not all available.",
            .source = "Jian, Zeng, Ma and Zhu, Primal-dual interior point QP-free algorithm for nonlinear constrained "
                      "optimization (2017)",
            .options = ownMethodOptions<Settings>(),
            .steps = withUnitsStep(qp_free::steps()),
            .symbols = qp_free::symbols(),
            .createSolver = makeSolver<qp_free::QpFreeSolver>,
            .conflict = [](const Configuration& configuration) -> std::string_view {
                const Settings settings = configuration.settings<Settings>();
                const bool isOrdered =
                    settings.leastWeight < settings.weightCap &&
                    Interval{settings.leastWeight, settings.weightCap}.contains(settings.firstWeight);
                return isOrdered ? "" : "eps_lo must be below eps_hi, with z0 between them";
            }};
}
