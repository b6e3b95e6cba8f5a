#pragma once

#include "core/language/meaning/resolver.h"

namespace innerpath {

/// The inputs of the graph that are variables.
struct VariableUses {
    std::vector<int> all;
    std::vector<int> inObjective;
    std::vector<int> inConstraints;
    std::vector<int> absorbing; ///< see absorbingInputs()
};

/// Refuses or warns of undeclared variables that are more likely something else: xy, x2 for x², an unset constant, or
/// the name of a line.
void checkUndeclared(const Model& model, const Resolver& resolver, const VariableUses& uses,
                     std::vector<Diagnostic>& warnings);

} // namespace innerpath
