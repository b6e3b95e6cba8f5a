#include "core/expression/operation.h"

#include <numbers>

namespace innerpath {
namespace {

constexpr double undefinedValue = std::numeric_limits<double>::quiet_NaN();

double integerPower(double base, double exponent) {
    double result = 1.0;
    for (int remaining = static_cast<int>(std::abs(exponent)); remaining > 0; remaining /= 2) {
        result *= remaining % 2 == 1 ? base : 1.0;
        base *= base;
    }
    return exponent < 0.0 ? 1.0 / result : result;
}

Partials unaryPartials(double first, double second) {
    return {.a = first, .aa = second};
}

Partials powerPartials(double a, double b, double value) {
    const double lower = std::pow(a, b - 1.0);
    // 0^b does not change with b > 0, although ln 0 is infinite.
    const double logarithm = a == 0.0 && b > 0.0 ? 0.0 : std::log(a);
    return {.a = b == 0.0 ? 0.0 : b * lower,
            .b = value * logarithm,
            .aa = b == 0.0 || b == 1.0 ? 0.0 : b * (b - 1.0) * std::pow(a, b - 2.0),
            .ab = lower * (1.0 + b * logarithm),
            .bb = value * logarithm * logarithm};
}

Partials arcSinePartials(double a, double sign) {
    const double slope = 1.0 / std::sqrt(1.0 - a * a);
    return unaryPartials(sign * slope, sign * a * slope * slope * slope);
}

} // namespace

std::string_view functionName(Op op) {
    switch (op) {
    case Op::Minimum: return "min";
    case Op::Maximum: return "max";
    case Op::Sqrt: return "sqrt";
    case Op::Cbrt: return "cbrt";
    case Op::Exp: return "exp";
    case Op::Log: return "log";
    case Op::Log10: return "log10";
    case Op::Sin: return "sin";
    case Op::Cos: return "cos";
    case Op::Tan: return "tan";
    case Op::Asin: return "asin";
    case Op::Acos: return "acos";
    case Op::Atan: return "atan";
    case Op::Sinh: return "sinh";
    case Op::Cosh: return "cosh";
    case Op::Tanh: return "tanh";
    case Op::Erf: return "erf";
    case Op::Abs: return "abs";
    default: return {};
    }
}

double applyOperation(Op op, double a, double b) {
    switch (op) {
    case Op::Constant:
    case Op::Input: return a;
    case Op::Add: return a + b;
    case Op::Subtract: return a - b;
    case Op::Multiply: return a * b;
    case Op::Divide: return a / b;
    case Op::Power: return std::isunordered(a, b) ? undefinedValue : std::pow(a, b); // pow(NaN, 0) would be 1
    case Op::IntegerPower: return integerPower(a, b);
    case Op::Minimum: return std::isunordered(a, b) ? undefinedValue : std::fmin(a, b);
    case Op::Maximum: return std::isunordered(a, b) ? undefinedValue : std::fmax(a, b);
    case Op::WherePositive: return b > 0.0 ? a : undefinedValue;
    case Op::IfPositive: return std::isnan(b) ? undefinedValue : (b > 0.0 ? a : 0.0);
    case Op::Negate: return -a;
    case Op::Square: return a * a;
    case Op::Sqrt: return std::sqrt(a);
    case Op::Cbrt: return std::cbrt(a);
    case Op::Exp: return std::exp(a);
    case Op::Log: return std::log(a);
    case Op::Log10: return std::log10(a);
    case Op::Sin: return std::sin(a);
    case Op::Cos: return std::cos(a);
    case Op::Tan: return std::tan(a);
    case Op::Asin: return std::asin(a);
    case Op::Acos: return std::acos(a);
    case Op::Atan: return std::atan(a);
    case Op::Sinh: return std::sinh(a);
    case Op::Cosh: return std::cosh(a);
    case Op::Tanh: return std::tanh(a);
    case Op::Erf: return std::erf(a);
    case Op::Abs: return std::abs(a);
    }
    return undefinedValue;
}

Partials partialsOf(Op op, double a, double b, double value) {
    using std::numbers::inv_sqrtpi;
    using std::numbers::log10e;
    switch (op) {
    case Op::Constant:
    case Op::Input: return {};
    case Op::Add: return {.a = 1.0, .b = 1.0};
    case Op::Subtract: return {.a = 1.0, .b = -1.0};
    case Op::Multiply: return {.a = b, .b = a, .ab = 1.0};
    case Op::Divide: return {.a = 1.0 / b, .b = -value / b, .ab = -1.0 / (b * b), .bb = 2.0 * value / (b * b)};
    case Op::Power: return powerPartials(a, b, value);
    case Op::IntegerPower: return unaryPartials(b * integerPower(a, b - 1), b * (b - 1) * integerPower(a, b - 2));
    case Op::Minimum: return a <= b ? Partials{.a = 1.0} : Partials{.b = 1.0};
    case Op::Maximum: return a >= b ? Partials{.a = 1.0} : Partials{.b = 1.0};
    case Op::WherePositive: return {.a = 1.0};
    case Op::IfPositive: return {.a = b > 0.0 ? 1.0 : 0.0};
    case Op::Negate: return {.a = -1.0};
    case Op::Square: return unaryPartials(2.0 * a, 2.0);
    case Op::Sqrt: return unaryPartials(0.5 / value, -0.25 / (a * value));
    case Op::Cbrt: return unaryPartials(1.0 / (3.0 * value * value), -2.0 / (9.0 * a * value * value));
    case Op::Exp: return unaryPartials(value, value);
    case Op::Log: return unaryPartials(1.0 / a, -1.0 / (a * a));
    case Op::Log10: return unaryPartials(log10e / a, -log10e / (a * a));
    case Op::Sin: return unaryPartials(std::cos(a), -value);
    case Op::Cos: return unaryPartials(-std::sin(a), -value);
    case Op::Tan: return unaryPartials(1.0 + value * value, 2.0 * value * (1.0 + value * value));
    case Op::Asin: return arcSinePartials(a, 1.0);
    case Op::Acos: return arcSinePartials(a, -1.0);
    case Op::Atan: return unaryPartials(1.0 / (1.0 + a * a), -2.0 * a / ((1.0 + a * a) * (1.0 + a * a)));
    case Op::Sinh: return unaryPartials(std::cosh(a), value);
    case Op::Cosh: return unaryPartials(std::sinh(a), value);
    case Op::Tanh: return unaryPartials(1.0 - value * value, -2.0 * value * (1.0 - value * value));
    case Op::Erf: return unaryPartials(2.0 * inv_sqrtpi * std::exp(-a * a), -4.0 * inv_sqrtpi * a * std::exp(-a * a));
    case Op::Abs: return {.a = a == 0.0 ? 0.0 : std::copysign(1.0, a)};
    }
    return {};
}

} // namespace innerpath
