#include "core/expression/block_kernel.h"

#include "core/math/cpu_dispatch.h"

#include <array>
#include <bit>
#include <numbers>

#ifdef INNERPATH_HAS_CPU_DISPATCH
// glibc declares its vector functions only under -ffast-math, which must stay off: NaN marks the domain.
#define INNERPATH_VECTOR_FUNCTION(declaration)                                                                         \
    extern "C" double declaration noexcept __attribute__((simd("notinbranch")))
INNERPATH_VECTOR_FUNCTION(pow(double, double));
INNERPATH_VECTOR_FUNCTION(cbrt(double));
INNERPATH_VECTOR_FUNCTION(exp(double));
INNERPATH_VECTOR_FUNCTION(sin(double));
INNERPATH_VECTOR_FUNCTION(cos(double));
INNERPATH_VECTOR_FUNCTION(tan(double));
INNERPATH_VECTOR_FUNCTION(asin(double));
INNERPATH_VECTOR_FUNCTION(acos(double));
INNERPATH_VECTOR_FUNCTION(atan(double));
INNERPATH_VECTOR_FUNCTION(sinh(double));
INNERPATH_VECTOR_FUNCTION(cosh(double));
INNERPATH_VECTOR_FUNCTION(tanh(double));
INNERPATH_VECTOR_FUNCTION(erf(double));
#endif

namespace innerpath {
namespace {

constexpr double undefinedLane = std::numeric_limits<double>::quiet_NaN();

/// With x = 2ᵉm and m within a factor √2 of 1:  ln x = e·ln 2 + 2(s + s³/3 + s⁵/5 + …),  s = (m − 1)/(m + 1).
struct LogarithmParts {
    double coarse; ///< e·ln 2, or the whole answer where that is not finite
    double s;
};

LogarithmParts splitForLogarithm(double x) {
    using Limits = std::numeric_limits<double>;
    constexpr std::uint64_t minMantissa = std::bit_cast<std::uint64_t>(0.5 * std::numbers::sqrt2);
    constexpr std::uint64_t fractionBits = (std::uint64_t{1} << 52U) - 1;
    const bool isSubnormal = x < Limits::min();
    const std::uint64_t bits = std::bit_cast<std::uint64_t>(x * (isSubnormal ? 0x1p54 : 1.0)) +
                               (std::bit_cast<std::uint64_t>(1.0) - minMantissa);
    // A whole number in the fraction of 2⁵² is added to it.
    const double exponent = std::bit_cast<double>(bits >> 52U | std::bit_cast<std::uint64_t>(0x1p52)) -
                            (isSubnormal ? 0x1p52 + 1023.0 + 54.0 : 0x1p52 + 1023.0);
    const double mantissa = std::bit_cast<double>((bits & fractionBits) + minMantissa);
    const double outside = x == 0.0 ? -Limits::infinity() : undefinedLane;
    const double inside = x == Limits::infinity() ? x : exponent * std::numbers::ln2;
    return {x > 0.0 ? inside : outside, (mantissa - 1.0) / (mantissa + 1.0)};
}

double sumLogarithm(double coarse, double s) {
    const double s2 = s * s;
    const double s4 = s2 * s2;
    const double s8 = s4 * s4;
    const double lowTerms = 2.0 / 3 + 2.0 / 5 * s2 + s4 * (2.0 / 7 + 2.0 / 9 * s2);
    const double highTerms = 2.0 / 11 + 2.0 / 13 * s2 + s4 * (2.0 / 15 + 2.0 / 17 * s2) + 2.0 / 19 * s8;
    return coarse + s * (2.0 + s2 * (lowTerms + s8 * highTerms));
}

struct Block {
    Lanes a;
    Lanes b;
    Finish finish;
    double* result;
    std::size_t count;

    template <typename Function>
    void map(const double* source, Function function) const {
        double* const target = result;
        const std::size_t size = count;
        const double factor = finish.factor;
        const double shift = finish.shift;
#pragma omp simd simdlen(16)
        for (std::size_t i = 0; i < size; ++i) {
            target[i] = function(source[i]) * factor + shift;
        }
    }

    template <typename Function>
    void zip(const double* left, const double* right, Function function) const {
        double* const target = result;
        const std::size_t size = count;
        const double factor = finish.factor;
        const double shift = finish.shift;
#pragma omp simd simdlen(16)
        for (std::size_t i = 0; i < size; ++i) {
            target[i] = function(left[i], right[i]) * factor + shift;
        }
    }

    template <typename Function>
    void unary(Function function) const {
        map(a.array, function);
    }

