#pragma once

#include "core/methods/filter/newton.h"

// Step A-5: the line search.
namespace innerpath::filter {

/// An iterate's pair with the corner ((1 − γ_θ)θ, φ − γ_φθ) of (18) and (22). The corner allows for rounding in φ.
[[nodiscard]] FilterEntry entryAt(const Settings& settings, const Point& point, const BarrierSubproblem& subproblem,
                                  const Vector& v);

/// Whether the filter lets a pair pass, with the comparisons that show it does not.
[[nodiscard]] std::vector<Check> objectionsOf(const Filter& filter, const FilterPair& pair);

/// A direction, and a point on it.
struct Move {
    Direction direction;
    MaxStep maxStep;
    double alpha = 0.0;
    Point point; ///< with derivatives once it is accepted
    Vector v;
    bool isCorrected = false;
};

struct Correction {
    Vector residual; ///< r_soc of (27)
    Vector from;     ///< the trial that it corrects
    Vector to;
    Vector step; ///< dₓ of (26)
};

struct Search {
    SearchLog log;
    FilterEntry iterate;
    double slope = 0.0;
    double minAlpha = 0.0;               ///< α_min of (23)
    std::vector<Correction> corrections; ///< their trials follow the first one
    std::optional<Move> accepted;
    bool isTiny = false;                    ///< the step was too small to be tested
    std::array<Check, 2> sparesFilter = {}; ///< (19) and (20) of the accepted trial
    bool addsEntry = false;                 ///< A-7: the accepted trial does not meet both (19) and (20)
};
/// Halves α until a trial passes or α < α_min. A first trial that does not lower θ is corrected before that.
[[nodiscard]] Search searchLine(const Setup& setup, const Point& point, const BarrierSubproblem& subproblem,
                                const NewtonSystem& system, const Direction& direction, const MaxStep& maxStep);

} // namespace innerpath::filter
