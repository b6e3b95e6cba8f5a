#pragma once

#include "core/problem/problem.h"
#include "core/proof/interval_evaluator.h"

namespace innerpath {

/// Of a KKT point, for the objective that is minimised. Minima and maxima are strict and local.
enum class PointKind : std::uint8_t { Undecided, Minimum, Maximum, Saddle };

[[nodiscard]] constexpr bool isNoMinimum(PointKind kind) {
    return kind == PointKind::Maximum || kind == PointKind::Saddle;
}

/// "minimum", "maximum", "saddle" or "undecided", for the user's objective.
[[nodiscard]] std::string_view kindName(const Problem& problem, PointKind kind);

/// A box that holds exactly one solution of the KKT equations for some active constraints.
struct KktBox {
    Enclosures x;
    Enclosures multipliers; ///< exactly 0 for an inactive constraint
    Enclosure objective;    ///< with the user's sign
    /// What the point is if no constraint is in doubt.
    PointKind kind = PointKind::Undecided;
    /// Active inequalities whose multiplier is not shown to be above 0, and other constraints that are not shown to be.
    IndexList inDoubt = {};
    bool isRefuted = false;      ///< one of them is shown to be below 0
    bool mayBeUndefined = false; ///< one of them is not shown to have a value
};

/// With z = (x, λ) and the active constraints c, a KKT point is a zero of F(z) = (∇f − Jᵀλ, −c). Its Jacobian is the
/// symmetric KKT matrix [∇²L −Jᵀ; −J 0]. All that it is given must outlive it.
class KktEquations {
public:
    KktEquations(const Problem& problem, IntervalEvaluator& evaluator, const IndexList& active);

    /// False unless the objective and the active constraints are smooth there.
    bool moveTo(const Enclosures& z);
    /// Krawczyk's operator: a box that holds all the zeros in z. Nothing where F is not smooth, or F′ is singular.
    [[nodiscard]] std::optional<Enclosures> contract(const Enclosures& z);
    /// The only zero in a box that contains z, if that can be shown.
    [[nodiscard]] std::optional<KktBox> isolateZero(Enclosures z);

private:
    [[nodiscard]] Enclosures negatedResidual();
    [[nodiscard]] EnclosureMatrix kktMatrix();
    [[nodiscard]] KktBox describe(const Enclosures& z);

    const Problem& m_problem;
    IntervalEvaluator& m_evaluator;
    const IndexList& m_active;
    Index m_count;        ///< of the variables
    Index m_size;         ///< of z
    Enclosures m_weights; ///< of the functions in L, where the evaluator is
};

} // namespace innerpath
