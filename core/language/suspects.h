#pragma once

#include "core/language/scope.h"
#include "core/language/statements.h"

// Texts that can be read, but hardly as their writer meant. Each check throws InputError or adds a warning.
namespace innerpath {

/// Labels and prose among the formulas, such as (2.1), (labour) and "40 hours", which would become factors.
void refuseStrayWords(const std::vector<Statement>& statements);

/// A script that calls SciPy's or MATLAB's solver, whose arguments are not read.
void refuseSolverCalls(const std::vector<Statement>& statements);

/// A list's dashes would become minus signs.
void warnOfBullets(const std::vector<Statement>& statements, std::vector<Diagnostic>& warnings);

/// For a variable that no line declares: whether it is a slip for others.
void checkUndeclared(const Token& name, bool isInObjective, const Scope& scope, std::vector<Diagnostic>& warnings);

} // namespace innerpath
