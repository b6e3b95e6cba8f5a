#pragma once

#include "core/problem/evaluator.h"

#include <IpIpoptApplication.hpp>

#include <functional>

namespace innerpath {

struct IpoptIterate {
    Vector x;
    double mu = notANumber;
    double alpha = notANumber;
    bool isRestoration = false;
    Vector multipliers = {}; ///< in our convention; empty in the restoration phase, which solves another problem
    double objectiveScale = 1.0;
};

struct IpoptResult {
    std::string status; ///< in words
    Vector x;
    Vector multipliers; ///< in our convention
    Index iterations = 0;
};

/// A silent Ipopt that reads no options file.
[[nodiscard]] Ipopt::SmartPtr<Ipopt::IpoptApplication> makeQuietIpopt();

/// Solves with our exact derivatives. Simple bounds go to Ipopt as bounds. The observer, if any, sees each iterate
/// once. With units, the start and the results are in those.
[[nodiscard]] IpoptResult solveWithIpopt(Ipopt::IpoptApplication& ipopt, const Problem& problem, const Vector& start,
                                         const std::function<void(const IpoptIterate&)>& observer = {},
                                         std::shared_ptr<const Units> units = {});

} // namespace innerpath
