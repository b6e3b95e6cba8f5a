#include "core/analysis/way_forward.h"

#include "core/analysis/trial_solver.h"
#include "core/methods/registry.h"
#include "core/solve/solve.h"
#include "core/text/numbers.h"

#include <algorithm>

namespace innerpath {
namespace {

constexpr Index maxIterationsPerTrial = 300;
/// Some methods factor a matrix with a row for each variable and each constraint.
constexpr Index maxSizeForAllMethods = 100;
constexpr double secondsForWayForward = 1.0;

/// The most likely first. Each keeps the user's `tol`.
std::vector<Configuration> alternativesTo(const Problem& problem, const Configuration& failed) {
    std::vector<Configuration> alternatives;
    const auto add = [&](const Method& method, const char* units) {
        Configuration configuration(method);
        static_cast<void>(configuration.set("tol", formatExact(failed.stopSettings().tolerance)));
        const bool hasUnits = *units == 0 || !configuration.set("units", units);
        if (hasUnits && !method.isExternal && configuration != failed &&
            std::ranges::count(alternatives, configuration) == 0) {
            alternatives.push_back(std::move(configuration));
        }
    };
    add(allMethods().front(), "");
    add(*findMethod("filter"), "");
    add(allMethods().front(), "typed");
    add(allMethods().front(), "natural");
    if (problem.variableCount() + problem.constraintCount() > maxSizeForAllMethods) {
        return alternatives;
    }
    for (const char* units : {"", "natural"}) {
        for (const Method& method : allMethods()) {
            add(method, units);
        }
    }
    return alternatives;
}

} // namespace

RunPtr findWayForward(const Run& failed, const CancelToken& cancel) {
    const Verdict& ending = failed.verdict;
    const Problem& problem = failed.problem();
    if (ending.status == Status::Optimal || ending.status == Status::Unbounded ||
        !ending.ruling.contradicting.empty()) {
        return nullptr;
    }
    const bool hasRival = ending.status != Status::NotApplicable && ending.ruling.isFeasible();
    const double toMatch =
        hasRival ? problem.objectiveSign() * ending.objective + 1e-4 * std::max(1.0, std::abs(ending.objective))
                 : infinity;
    TrialSolver solver(secondsForWayForward, cancel, problem.variableCount() <= 200 ? 2 : 0);
    for (const Configuration& configuration : alternativesTo(problem, failed.request.configuration)) {
        const RunRequest request{failed.request.problem, configuration, failed.request.start};
        const std::optional<Verdict> verdict = solver.solve(request, maxIterationsPerTrial);
        if (verdict && verdict->status == Status::Optimal &&
            !(problem.objectiveSign() * verdict->objective > toMatch)) {
            RunPtr run = recordRun(request, cancel); // which also looks for a saddle
            if (run && run->verdict.status == Status::Optimal && !run->verdict.isKktPointOnly()) {
                return run;
            }
        }
    }
    return nullptr;
}

Finding describeWayForward(const Run& failed, const Run& solved) {
    const Configuration& configuration = solved.request.configuration;
    const Configuration plain(solved.method());
    const std::string name(solved.method().name);
    Remedy remedy{"Use " + name, name};
    for (std::size_t i = 0; i < solved.method().options.size(); ++i) {
        if (configuration.value(i) != plain.value(i)) {
            remedy.options[std::string(solved.method().options[i].key)] = configuration.text(i);
        }
    }
    std::string subject = name;
    if (remedy.options.contains("units")) {
        subject += " with units=" + remedy.options.at("units");
        remedy.label += " in " + remedy.options.at("units") + " units";
    } else if (&solved.method() == &failed.method()) {
        subject += " with its default settings";
        remedy.label = "Use the default settings";
    }
    return {std::string(wayForwardKind), failed.lastIteration(),
            "The method " + subject + " solves this from the same start, in " +
                formatCount(solved.verdict.iterations, "iteration") +
                ": f = " + formatNumber(solved.verdict.objective, 7) + ".",
            remedy};
}

} // namespace innerpath
