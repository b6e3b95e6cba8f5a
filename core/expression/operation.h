#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <string_view>

namespace innerpath {

enum class Op : std::uint8_t {
    // Leaves.
    Constant,
    Input,
    // Two operands.
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    IntegerPower, ///< the second operand is a small whole constant
    Minimum,
    Maximum,
    WherePositive, ///< the first operand where the second is positive, undefined elsewhere
    IfPositive,    ///< the first operand where the second is positive; elsewhere 0, even if the first is undefined
    // One operand.
    Negate,
    Square,
    Sqrt,
    Cbrt,
    Exp,
    Log,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Erf,
    Abs,
};

constexpr bool isLeaf(Op op) {
    return op == Op::Constant || op == Op::Input;
}

/// Whether its slope jumps somewhere, or its value does.
constexpr bool hasKink(Op op) {
    return op == Op::Abs || op == Op::Minimum || op == Op::Maximum || op == Op::IfPositive;
}

/// The name of a function as the problem text spells it; empty for operators and leaves.
[[nodiscard]] std::string_view functionName(Op op);

/// The value of an operation; b is ignored by those of one operand. Outside the domain it is quietly NaN or ±∞.
[[nodiscard]] double applyOperation(Op op, double a, double b);

/// An operation with the values that it was given.
struct Operands {
    Op op = Op::Constant;
    double a = 0.0;
    double b = 0.0;
};

/// First and second partial derivatives of an operation in its operands a and b.
struct Partials {
    double a = 0.0;
    double b = 0.0;
    double aa = 0.0;
    double ab = 0.0;
    double bb = 0.0;
};

/// At a kink, abs has slope 0, and min and max follow their first operand.
[[nodiscard]] Partials partialsOf(Op op, double a, double b, double value);

} // namespace innerpath
