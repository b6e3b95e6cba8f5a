#pragma once

#include "core/run/run.h"

#include <random>

// Random problems whose answer is known by construction, of the kinds that mislead a test in floating point.
namespace innerpath::testing {

struct FamilyMember {
    std::string text;
    /// `Stalled` where f is bounded but has no KKT point, so that no other status is true.
    Status truth;
    double objective = notANumber;  ///< of an optimum
    Vector point = {};              ///< where the constraints touch, or nearly do
    bool isAlwaysDependent = false; ///< so that each feasible point is a Fritz John point
};

struct Family {
    std::string name;
    FamilyMember (*draw)(std::mt19937& random);
};

[[nodiscard]] const std::vector<Family>& allFamilies();

/// What is false in a verdict. Empty if nothing is.
[[nodiscard]] std::string falsehoodIn(const Verdict& verdict, const FamilyMember& member);

} // namespace innerpath::testing
