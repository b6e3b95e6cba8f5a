#include "core/io/iterates_file.h"

#include "core/io/json_text.h"
#include "core/io/log_programs.h"
#include "core/io/raw_log.h"
#include "core/text/numbers.h"

#include <algorithm>

namespace innerpath {
namespace {

RawLog readTrace(std::string_view text, const Problem& problem) {
    Json json = parseJson(text);
    if (!json["trace"].is_array() || json["trace"].empty()) {
        throw FileError("this JSON has no 'trace'; write one with: innerpath solve --json --trace");
    }
    std::vector<std::string> names;
    for (const Json& name : json["variables"]) {
        names.push_back(name.is_string() ? name.get<std::string>() : "");
    }
    const std::optional<IndexList> columns = findVariables(names, problem);
    RawLog log;
    for (Json& entry : json["trace"]) {
        const Json x = entry.is_object() ? entry["x"] : Json();
        if (x.is_array() && std::ssize(x) == problem.variableCount() && std::ranges::any_of(x, &Json::is_null)) {
            log.endBefore("'trace[" + std::to_string(log.points.size()) + "]'", 0);
            break;
        }
        if (!x.is_array() || std::ssize(x) != problem.variableCount() || !std::ranges::all_of(x, &Json::is_number)) {
            throw FileError("'trace[" + std::to_string(log.points.size()) + "].x' must be " +
                            formatCount(problem.variableCount(), "finite number") + ", one per variable");
        }
        std::vector<Printed>& point = log.points.emplace_back();
        for (Index j = 0; j < problem.variableCount(); ++j) {
            point.push_back({x[columns && names.size() == x.size() ? (*columns)[j] : j].get<double>()});
        }
        std::map<std::string, Printed>& others = log.others.emplace_back();
        for (const auto& [key, value] : entry.items()) {
            if (value.is_number()) {
                others[key] = {value.get<double>()};
            }
            const bool isLogged =
                key != "x" && value.is_array() && entry.value("multiplier_source", Json()) != "estimate";
            for (std::size_t i = 0; isLogged && i < value.size() && value[i].is_number(); ++i) {
                others[key + "[" + std::to_string(i + 1) + "]"] = {value[i].get<double>()};
            }
        }
    }
    return log;
}

RawLog readTableOrRecords(std::string_view text, const Problem& problem) {
    try {
        return readLogTable(text, problem);
    } catch (const FileError&) {
        const PlainLog plain = inLabelledValues(text);
        if (std::optional<RawLog> log = readLogRecords(plain.text, problem); log && !log->points.empty()) {
            log->stepsLeadToTheirRows = plain.stepsLeadToTheirRows;
            return std::move(*log);
        }
        if (text.find("inf_pr") != std::string_view::npos) { // Ipopt's console is no table of x, whatever else it holds
            throw FileError("in this log, no x can be separated from Ipopt's own rows. " + adviceFor({"inf_pr"}));
        }
        throw;
    }
}

RawLog readPrinted(std::string_view text, const Problem& problem) {
    std::optional<RawLog> ofIpopt = readIpoptLog(text, problem);
    return ofIpopt ? std::move(*ofIpopt) : readTableOrRecords(withoutFinalResult(text), problem);
}

} // namespace

ReadLog readIterates(std::string_view text, const Problem& problem) {
    const RawLog log = looksLikeJson(text) ? readTrace(text, problem) : readPrinted(withoutColours(text), problem);
    if (log.points.size() > maxImportedIterates) {
        throw FileError("the file has more than the limit of 100,000 iterations");
    }
    return recogniseColumns(log, problem);
}

} // namespace innerpath
