#include "core/scene/model_view.h"

#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

/// x12 is entry 12 of x, and u_m2p5 is entry −2.5 of u.
std::optional<std::pair<std::string, double>> splitIndex(const std::string& name) {
    const std::size_t underscore = name.rfind('_');
    const bool isSubscript = underscore != std::string::npos;
    const std::size_t end = isSubscript ? underscore : name.find_last_not_of("0123456789") + 1;
    const std::optional<double> index =
        parseNumber(replaceAll(replaceAll(name.substr(end + (isSubscript ? 1 : 0)), "m", "-"), "p", "."));
    return index ? std::optional(std::pair(name.substr(0, end), *index)) : std::nullopt;
}

} // namespace

std::vector<IndexedVariable> indexedVariables(const Problem& problem) {
    std::map<std::string, std::multimap<double, Index>> byName;
    for (Index j = 0; j < problem.variableCount(); ++j) {
        if (const std::optional<std::pair<std::string, double>> parts = splitIndex(problem.variables[j])) {
            byName[parts->first].emplace(parts->second, j);
        }
    }
    std::erase_if(byName, [](const auto& entry) { return entry.second.size() < 3; });
    for (Index j = 0; j < problem.variableCount() && (byName.empty() || byName.contains("")); ++j) {
        byName[""].emplace(static_cast<double>(j + 1), j);
    }
    std::vector<IndexedVariable> all;
    for (const auto& [name, members] : byName) {
        IndexedVariable& variable = all.emplace_back();
        variable.name = name;
        for (const auto& [position, j] : members) {
            variable.positions.push_back(position);
            variable.members.push_back(j);
        }
    }
    std::ranges::stable_sort(all, std::greater(), [](const IndexedVariable& each) { return each.members.size(); });
    return all;
}

std::vector<ModelRow> modelRows(const Run& run, Index iteration) {
    const Problem& problem = run.problem();
    const Iterate& at = run.iterates[iteration];
    const Iterate* const before = iteration > 0 ? &run.iterates[iteration - 1] : nullptr;
    std::vector<ModelRow> rows;
    for (Index j = 0; j < problem.variableCount(); ++j) {
        rows.push_back({.name = problem.variables[j],
                        .value = at.x()[j],
                        .step = before != nullptr ? at.x()[j] - before->x()[j] : notANumber});
    }
    const Vector violations = violatedParts(problem, at.constraints).cwiseAbs();
    const Vector multipliers = at.knownMultipliers();
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        rows.push_back({problem.constraints[i].title(), i, at.constraints[i], violations[i], multipliers[i],
                        before != nullptr ? at.constraints[i] - before->constraints[i] : notANumber});
    }
    for (const Iterate& earlier : std::span(run.iterates).first(iteration)) {
        const auto cut = std::ranges::find_if(earlier.phases,
                                              [](const Phase& phase) { return phase.limitingConstraint != noIndex; });
        if (cut != earlier.phases.end()) {
            const Index i = cut->limitingConstraint;
            ++rows[problem.variableCount() + i].blocks;
            if (const Index j = problem.constraints[i].boundedVariable; j != noIndex) {
                ++rows[j].blocks;
            }
        }
    }
    const bool areStepsKnown = run.request.iterates.empty() && !run.method().isExternal &&
                               (run.firstWithoutPhases == noIndex || iteration <= run.firstWithoutPhases);
    for (ModelRow& row : rows) {
        row.blocks = areStepsKnown ? row.blocks : notANumber;
    }
    return rows;
}

} // namespace innerpath