    template <typename Function>
    void binary(Function function) const {
        if (a.array == nullptr) {
            map(b.array, [function, left = a.uniform](double right) { return function(left, right); });
        } else if (b.array == nullptr) {
            map(a.array, [function, right = b.uniform](double left) { return function(left, right); });
        } else {
            zip(a.array, b.array, function);
        }
    }

    /// To a few units of the last place. Barriers spend most of a picture's time here, and the library's vector form
    /// falls back on scalar code outside the domain. Two short loops overlap better than one long one.
    void logarithm(double factor) const {
        alignas(64) std::array<double, maxLanes> coarse; // NOLINT(*-member-init): written before it is read
        const double* const source = a.array;
        double* const target = result;
        const std::size_t size = count;
#pragma omp simd simdlen(8)
        for (std::size_t i = 0; i < size; ++i) {
            coarse[i] = splitForLogarithm(source[i]).coarse;
            target[i] = splitForLogarithm(source[i]).s;
        }
        Block{a, b, {factor * finish.factor, finish.shift}, result, count}.zip(
            coarse.data(), result, [](double whole, double s) { return sumLogarithm(whole, s); });
    }

    void power() const {
        binary([](double x, double y) { return std::pow(x, y); });
        for (const Lanes& operand : {a, b}) { // pow(NaN, 0) and pow(1, NaN) would be 1
            if (operand.array != nullptr) {
                zip(operand.array, result, [](double x, double value) { return std::isnan(x) ? x : value; });
            } else if (std::isnan(operand.uniform)) {
                map(result, [](double) { return undefinedLane; });
            }
        }
    }

    void integerPower() const {
        unary([](double x) { return x; });
        for (int factors = static_cast<int>(std::abs(b.uniform)); factors > 1; --factors) {
            zip(result, a.array, [](double product, double x) { return product * x; });
        }
        if (b.uniform < 0.0) {
            map(result, [](double product) { return 1.0 / product; });
        }
    }
};

} // namespace

INNERPATH_CPU_DISPATCH
void applyToBlock(Op op, Lanes a, Lanes b, Finish finish, double* result,
                  std::size_t count) { // NOLINT(*-non-const-parameter)
    const Block block{a, b, finish, result, count};
    const Block unfinished{a, b, {}, result, count}; // for what takes several passes
    switch (op) {
    case Op::Constant:
    case Op::Input: return block.unary([](double x) { return x; });
    case Op::Add: return block.binary([](double x, double y) { return x + y; });
    case Op::Subtract: return block.binary([](double x, double y) { return x - y; });
    case Op::Multiply: return block.binary([](double x, double y) { return x * y; });
    case Op::Divide: return block.binary([](double x, double y) { return x / y; });
    case Op::Power:
    case Op::IntegerPower:
        op == Op::Power ? unfinished.power() : unfinished.integerPower();
        return block.map(result, [](double x) { return x; });
    case Op::Minimum: return block.binary([](double x, double y) { return x < y || std::isnan(x) ? x : y; });
    case Op::Maximum: return block.binary([](double x, double y) { return x > y || std::isnan(x) ? x : y; });
    case Op::WherePositive: return block.binary([](double x, double y) { return y > 0.0 ? x : undefinedLane; });
    case Op::IfPositive:
        return block.binary([](double x, double y) { return y > 0.0 ? x : (y <= 0.0 ? 0.0 : undefinedLane); });
    case Op::Negate: return block.unary([](double x) { return -x; });
    case Op::Square: return block.unary([](double x) { return x * x; });
    case Op::Sqrt: return block.unary([](double x) { return std::sqrt(x); });
    case Op::Cbrt: return block.unary([](double x) { return std::cbrt(x); });
    case Op::Exp: return block.unary([](double x) { return std::exp(x); });
    case Op::Log: return block.logarithm(1.0);
    case Op::Log10: return block.logarithm(std::numbers::log10e);
    case Op::Sin: return block.unary([](double x) { return std::sin(x); });
    case Op::Cos: return block.unary([](double x) { return std::cos(x); });
    case Op::Tan: return block.unary([](double x) { return std::tan(x); });
    case Op::Asin: return block.unary([](double x) { return std::asin(x); });
    case Op::Acos: return block.unary([](double x) { return std::acos(x); });
    case Op::Atan: return block.unary([](double x) { return std::atan(x); });
    case Op::Sinh: return block.unary([](double x) { return std::sinh(x); });
    case Op::Cosh: return block.unary([](double x) { return std::cosh(x); });
    case Op::Tanh: return block.unary([](double x) { return std::tanh(x); });
    case Op::Erf: return block.unary([](double x) { return std::erf(x); });
    case Op::Abs: return block.unary([](double x) { return std::abs(x); });
    }
}

} // namespace innerpath
