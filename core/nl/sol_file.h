#pragma once

#include "core/nl/nl_import.h"
#include "core/run/run.h"

// The reply to an AMPL client: Gay, Hooking Your Solver to AMPL (1997).
namespace innerpath {

/// A model that was read, but cannot be solved here.
inline constexpr int refusalCode = 550;

/// Clients report 0 to 199 as solved, so only a KKT point gets such a code.
[[nodiscard]] int resultCodeOf(const Verdict& verdict);

/// The derivatives of the objective, with its own sign, with respect to the bounds of the rows and of the variables.
struct Duals {
    Vector rows;
    Vector lower;
    Vector upper;
};
[[nodiscard]] Duals dualsOf(const NlImport& import, const Vector& multipliers);

/// As text, which clients read whatever the .nl file was. Duals or variables that are not all finite are left out.
/// The duals of bounds go into the suffixes that Ipopt uses for them, which JuMP and Pyomo read.
[[nodiscard]] std::string writeSol(const NlHeader& header, const std::string& message, int code, const Duals& duals,
                                   const Vector& x);

} // namespace innerpath
