#pragma once

#include "core/expression/graph.h"

#include <map>
#include <string>

namespace innerpath {

/// An expression in the problem language, with explicit operators and exact numbers.
struct ExpressionText {
    std::vector<std::string> definitions; ///< "name = expression", each in terms of those before it
    std::string root;
};

/// Defines each named node, and each that is shared or nested deeply. A name that is taken gets a suffix.
/// Nothing if a constant is not finite.
[[nodiscard]] std::optional<ExpressionText> writeExpression(const Graph& graph, NodeId root,
                                                            const std::vector<std::string>& inputs,
                                                            const std::map<NodeId, std::string>& names);

} // namespace innerpath
