#pragma once

#include "core/expression/graph.h"
#include "core/math/types.h"

namespace innerpath {

/// The part that one constraint plays in a merit function, through t(x) = base + scale·(c(x) − anchor).
struct MeritTerm {
    enum class InNorm : std::uint8_t { No, Whole, NegativePart };

    Index constraint = 0;
    double scale = 1.0;
    double anchor = 0.0;
    double base = 0.0;
    double linear = 0.0;  ///< adds linear·t
    double barrier = 0.0; ///< adds −barrier·ln t
    InNorm inNorm = InNorm::No;
    bool isWall = false; ///< the merit is undefined where t ≤ 0

    /// The value of c at which t = 0.
    [[nodiscard]] double wallLevel() const { return anchor - base / scale; }
    bool operator==(const MeritTerm&) const = default;
};

/// A merit function of x alone, as plain numbers, so that any view can draw it and blend two of them:
///     Φ(x) = objectiveWeight·f + constant + Σ terms + normWeight·√(fixedSquares + Σ t² over the terms in the norm)
struct MeritModel {
    std::string_view name = "objective";
    double objectiveWeight = 1.0;
    double constant = 0.0;
    double normWeight = 0.0;
    double fixedSquares = 0.0;
    std::vector<MeritTerm> terms;

    [[nodiscard]] double valueAt(double objective, const Vector& constraints) const;
    /// Adds Φ to a graph that holds f, then each c. The constant, which moves no contour, is included.
    [[nodiscard]] NodeId build(Graph& graph, std::span<const NodeId> functions) const;

    /// Part of the way to another model. The walls and the weights move separately, because walls follow the
    /// iterate and weights change between steps. Unlike models switch half way.
    [[nodiscard]] MeritModel blendedTowards(const MeritModel& other, double wallShare, double weightShare) const;
    bool operator==(const MeritModel&) const = default;
};

} // namespace innerpath
