#include "core/analysis/breakpoints.h"

#include "core/analysis/run_expression.h"

namespace innerpath {
namespace {

std::optional<std::string> reasonAtPhase(const Run& run, const Breakpoints& breakpoints, const Cursor& cursor) {
    const Trial* const trial = trialAt(run, cursor);
    const Phase& phase = *phaseAt(run, cursor);
    const StepSpec& step = run.method().steps[phase.step];
    if (trial == nullptr && breakpoints.steps.contains(std::string(step.name))) {
        return std::string(step.title);
    }
    for (const BreakEvent& candidate : breakEvents) {
        // A rejection stops at the trial itself; the other events at their phase.
        const bool happened = candidate.event == Event::TrialRejected
                                  ? trial != nullptr && trial->outcome != Trial::Outcome::Accepted
                                  : trial == nullptr && phase.has(candidate.event);
        if (happened && breakpoints.events.contains(candidate.event)) {
            return std::string(candidate.words);
        }
    }
    return std::nullopt;
}

} // namespace

std::optional<BreakpointHit> findHit(const Run& run, const Breakpoints& breakpoints, const Cursor& from,
                                     Direction direction) {
    std::vector<std::pair<std::string, std::vector<double>>> conditions;
    for (const std::string& text : breakpoints.conditions) {
        const std::variant<RunExpression, Diagnostic> compiled = RunExpression::compile(text, run);
        if (const RunExpression* expression = std::get_if<RunExpression>(&compiled);
            expression != nullptr && expression->isCondition()) {
            conditions.emplace_back(text, expression->evaluate());
        }
    }
    for (std::optional<Cursor> at = stepped(run, from, Stride::Trial, direction); at;
         at = stepped(run, *at, Stride::Trial, direction)) {
        if (at->phase != noIndex) {
            if (std::optional<std::string> reason = reasonAtPhase(run, breakpoints, *at)) {
                return BreakpointHit{*at, std::move(*reason)};
            }
            continue;
        }
        for (const auto& [text, holds] : conditions) {
            if (holds[at->iteration] != 0.0) {
                return BreakpointHit{*at, text};
            }
        }
    }
    return std::nullopt;
}

} // namespace innerpath
