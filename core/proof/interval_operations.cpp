#include "core/proof/interval_operations.h"

#include "core/expression/graph.h"

#include <numbers>

namespace innerpath {
namespace {

constexpr Enclosure one = Enclosure::of(1.0);
constexpr Enclosure nonNegative{0.0, infinity};
constexpr Enclosure withinOne{-1.0, 1.0};

/// Of the true value, given the one that the library has returned. An infinity may be an overflow.
Enclosure aroundComputed(double value) {
    constexpr double largest = std::numeric_limits<double>::max();
    const double finite = std::clamp(value, -largest, largest);
    const double error = libraryError * std::max(std::abs(finite), std::numeric_limits<double>::min());
    return {nextDown(finite - error), nextUp(finite + error)};
}

/// For a function that is monotone on its domain, and keeps within its range.
Enclosure monotone(Op op, const Enclosure& operand, const Enclosure& domain = Enclosure::all(),
                   const Enclosure& range = Enclosure::all()) {
    const Enclosure a = intersection(operand, domain);
    return a.isEmpty() ? Enclosure::none()
                       : intersection(range, hull(aroundComputed(applyOperation(op, a.lower, 0.0)),
                                                  aroundComputed(applyOperation(op, a.upper, 0.0))));
}

Enclosure magnitudeOf(const Enclosure& a) {
    return {a.minAbs(), a.maxAbs()};
}

Enclosure reciprocal(const Enclosure& a) {
    if (a.isZero() || (a.lower < 0.0 && a.upper > 0.0)) {
        return a.isZero() ? Enclosure::none() : Enclosure::all();
    }
    const Enclosure size{std::max(0.0, nextDown(1.0 / a.maxAbs())),
                         a.minAbs() == 0.0 ? infinity : nextUp(1.0 / a.minAbs())};
    return a.upper > 0.0 ? size : -size;
}

Enclosure squareOf(const Enclosure& a) {
    return magnitudeOf(a) * magnitudeOf(a);
}

/// Of a base that is not negative. The power is monotone in each operand, so its extremes are at the corners.
Enclosure powerOfMagnitude(const Enclosure& base, const Enclosure& exponent) {
    Enclosure result = Enclosure::none();
    for (const double a : {base.lower, base.upper}) {
        for (const double b : {exponent.lower, exponent.upper}) {
            result = hull(result, aroundComputed(std::pow(std::abs(a), b)));
        }
    }
    return intersection(result, nonNegative);
}

bool isWhole(const Enclosure& exponent) {
    return exponent.lower == exponent.upper && exponent.lower == std::round(exponent.lower) &&
           std::abs(exponent.lower) < 0x1p52;
}

Enclosure wholePower(const Enclosure& a, double exponent) {
    if (exponent == 0.0 || exponent == 1.0 || exponent == 2.0) {
        return exponent == 0.0 ? one : (exponent == 1.0 ? a : squareOf(a));
    }
    if (a.isZero()) {
        return exponent > 0.0 ? a : Enclosure::none();
    }
    const bool isOdd = std::fmod(exponent, 2.0) != 0.0;
    Enclosure result = Enclosure::none();
    if (a.upper > 0.0) {
        result = powerOfMagnitude(intersection(a, nonNegative), Enclosure::of(exponent));
    }
    if (a.lower < 0.0) {
        const Enclosure size = powerOfMagnitude(intersection(-a, nonNegative), Enclosure::of(exponent));
        result = hull(result, isOdd ? -size : size);
    }
    return result;
}

/// A negative base has a power only for a whole exponent.
Enclosure powerOf(const Enclosure& a, const Enclosure& b) {
    if (isWhole(b)) {
        return wholePower(a, b.lower);
    }
    Enclosure result = a.upper >= 0.0 ? powerOfMagnitude(intersection(a, nonNegative), b) : Enclosure::none();
    if (a.lower < 0.0 && std::ceil(b.lower) <= b.upper) {
        const double size = powerOfMagnitude(intersection(-a, nonNegative), b).upper;
        result = hull(result, {-size, size});
    }
    return result;
}

/// Whether the angle may be π/2 times a whole number that leaves this remainder when divided by 4.
bool mayReachQuarter(const Enclosure& angle, int remainder) {
    const Enclosure quarters = angle * (2.0 * aroundComputed(std::numbers::inv_pi));
    const Enclosure turns = 0.25 * (quarters - Enclosure::of(remainder));
    return std::ceil(turns.lower) <= turns.upper;
}

/// The sine or the cosine, which has its maximum at that quarter.
Enclosure waveOf(Op op, const Enclosure& angle, int quarterOfMaximum) {
    if (!angle.isBounded()) {
        return withinOne;
    }
    const Enclosure ends = intersection(monotone(op, angle), withinOne);
    const bool isPoint = angle.lower == angle.upper;
    return {!isPoint && mayReachQuarter(angle, quarterOfMaximum + 2) ? -1.0 : ends.lower,
            !isPoint && mayReachQuarter(angle, quarterOfMaximum) ? 1.0 : ends.upper};
}

/// No double is a pole.
bool mayHavePoleOfTangent(const Enclosure& angle) {
    return angle.lower != angle.upper && (mayReachQuarter(angle, 1) || mayReachQuarter(angle, 3));
}

Regularity smoothIf(bool isSmooth, bool isContinuous = false) {
    return isSmooth ? Regularity::Smooth : (isContinuous ? Regularity::Continuous : Regularity::Unknown);
}

EnclosedPartials ofOneOperand(const Enclosure& first, const Enclosure& second) {
    return {.a = first, .aa = second};
}

EnclosedPartials partialsOfWholePower(const Enclosure& a, double b) {
    return ofOneOperand(b == 0.0 ? Enclosure() : b * wholePower(a, b - 1.0),
                        b == 0.0 || b == 1.0 ? Enclosure() : b * ((b - 1.0) * wholePower(a, b - 2.0)));
}

EnclosedPartials partialsOfPower(const Enclosure& a, const Enclosure& b, const Enclosure& value) {
    if (!(a.lower > 0.0)) {
        EnclosedPartials partials = partialsOfWholePower(a, b.lower);
        partials.b = partials.ab = partials.bb = Enclosure::all();
        return partials;
    }
    const Enclosure logarithm = monotone(Op::Log, a);
    const Enclosure lower = powerOfMagnitude(a, b - one);
    return {.a = b * lower,
            .b = value * logarithm,
            .aa = b * (b - one) * powerOfMagnitude(a, b - Enclosure::of(2.0)),
            .ab = lower * (one + b * logarithm),
            .bb = value * squareOf(logarithm)};
}

/// Of a root, whose value is a^(1/n): value/(n·a), and (1 − n)·value/(n·a)².
EnclosedPartials partialsOfRoot(const Enclosure& a, const Enclosure& value, double n) {
    const Enclosure factor = reciprocal(n * a);
    return ofOneOperand(value * factor, (1.0 - n) * (value * squareOf(factor)));
}

/// Where the operation may not be smooth. Slopes are those at the operands for which it is, and their limits.
EnclosedPartials partialsAtEdge(Op op, const Enclosure& a, const Enclosure& b, const Enclosure& value) {
    constexpr Enclosure any = Enclosure::all();
    const Enclosure base = intersection(a, nonNegative);
    const auto withFirst = [&](const Enclosure& slope) { return ofOneOperand(slope.isEmpty() ? any : slope, any); };
    switch (value.isEmpty() ? Op::Constant : op) {
    case Op::Divide: return {reciprocal(b), -(value * reciprocal(b)), any, any, any};
    case Op::Power:
    case Op::IntegerPower: return {a.isZero() && b.lower < 1.0 ? any : b * powerOf(a, b - one), any, any, any, any};
    case Op::Minimum:
    case Op::Maximum: return {{0.0, 1.0}, {0.0, 1.0}, any, any, any};
    case Op::WherePositive: return {.a = one};
    case Op::IfPositive: return {.a = {0.0, 1.0}};
    case Op::Sqrt: return withFirst(reciprocal(2.0 * value));
    case Op::Cbrt: return withFirst(reciprocal(3.0 * squareOf(value)));
    case Op::Log: return withFirst(reciprocal(base));
    case Op::Log10: return withFirst(aroundComputed(std::numbers::log10e) * reciprocal(base));
    case Op::Tan:
    case Op::Asin: return withFirst({1.0, infinity});
    case Op::Acos: return withFirst({-infinity, -1.0});
    case Op::Abs: return withFirst(withinOne);
    default: return op < Op::Negate ? EnclosedPartials{any, any, any, any, any} : ofOneOperand(any, any);
    }
}

} // namespace

Enclosure encloseConstant(double value, double error) {
    if (!std::isfinite(value)) {
        return Enclosure::none();
    }
    return isExactConstant(value)
               ? Enclosure::of(value)
               : widened(Enclosure::of(value), std::max(constantError * std::abs(value), 2.0 * error));
}

Enclosure encloseOperation(Op op, const Enclosure& a, const Enclosure& b) {
    if (op == Op::IfPositive && !b.isEmpty() && b.lower <= 0.0) {
        return b.upper > 0.0 && !a.isEmpty() ? hull(a, Enclosure()) : Enclosure();
    }
    if (a.isEmpty() || (op < Op::Negate && b.isEmpty())) {
        return Enclosure::none();
    }
    switch (op) {
    case Op::Constant:
    case Op::Input: return a;
    case Op::Add: return a + b;
    case Op::Subtract: return a - b;
    case Op::Multiply: return a * b;
    case Op::Divide: return b.isZero() ? Enclosure::none() : a * reciprocal(b);
    case Op::Power:
    case Op::IntegerPower: return powerOf(a, b);
    case Op::Minimum: return {std::min(a.lower, b.lower), std::min(a.upper, b.upper)};
    case Op::Maximum: return {std::max(a.lower, b.lower), std::max(a.upper, b.upper)};
    case Op::WherePositive: return b.upper > 0.0 ? a : Enclosure::none();
    case Op::IfPositive: return a;
    case Op::Negate: return -a;
    case Op::Square: return squareOf(a);
    case Op::Sqrt: return monotone(op, a, nonNegative, nonNegative);
    case Op::Exp: return monotone(op, a, Enclosure::all(), nonNegative);
    case Op::Log:
    case Op::Log10: return a.upper > 0.0 ? monotone(op, a, nonNegative) : Enclosure::none();
    case Op::Sin: return waveOf(op, a, 1);
    case Op::Cos: return waveOf(op, a, 0);
    case Op::Tan: return mayHavePoleOfTangent(a) ? Enclosure::all() : monotone(op, a);
    case Op::Asin: return monotone(op, a, withinOne);
    case Op::Acos: return monotone(op, a, withinOne, nonNegative);
    case Op::Cbrt:
    case Op::Atan:
    case Op::Sinh: return monotone(op, a);
    case Op::Cosh: return monotone(op, magnitudeOf(a), Enclosure::all(), {1.0, infinity});
    case Op::Tanh:
    case Op::Erf: return monotone(op, a, Enclosure::all(), withinOne);
    case Op::Abs: return magnitudeOf(a);
    }
    return Enclosure::all();
}

void narrowOperands(Op op, const Enclosure& value, Enclosure& a, Enclosure& b) {
    const auto keep = [](Enclosure& operand, const Enclosure& allowed) { operand = intersection(operand, allowed); };
    const auto keepMagnitude = [&a](const Enclosure& size) {
        const Enclosure negative = intersection(a, -size);
        const Enclosure positive = intersection(a, size);
        a = negative.isEmpty() ? positive : (positive.isEmpty() ? negative : hull(negative, positive));
    };
    // The factors that give the product, together with one from `other`.
    const auto cofactor = [](const Enclosure& product, const Enclosure& other) {
        return product.contains(0.0) && other.contains(0.0) ? Enclosure::all()
                                                            : encloseOperation(Op::Divide, product, other);
    };
    const auto keepBoth = [&](const Enclosure& first, const Enclosure& second) {
        keep(a, first);
        keep(b, second);
    };
    switch (op) {
    case Op::Add: keepBoth(value - b, value - a); break;
    case Op::Subtract: keepBoth(value + b, a - value); break;
    case Op::Multiply: keepBoth(cofactor(value, b), cofactor(value, a)); break;
    case Op::Divide: keepBoth(value * b, cofactor(a, value)); break;
    case Op::Minimum: keepBoth({value.lower, infinity}, {value.lower, infinity}); break;
    case Op::Maximum: keepBoth({-infinity, value.upper}, {-infinity, value.upper}); break;
    case Op::Power:
    case Op::IntegerPower:
        if (std::ceil(b.lower) > b.upper) {
            keep(a, nonNegative);
        }
        if (!b.contains(0.0)) { // |a| = |value|^(1/b)
            keepMagnitude(powerOfMagnitude(magnitudeOf(value), reciprocal(b)));
        }
        break;
    case Op::Negate: keep(a, -value); break;
    case Op::Square: keepMagnitude(encloseOperation(Op::Sqrt, value, {})); break;
    case Op::Abs: keepMagnitude(value); break;
    case Op::Sqrt: keep(a, intersection(squareOf(value), nonNegative)); break;
    case Op::Exp: keep(a, encloseOperation(Op::Log, value, {})); break;
    case Op::Log: keep(a, encloseOperation(Op::Exp, value, {})); break;
    case Op::Log10: keep(a, nonNegative); break;
    case Op::Asin:
    case Op::Acos: keep(a, withinOne); break;
    default: break;
    }
}

Regularity regularityOf(Op op, const Enclosure& a, const Enclosure& b) {
    if (op == Op::IfPositive && !b.isEmpty() && b.lower <= 0.0) {
        return smoothIf(b.upper < 0.0);
    }
    if (a.isEmpty() || (op < Op::Negate && b.isEmpty())) {
        return Regularity::Unknown;
    }
    switch (op) {
    case Op::Divide: return smoothIf(!b.contains(0.0));
    case Op::Power:
    case Op::IntegerPower: return smoothIf(a.lower > 0.0 || (isWhole(b) && (b.lower >= 0.0 || !a.contains(0.0))));
    case Op::Minimum:
    case Op::Maximum: return smoothIf(intersection(a, b).isEmpty(), true);
    case Op::WherePositive: return smoothIf(b.lower > 0.0);
    case Op::Sqrt:
    case Op::Log:
    case Op::Log10: return smoothIf(a.lower > 0.0);
    case Op::Cbrt:
    case Op::Abs: return smoothIf(!a.contains(0.0), true);
    case Op::Tan: return smoothIf(!mayHavePoleOfTangent(a));
    case Op::Asin:
    case Op::Acos: return smoothIf(a.maxAbs() < 1.0);
    default: return Regularity::Smooth;
    }
}

EnclosedPartials enclosePartials(Op op, const Enclosure& a, const Enclosure& b, const Enclosure& value) {
    if (regularityOf(op, a, b) != Regularity::Smooth) {
        return partialsAtEdge(op, a, b, value);
    }
    switch (op) {
    case Op::Constant:
    case Op::Input: return {};
    case Op::Add: return {.a = one, .b = one};
    case Op::Subtract: return {.a = one, .b = -one};
    case Op::Multiply: return {.a = b, .b = a, .ab = one};
    case Op::Divide: {
        const Enclosure inverse = reciprocal(b);
        return {
            .a = inverse, .b = -(value * inverse), .ab = -squareOf(inverse), .bb = 2.0 * (value * squareOf(inverse))};
    }
    case Op::Power: return partialsOfPower(a, b, value);
    case Op::IntegerPower: return partialsOfWholePower(a, b.lower);
    case Op::Minimum:
    case Op::Maximum:
        return (a.upper < b.lower) == (op == Op::Minimum) ? EnclosedPartials{.a = one} : EnclosedPartials{.b = one};
    case Op::WherePositive: return {.a = one};
    case Op::IfPositive: return {.a = b.lower > 0.0 ? one : Enclosure()};
    case Op::Negate: return {.a = -one};
    case Op::Square: return ofOneOperand(2.0 * a, Enclosure::of(2.0));
    case Op::Sqrt: return partialsOfRoot(a, value, 2.0);
    case Op::Cbrt: return partialsOfRoot(a, value, 3.0);
    case Op::Exp: return ofOneOperand(value, value);
    case Op::Log:
    case Op::Log10: {
        const Enclosure factor = op == Op::Log ? one : aroundComputed(std::numbers::log10e);
        return ofOneOperand(factor * reciprocal(a), -(factor * squareOf(reciprocal(a))));
    }
    case Op::Sin: return ofOneOperand(waveOf(Op::Cos, a, 0), -value);
    case Op::Cos: return ofOneOperand(-waveOf(Op::Sin, a, 1), -value);
    case Op::Tan: return ofOneOperand(one + squareOf(value), 2.0 * (value * (one + squareOf(value))));
    case Op::Asin:
    case Op::Acos: { // 1/√(1 − a²), factored so that it keeps its digits beside ±1
        const Enclosure slope = reciprocal(encloseOperation(Op::Sqrt, (one - a) * (one + a), {}));
        const double sign = op == Op::Asin ? 1.0 : -1.0;
        return ofOneOperand(sign * slope, sign * (a * wholePower(slope, 3.0)));
    }
    case Op::Atan: {
        const Enclosure slope = reciprocal(one + squareOf(a));
        return ofOneOperand(slope, -2.0 * (a * squareOf(slope)));
    }
    case Op::Sinh: return ofOneOperand(encloseOperation(Op::Cosh, a, {}), value);
    case Op::Cosh: return ofOneOperand(monotone(Op::Sinh, a), value);
    case Op::Tanh: { // 1/cosh², since 1 − tanh² cancels
        const Enclosure slope = squareOf(reciprocal(encloseOperation(Op::Cosh, a, {})));
        return ofOneOperand(slope, -2.0 * (value * slope));
    }
    case Op::Erf: {
        const Enclosure slope =
            2.0 * (aroundComputed(std::numbers::inv_sqrtpi) * encloseOperation(Op::Exp, -squareOf(a), {}));
        return ofOneOperand(slope, -2.0 * (a * slope));
    }
    case Op::Abs: return {.a = a.lower > 0.0 ? one : -one};
    }
    return {};
}

} // namespace innerpath
