#pragma once

#include "core/expression/graph.h"

#include <string>

namespace innerpath {

/// A formula as it was understood, before any constant was folded.
struct Writing {
    /// How tightly the outermost operator binds, which decides where brackets are shown.
    enum class Binding { Sum, Product, Power, Atom };

    std::string tex;
    std::string text; ///< in the plain language
    Binding binding = Binding::Atom;
};

struct Term {
    NodeId node = 0;
    Writing writing;
};

/// x1 as x_{1}; a word upright.
[[nodiscard]] std::string nameAsTex(std::string_view name);

[[nodiscard]] Writing writtenName(const std::string& name);
[[nodiscard]] Writing writtenNumber(double value);
/// One of + − × / and a power.
[[nodiscard]] Writing writtenOperation(Op op, Writing left, Writing right);
/// With a − 2x for a + (−2x).
[[nodiscard]] Writing writtenSum(Writing left, Writing right);
/// Two sides with a relation or a connective between them.
[[nodiscard]] Writing writtenCondition(Writing left, const Writing& joint, const Writing& right);
[[nodiscard]] Writing writtenNegation(Writing operand);
[[nodiscard]] Writing writtenCall(const std::string& function, std::span<const Writing> arguments);

/// What stands for a formula that is too long to read.
inline constexpr std::string_view tooLong = "…";

} // namespace innerpath
