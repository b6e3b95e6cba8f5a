#pragma once

#include "core/run/run.h"

#include <random>

namespace innerpath::testing {

enum class Restating { Objective, Constraints, Variables, All };
inline constexpr std::array restatings = {Restating::Objective, Restating::Constraints, Restating::Variables,
                                          Restating::All};

/// A problem in other units, with the way back.
struct Restated {
    ProblemPtr problem;
    Vector unitsOfVariables; ///< times these, its variables are the original ones
};

/// Multiplies the objective by 1e-8 to 1e8, each general constraint by 1e-6 to 1e6, or takes each variable in units of
/// 1e-4 to 1e4, by a random power of ten each. The result holds nothing that is known about the solution.
[[nodiscard]] Restated restate(const Problem& original, Restating what, std::mt19937& random);

/// What a run on a restated problem amounts to on the original.
struct Scored {
    bool isReached = false;
    bool isFalseVerdict = false;
};
/// The problem must have a known optimum. The test for a KKT point shares nothing with the judge.
[[nodiscard]] Scored score(const Problem& original, const Restated& restated, const Verdict& verdict);

} // namespace innerpath::testing
