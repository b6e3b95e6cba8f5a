#pragma once

#include "core/run/solver.h"

// Finds a start for the feasible-iterate methods: strictly inside the inequalities, and off every equality.
namespace innerpath::one_sided {

struct InteriorStart {
    Vector weights; ///< w, per inequality
    double firstMargin = 0.0;
    double margin = 0.0; ///< m
    int passes = 0;
    bool isInPhaseOne = false;
    bool hasNudged = false;

    InteriorStart() = default;
    InteriorStart(const Problem& problem, const Point& point, double wantedMargin);

    /// Whether phase I has passes left, and a margin that is not lost in rounding.
    [[nodiscard]] bool canGoOn() const;
    /// After a pass has moved the point.
    void arriveAt(const Problem& problem, const Point& point);
    /// ‖r(x)‖ of the present pass during phase I, and the objective after it.
    [[nodiscard]] MeritModel merit(const Problem& problem) const;
};

[[nodiscard]] IndexList notStrictlyMet(const Problem& problem, const Point& point);
[[nodiscard]] bool areInequalitiesDefined(const Problem& problem, const Point& point);

struct PhaseOnePass {
    Vector shortfall; ///< r
    Matrix normals;   ///< N
    Vector step;      ///< p
    std::optional<Point> next;
    std::optional<double> fraction; ///< of p, unless the move was along an axis
};
/// A Gauss–Newton step on  rⱼ = min(cⱼ/wⱼ − m, 0),  halved until ‖r‖ falls. Where it vanishes, each axis is tried.
[[nodiscard]] PhaseOnePass takePhaseOnePass(SolveContext& context, const InteriorStart& start, const Point& point);

/// The equalities that show no side at the point.
[[nodiscard]] IndexList touchingEqualities(const Problem& problem, const Point& point);

struct Nudge {
    double length; ///< h
    Point next;
};
/// x + hu for the first h of ±m₀, ±m₀/2, … that leaves every equality and keeps the inequalities.
[[nodiscard]] std::optional<Nudge> findNudge(SolveContext& context, const InteriorStart& start, const Point& point);

} // namespace innerpath::one_sided
