#pragma once

#include "core/expression/scalar_tape.h"
#include "core/proof/enclosure_matrix.h"
#include "core/proof/interval_operations.h"

namespace innerpath {

/// Encloses the functions of a tape, and their derivatives, over a box. The tape must outlive it. In a problem's tape,
/// function 0 is the objective that is minimised, and function 1 + i is constraint i.
class IntervalEvaluator {
public:
    explicit IntervalEvaluator(const ScalarTape& tape);

    /// The operations in one pass over the functions.
    [[nodiscard]] Index size() const { return std::ssize(m_slots); }

    /// Only the box's first entries count, one per variable.
    void moveTo(const Enclosures& box);
    void moveTo(const Vector& point) { moveTo(pointBox(point)); }
    /// Cuts from the box some of the points at which a function is undefined or outside its range. False if none are
    /// left. The evaluator must then be moved again.
    [[nodiscard]] bool narrow(Enclosures& box, const Enclosures& ranges);
    /// Where the function is defined.
    [[nodiscard]] Enclosure value(Index function) const { return m_slots[m_tape->slotOfOutput(function)].value; }
    [[nodiscard]] Regularity regularity(Index function) const {
        return m_slots[m_tape->slotOfOutput(function)].regularity;
    }
    /// Of all the values that go into a product or a function, or come from one.
    [[nodiscard]] double largestMagnitude() const;

    // Where a function is not smooth in the box, these hold at those points where it is.

    /// Of Σ weightᵢ·functionᵢ.
    [[nodiscard]] Enclosures gradient(const Enclosures& weights);
    /// Of each function, with respect to one variable.
    [[nodiscard]] Enclosures slopesAlong(Index variable);
    /// A row per function.
    [[nodiscard]] EnclosureMatrix jacobian();
    /// Of that sum.
    [[nodiscard]] EnclosureMatrix hessian(const Enclosures& weights);

private:
    struct Slot {
        Enclosure value = {};
        Regularity regularity = Regularity::Smooth;
        bool isNeeded = false;  ///< while narrowing: no function has a value without it
        Enclosure adjoint = {}; ///< the derivative of the weighted sum with respect to the value
        Enclosure tangent = {}; ///< the derivative of the value with respect to one variable
    };

    void preparePartials();
    void sweepForwards(Index variable);
    void sweepBackwards(const Enclosures& weights);

    const ScalarTape* m_tape;
    std::vector<Slot> m_slots;
    std::vector<EnclosedPartials> m_partials; ///< per instruction; empty until they are needed
};

} // namespace innerpath
