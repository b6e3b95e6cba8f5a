#pragma once

#include "core/expression/operation.h"
#include "core/proof/enclosure.h"

#include <mpfi.h>

#include <map>
#include <optional>

// The operations of the graph in MPFI's intervals of 1,200 bits, as the truth for our own.
namespace innerpath::testing {

class Precise {
public:
    explicit Precise(double value) {
        mpfi_init2(m_value, 1200);
        mpfi_set_d(m_value, value);
    }
    Precise(const Precise& other) : Precise(0.0) { mpfi_set(m_value, other.m_value); }
    Precise& operator=(const Precise&) = delete;
    ~Precise() { mpfi_clear(m_value); }

    [[nodiscard]] mpfi_ptr get() { return m_value; }
    [[nodiscard]] mpfi_srcptr get() const { return m_value; }
    [[nodiscard]] mpfr_srcptr lower() const { return &m_value->left; }
    [[nodiscard]] mpfr_srcptr upper() const { return &m_value->right; }

    /// At this width, that fails to refute an enclosure only if its end is right to 1,200 bits.
    [[nodiscard]] bool mayLieIn(const Enclosure& enclosure) const {
        return !enclosure.isEmpty() && mpfi_nan_p(m_value) == 0 && mpfr_cmp_d(upper(), enclosure.lower) >= 0 &&
               mpfr_cmp_d(lower(), enclosure.upper) <= 0;
    }

private:
    mpfi_t m_value;
};

/// MPFI has neither erf nor a general power, so these are MPFR's, rounded down and up. The operands must be points.
inline Precise roundedBothWays(Op op, const Precise& a, const Precise& b) {
    Precise result(0.0);
    for (const auto& [end, mode] :
         {std::pair(&result.get()->left, MPFR_RNDD), std::pair(&result.get()->right, MPFR_RNDU)}) {
        op == Op::Erf ? mpfr_erf(end, a.lower(), mode) : mpfr_pow(end, a.lower(), b.lower(), mode);
    }
    return result;
}

/// Nothing outside the operation's domain.
inline std::optional<Precise> applyPrecisely(Op op, const Precise& a, const Precise& b) {
    static const std::map<Op, int (*)(mpfi_ptr, mpfi_srcptr)> unary = {
        {Op::Negate, mpfi_neg}, {Op::Square, mpfi_sqr}, {Op::Sqrt, mpfi_sqrt},   {Op::Cbrt, mpfi_cbrt},
        {Op::Exp, mpfi_exp},    {Op::Log, mpfi_log},    {Op::Log10, mpfi_log10}, {Op::Sin, mpfi_sin},
        {Op::Cos, mpfi_cos},    {Op::Tan, mpfi_tan},    {Op::Asin, mpfi_asin},   {Op::Acos, mpfi_acos},
        {Op::Atan, mpfi_atan},  {Op::Sinh, mpfi_sinh},  {Op::Cosh, mpfi_cosh},   {Op::Tanh, mpfi_tanh},
        {Op::Abs, mpfi_abs}};
    static const std::map<Op, int (*)(mpfi_ptr, mpfi_srcptr, mpfi_srcptr)> binary = {
        {Op::Add, mpfi_add}, {Op::Subtract, mpfi_sub}, {Op::Multiply, mpfi_mul}, {Op::Divide, mpfi_div}};
    const int signOfA = mpfr_cmp_d(a.lower(), 0.0);
    const int signOfB = mpfr_cmp_d(b.lower(), 0.0);
    const bool isPower = op == Op::Power || op == Op::IntegerPower;
    if ((op == Op::Divide && signOfB == 0) || (op == Op::WherePositive && signOfB <= 0) ||
        ((op == Op::Log || op == Op::Log10) && signOfA <= 0) || (isPower && signOfA == 0 && signOfB < 0)) {
        return std::nullopt;
    }
    if (op == Op::IfPositive) {
        return signOfB > 0 ? a : Precise(0.0);
    }
    if (op == Op::WherePositive || op == Op::Minimum || op == Op::Maximum) {
        return op == Op::WherePositive || (mpfr_cmp(a.lower(), b.lower()) < 0) == (op == Op::Minimum) ? a : b;
    }
    Precise result = isPower || op == Op::Erf ? roundedBothWays(op, a, b) : Precise(0.0);
    if (unary.contains(op)) {
        unary.at(op)(result.get(), a.get());
    } else if (binary.contains(op)) {
        binary.at(op)(result.get(), a.get(), b.get());
    }
    return mpfi_nan_p(result.get()) == 0 ? std::optional(result) : std::nullopt;
}

/// The central difference of these orders in a and b, with steps of 2⁻³⁵⁰.
inline Precise differencePrecisely(Op op, double a, double b, int orderInA, int orderInB) {
    constexpr double step = 0x1p-350;
    constexpr std::array<std::array<double, 3>, 3> stencils = {{{0, 1, 0}, {-0.5, 0, 0.5}, {1, -2, 1}}};
    Precise sum(0.0);
    for (int point = 0; point < 9; ++point) {
        const int i = point / 3;
        const int j = point % 3;
        if (const double weight = stencils[orderInA][i] * stencils[orderInB][j]; weight != 0.0) {
            Precise x(a);
            Precise y(b);
            mpfi_add_d(x.get(), x.get(), (i - 1) * step);
            mpfi_add_d(y.get(), y.get(), (j - 1) * step);
            Precise term = applyPrecisely(op, x, y).value();
            mpfi_mul_d(term.get(), term.get(), weight);
            mpfi_add(sum.get(), sum.get(), term.get());
        }
    }
    mpfi_div_d(sum.get(), sum.get(), std::pow(step, orderInA + orderInB));
    return sum;
}

} // namespace innerpath::testing
