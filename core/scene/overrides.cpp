#include "core/scene/overrides.h"

#include "core/language/spellings.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

std::vector<TextEdit> editsFor(const Problem& problem, const Overrides& overrides) {
    std::vector<TextEdit> edits;
    for (const Parameter& parameter : problem.parameters) {
        if (overrides.parameters.contains(parameter.name)) {
            edits.push_back({parameter.valueSpan, formatExact(overrides.parameters.at(parameter.name))});
        }
    }
    if (std::ssize(overrides.start) == problem.variableCount()) {
        std::vector<std::string> coordinates(overrides.start.size());
        std::ranges::transform(overrides.start, coordinates.begin(), formatExact);
        const std::string statement = "start (" + join(coordinates, ", ") + ")";
        const SourceSpan end{static_cast<int>(fromUtf8(problem.text).size()), 0};
        const bool isContinued = trimmed(problem.text).ends_with('\\') || trimmed(problem.text).ends_with("...");
        const std::string gap = std::string(problem.text.ends_with('\n') ? "" : "\n") + (isContinued ? "\n" : "");
        edits.push_back(problem.startSpan ? TextEdit{*problem.startSpan, statement}
                                          : TextEdit{end, gap + statement + "\n"});
    }
    return edits;
}

} // namespace

std::optional<std::string> readPoint(std::string_view text, const Problem& problem, std::string_view name,
                                     std::vector<double>& point) {
    text = trimmed(text);
    if ((text.starts_with('(') && text.ends_with(')')) || (text.starts_with('[') && text.ends_with(']'))) {
        text = text.substr(1, text.size() - 2);
    }
    point.clear();
    for (const std::string_view part : split(text, ',')) {
        const std::optional<double> value = parseNumber(trimmed(part));
        if (!value) {
            return inQuotes(trimmed(part)) + " is not a finite number in decimal form";
        }
        point.push_back(*value);
    }
    if (std::ssize(point) != problem.variableCount()) {
        return "the " + std::string(name) + " has " + formatCount(std::ssize(point), "value") +
               ", but the problem has " + formatCount(problem.variableCount(), "variable");
    }
    return std::nullopt;
}

std::optional<std::string> Overrides::setStart(std::string_view text, const Problem& problem) {
    return readPoint(text, problem, "start", start);
}

std::optional<std::string> Overrides::setParameter(std::string_view assignment, const Problem& problem) {
    const std::vector<std::string_view> parts = split(assignment, '=');
    const std::optional<double> value = parseNumber(trimmed(parts.back()));
    if (parts.size() != 2 || !value) {
        return inQuotes(assignment) + " is not of the form NAME=NUMBER";
    }
    const std::string name = canonicalName(trimmed(parts.front()));
    std::vector<std::string> names(problem.parameters.size());
    std::ranges::transform(problem.parameters, names.begin(), &Parameter::name);
    if (std::ranges::find(names, name) == names.end()) {
        return "the problem has no parameter " + inQuotes(name) +
               (names.empty() ? "" : "; it has " + listInWords(names));
    }
    parameters[name] = *value;
    return std::nullopt;
}

std::string textWith(const Problem& problem, const Overrides& overrides) {
    std::vector<TextEdit> edits = editsFor(problem, overrides);
    std::ranges::sort(edits, std::greater(), [](const TextEdit& edit) { return edit.span.offset; });
    std::u32string text = fromUtf8(problem.text);
    for (const TextEdit& edit : edits) {
        text.replace(edit.span.offset, edit.span.length, fromUtf8(edit.replacement));
    }
    return toUtf8(text);
}

} // namespace innerpath
