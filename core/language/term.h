#pragma once

#include "core/expression/graph.h"

#include <string>

namespace innerpath {

/// An expression as it was understood: its node, and how to show it before any constant was folded.
struct Term {
    /// How tightly the outermost operator binds, which decides where brackets are shown.
    enum class Binding { Sum, Product, Power, Atom };

    NodeId node = 0;
    std::string tex;
    Binding binding = Binding::Atom;
};

/// x1 as x_{1}; a word upright.
[[nodiscard]] std::string nameAsTex(std::string_view name);

[[nodiscard]] Term numberAsTerm(Graph& graph, double value);
[[nodiscard]] Term combine(Graph& graph, Op op, Term left, Term right);
[[nodiscard]] Term negated(Graph& graph, Term operand);
/// A built-in function of one argument, or min or max of several.
[[nodiscard]] Term called(Graph& graph, Op function, std::span<Term> arguments);

} // namespace innerpath
