#pragma once

#include "core/expression/operation.h"
#include "core/proof/enclosure.h"

// The operations of the expression graph, on enclosures. Those of one operand ignore b.
namespace innerpath {

/// The relative error that the maths library's functions are assumed to keep: 16 to 32 units in the last place.
inline constexpr double libraryError = 16.0 * machineEpsilon;

/// A typed 0.1 is no double. So a constant that is not exact stands for all numbers within this relative distance of
/// it.
inline constexpr double constantError = 4.0 * machineEpsilon;

/// Wider if the reader's arithmetic has left a larger error. Empty if it is not finite.
[[nodiscard]] Enclosure encloseConstant(double value, double error = 0.0);

/// What is shown of a function throughout a box, from the least to the most.
enum class Regularity : std::uint8_t {
    Unknown,    ///< it may jump or be undefined in the box, or right beside it
    Continuous, ///< but it may have a kink, or an infinite slope
    Smooth      ///< twice continuously differentiable
};

/// Of the values at all operands for which the operation is defined. Empty if it is shown that there are none.
[[nodiscard]] Enclosure encloseOperation(Op op, const Enclosure& a, const Enclosure& b);

/// Cuts from the operands some of the numbers that cannot give the value. b may be the same object as a.
void narrowOperands(Op op, const Enclosure& value, Enclosure& a, Enclosure& b);

[[nodiscard]] Regularity regularityOf(Op op, const Enclosure& a, const Enclosure& b);

struct EnclosedPartials {
    Enclosure a = {};
    Enclosure b = {};
    Enclosure aa = {};
    Enclosure ab = {};
    Enclosure bb = {};
};
/// At those operands for which the operation is smooth. A whole exponent counts as a constant if the base may be 0 or
/// less.
[[nodiscard]] EnclosedPartials enclosePartials(Op op, const Enclosure& a, const Enclosure& b, const Enclosure& value);

} // namespace innerpath
