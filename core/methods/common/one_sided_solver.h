#pragma once

#include "core/methods/common/interior_start.h"
#include "core/methods/common/kkt_system.h"
#include "core/methods/common/line_search.h"
#include "core/methods/common/stop_tests.h"

namespace innerpath {

/// The options that both one-sided methods have, under their own keys.
struct OneSidedSettings {
    double rho0, rhoGrowth, firstWeight, margin;
    double armijoSlope, backtracking;
    bool bends, hasLeash, guards;

    void declareAdditions(OptionBinder& option);
};

/// What `mayne-polak` and `qp-free` share. Each equality gets the sign that makes it positive at the start, and then
///     (P_ρ)   minimise f_ρ = f + ρ Σ_E cⱼ   subject to cⱼ ≥ 0 for all j
/// is solved with every cⱼ > 0, so that each constraint is a wall.
class OneSidedSolver : public Solver {
public:
    explicit OneSidedSolver(SolveContext& context);

    Outcome start(const Vector& x) final;
    Outcome iterate() final;
    [[nodiscard]] const Point& point() const final { return m_point; }
    [[nodiscard]] MethodState state() const final;
    [[nodiscard]] Penalties penalties() const final { return {notANumber, m_rho}; }
    [[nodiscard]] MeritModel merit() const final;
    [[nodiscard]] ViolationNorm violationNorm() const final {
        return {ViolationNorm::Kind::One, ViolationNorm::Kept::Inequalities};
    }
    std::optional<std::string> apply(const StateChange& change, const Point& moved) final;

protected:
    /// y(α) = x + α·direction + α²·correction, and what decides along it.
    struct Arc {
        Vector direction;
        Vector correction;
        Vector multipliers; ///< of the direction, 0 outside the rows
        IndexList rows;     ///< the constraints in the linear system
        IndexList leaving;  ///< J: these must not fall
    };

    /// One iteration from a point inside all walls.
    virtual Outcome step() = 0;
    [[nodiscard]] virtual const OneSidedSettings& shared() const = 0;

    /// Our multipliers λⱼ = sⱼ(zⱼ − ρeⱼ) for those of (P_ρ).
    [[nodiscard]] Vector asLambda(const Vector& multipliers) const;
    [[nodiscard]] Vector penalisedGradient() const;
    /// floorⱼ: the distance from a wall that rounding can resolve; 0 without `guard`.
    [[nodiscard]] Vector roundingFloor() const;
    /// The least eigenvalue ℓ of H + Σ ωⱼ∇cⱼ∇cⱼᵀ over the rows, and the shift h that makes it at least `least`.
    [[nodiscard]] std::pair<double, double> curvatureShift(const Matrix& hessian, const IndexList& rows,
                                                           double least) const;
    /// Factors K for the rows, with diag(cⱼ/zⱼ).
    void factor(const Matrix& hessian, const IndexList& rows);

    void describeCurvature(Phase& phase, const Matrix& hessian, double eigenvalue, double shift) const;
    /// After the stop tests: what went into the plain direction, and what they found.
    void describeSystem(Phase& phase, const IndexList& rows) const;
    /// The phase `penalty`, after ρ has been raised if all the conditions hold.
    void recordPenalty(std::span<const Check> conditions);

    /// Reports the multipliers of the Newton step, 0 outside its rows, and runs the stop tests.
    Outcome stopTests(const Vector& multipliers);
    [[nodiscard]] Stop collapse(const char* reason) const;
    /// ρ ← growth·ρ.
    Outcome raiseRho();

    void beginSearch(const Arc& arc);
    /// Tests m_trial.x, which lies at alpha on the given curve of the log.
    bool passes(const Arc& arc, double alpha, std::size_t curve);
    /// Backtracks along the arc, which is the given curve of the log, and records the phase `arc-search`.
    Outcome searchArc(const Arc& arc, std::size_t curve);
    /// With `leash`: whether m_trial has run away from the equalities. Records the phase unless it has.
    bool hasRunAway();
    void recordLeash();
    /// x ← m_trial.x.
    void move();

    SolveContext& m_context;
    const Problem& m_problem;
    Point m_point;
    Point m_trial;
    Vector m_signs;      ///< s
    Vector m_isEquality; ///< e
    Vector m_walls;      ///< the signed c
    Matrix m_normals;    ///< B, its Jacobian
    Vector m_weights;    ///< z
    double m_rho = notANumber;
    double m_alpha = notANumber;
    double m_slope = 0.0; ///< of f_ρ along the direction
    KktSystem m_system;
    SearchLog m_log;

private:
    void chooseSides();
    [[nodiscard]] Check testLeash() const;
    [[nodiscard]] double penalised(const Point& point) const;
    [[nodiscard]] double equalitySum(const Point& point) const {
        return m_isEquality.dot(m_signs.cwiseProduct(point.c));
    }
    std::size_t bend(const Arc& arc, std::size_t curve);

    InteriorStart m_interiorStart;
    DriftWatch m_drift;
    bool m_hasSides = false;
    double m_firstViolation = 0.0; ///< v₀
    double m_slack = 0.0;
    int m_tinyMoves = 0;
};

/// A method's own symbols, and those of the steps that both have.
[[nodiscard]] std::vector<Symbol> withOneSidedSymbols(std::vector<Symbol> own);

} // namespace innerpath
