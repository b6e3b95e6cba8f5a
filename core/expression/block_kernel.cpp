#include "core/expression/block_kernel.h"

#include "core/math/cpu_dispatch.h"

#ifdef INNERPATH_HAS_CPU_DISPATCH
// glibc declares its vector functions only under -ffast-math, which must stay off: NaN marks the domain.
#define INNERPATH_VECTOR_FUNCTION(declaration)                                                                         \
    extern "C" double declaration noexcept __attribute__((simd("notinbranch")))
INNERPATH_VECTOR_FUNCTION(pow(double, double));
INNERPATH_VECTOR_FUNCTION(cbrt(double));
INNERPATH_VECTOR_FUNCTION(exp(double));
INNERPATH_VECTOR_FUNCTION(log(double));
INNERPATH_VECTOR_FUNCTION(log10(double));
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

struct Block {
    Lanes a;
    Lanes b;
    double* result;
    std::size_t count;

    template <typename Function>
    void map(const double* source, Function function) const {
        double* const target = result;
        const std::size_t size = count;
#pragma omp simd
        for (std::size_t i = 0; i < size; ++i) {
            target[i] = function(source[i]);
        }
    }

    template <typename Function>
    void zip(const double* left, const double* right, Function function) const {
        double* const target = result;
        const std::size_t size = count;
#pragma omp simd
        for (std::size_t i = 0; i < size; ++i) {
            target[i] = function(left[i], right[i]);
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

    /// The vector logarithm falls back to slow scalar code for a bad lane, so such lanes get 1 and are mended after.
    template <typename Function>
    void logarithm(Function function) const {
        unary([](double x) { return x > 0.0 ? x : 1.0; });
        map(result, function);
        zip(a.array, result, [](double x, double value) {
            const double outside = x == 0.0 ? -std::numeric_limits<double>::infinity() : undefinedLane;
            return x > 0.0 ? value : outside;
        });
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
void applyToBlock(Op op, Lanes a, Lanes b, double* result, std::size_t count) { // NOLINT(*-non-const-parameter)
    const Block block{a, b, result, count};
    switch (op) {
    case Op::Constant:
    case Op::Input: return block.unary([](double x) { return x; });
    case Op::Add: return block.binary([](double x, double y) { return x + y; });
    case Op::Subtract: return block.binary([](double x, double y) { return x - y; });
    case Op::Multiply: return block.binary([](double x, double y) { return x * y; });
    case Op::Divide: return block.binary([](double x, double y) { return x / y; });
    case Op::Power: return block.power();
    case Op::IntegerPower: return block.integerPower();
    case Op::Minimum: return block.binary([](double x, double y) { return x < y || std::isnan(x) ? x : y; });
    case Op::Maximum: return block.binary([](double x, double y) { return x > y || std::isnan(x) ? x : y; });
    case Op::WherePositive: return block.binary([](double x, double y) { return y > 0.0 ? x : undefinedLane; });
    case Op::Negate: return block.unary([](double x) { return -x; });
    case Op::Square: return block.unary([](double x) { return x * x; });
    case Op::Sqrt: return block.unary([](double x) { return std::sqrt(x); });
    case Op::Cbrt: return block.unary([](double x) { return std::cbrt(x); });
    case Op::Exp: return block.unary([](double x) { return std::exp(x); });
    case Op::Log: return block.logarithm([](double x) { return std::log(x); });
    case Op::Log10: return block.logarithm([](double x) { return std::log10(x); });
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
