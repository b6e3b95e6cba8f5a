#include "core/solve/what_if.h"

#include "core/run/typed_units.h"
#include "core/text/strings.h"

#include <utility>

namespace innerpath {
namespace {

using Refusal = std::optional<std::string>;

void dropUnchanged(std::map<Index, double>& values, const Vector& present) {
    std::erase_if(values, [&](const std::pair<const Index, double>& entry) {
        return entry.first >= 0 && entry.first < present.size() && entry.second == present[entry.first];
    });
}

Refusal checkEntries(const std::map<Index, double>& values, const Vector& present, const Problem& problem,
                     const std::string& noun) {
    for (const auto& [index, value] : values) {
        if (index < 0 || index >= present.size()) {
            return "The problem has no constraint " + std::to_string(index + 1) + ".";
        }
        const Constraint& constraint = problem.constraints[index];
        const std::string subject = noun + " for " + inQuotes(constraint.title());
        if (std::isnan(present[index])) {
            return "The method has no " + subject + " here.";
        }
        if (!std::isfinite(value) || (!constraint.isEquality && value <= 0.0)) {
            return "The " + subject + " must stay " +
                   (constraint.isEquality ? "finite." : "positive: the method works in the interior.");
        }
    }
    return std::nullopt;
}

Refusal checkPenalty(std::optional<double>& wanted, double present, std::string_view symbol) {
    if (!wanted || *wanted == present) {
        wanted.reset();
    } else if (std::isnan(present)) {
        return "The method carries no " + std::string(symbol) + " into this iteration.";
    } else if (!(*wanted > 0.0) || !std::isfinite(*wanted)) {
        return std::string(symbol) + " must be a positive number.";
    }
    return std::nullopt;
}

Refusal checkScalars(std::map<std::string, double>& values, const MethodState& present, const Method& method) {
    for (const auto& [key, value] : std::exchange(values, {})) {
        const auto spec = std::ranges::find(method.scalars, key, &ScalarSpec::key);
        std::optional<double> wanted = value;
        if (Refusal refusal = checkPenalty(wanted, present.scalar(spec - method.scalars.begin()),
                                           spec != method.scalars.end() ? std::string(spec->symbol) : inQuotes(key))) {
            return refusal;
        }
        if (wanted) {
            values[key] = value;
        }
    }
    return std::nullopt;
}

Refusal changeOptions(const Edit& edit, Configuration& configuration) {
    for (const auto& [key, text] : edit.options) {
        const Configuration before = configuration;
        if (const Refusal error = configuration.set(key, text)) {
            return *error + ".";
        }
        if (configuration != before &&
            configuration.method().options[configuration.find(key).value_or(0)].traits.isStartOnly) {
            return key + " only affects the start, so a change here would do nothing. Change it under Method.";
        }
    }
    const std::string_view conflict = configuration.method().conflict(configuration);
    return conflict.empty() ? Refusal() : std::string(conflict) + ".";
}

} // namespace

std::optional<std::string> applyEdit(const Edit& edit, Solver& solver, Configuration& configuration,
                                     Evaluator& evaluator) {
    const Problem& problem = evaluator.problem();
    const std::shared_ptr<const Units>& units = evaluator.units();
    const MethodState present = units ? inTypedUnits(solver.state(), *units) : solver.state();
    StateChange change = edit.change;
    dropUnchanged(change.variables, present.x);
    dropUnchanged(change.slacks, present.slacks);
    dropUnchanged(change.multipliers, present.multipliers);
    Configuration changed = configuration;
    for (const Refusal& refusal :
         {changeOptions(edit, changed), checkEntries(change.slacks, present.slacks, problem, "slack"),
          checkEntries(change.multipliers, present.multipliers, problem, "multiplier"),
          checkPenalty(change.mu, present.penalties.mu, "μ"),
          checkPenalty(change.rho, present.penalties.rho, configuration.method().penaltySymbol),
          checkScalars(change.scalars, present, configuration.method())}) {
        if (refusal) {
            return refusal;
        }
    }

    Vector typedX = present.x;
    for (const auto& [index, value] : change.variables) {
        if (index < 0 || index >= typedX.size() || !std::isfinite(value)) {
            return "Each variable needs a finite value.";
        }
        typedX[index] = value;
    }
    change = units ? inMethodUnits(change, *units) : change;
    Point moved = solver.point();
    for (const auto& [index, value] : change.variables) {
        moved.x[index] = value;
    }
    if (!change.variables.empty() && !evaluator.complete(moved)) {
        const std::optional<Undefined> undefined = explainUndefined(problem, typedX);
        return "The iterate cannot go there: " + (undefined ? undefined->clause : "the numbers overflow") + ".";
    }
    if (change != StateChange{}) {
        if (Refusal refusal = solver.apply(change, moved)) {
            return refusal;
        }
    }
    configuration = changed;
    return std::nullopt;
}

} // namespace innerpath
