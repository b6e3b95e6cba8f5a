#include "core/io/log_programs.h"

#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {

std::string withoutColours(std::string_view text) {
    std::string plain;
    for (std::size_t code = text.find("\x1B["); code != std::string_view::npos; code = text.find("\x1B[")) {
        plain += text.substr(0, code);
        const std::size_t end = std::min(text.find_first_not_of("0123456789;", code + 2), text.size());
        text.remove_prefix(end + (end < text.size() && isAsciiLetter(text[end]) ? 1 : 0));
    }
    return plain.append(text);
}

std::string_view withoutFinalResult(std::string_view text) {
    const std::vector<std::string_view> lines = split(text, '\n');
    const auto isMessage = [](std::string_view line) { return trimmed(line).starts_with("message: "); };
    if (std::ranges::count_if(lines, isMessage) != 1) {
        return text;
    }
    // The result's keys are aligned at their colons, and long values go on to the right of those.
    auto first = std::ranges::find_if(lines, isMessage);
    const std::size_t colon = first->find(':');
    const auto belongs = [colon](std::string_view line) {
        return line.find(':') == colon || line.find_first_not_of(' ') > colon;
    };
    const bool endsLog = std::all_of(first, lines.end(), belongs);
    // SciPy puts the message first since version 1.10. Before that the keys were sorted, and none came twice.
    const auto keyOf = [colon](std::string_view line) { return trimmed(line.substr(0, colon)); };
    const bool isSorted = first + 1 != lines.end() && keyOf(first[1]) != "success";
    for (auto line = first; isSorted && line != lines.begin() && belongs(line[-1]); --line) {
        if (const std::string_view key = keyOf(line[-1]); !key.empty() && key >= keyOf(*first)) {
            break;
        }
        first = keyOf(line[-1]).empty() ? first : line - 1;
    }
    const std::string_view before = text.substr(0, first->data() - text.data());
    return endsLog && std::ranges::any_of(before, isDigit<char>) ? before : text;
}

PlainLog inLabelledValues(std::string_view text) {
    PlainLog plain;
    std::vector<std::string_view> labels;
    for (const std::string_view line : split(text, '\n')) {
        std::vector<std::string_view> cells = split(line, ' ');
        std::erase(cells, "");
        const bool isInterior = labels.size() == 6;
        if (line.starts_with("Iter ") && line.find("Function value") != std::string_view::npos) {
            labels = split(line.find("Lagrangian") != std::string_view::npos ? "row lagrangian f norm violation mu"
                                                                             : "row f norm",
                           ' ');
            plain.stepsLeadToTheirRows = true;
        } else if (!cells.empty() && cells.size() == labels.size() && std::ranges::all_of(cells[0], isDigit<char>)) {
            for (std::size_t i = 0; i < cells.size(); ++i) {
                plain.text.append(labels[i]).append(" = ").append(cells[i]).append(", ");
            }
        } else if (!isInterior || line.starts_with(" * x:") || line.starts_with(" * α:")) {
            // Of IPNewton's other lines, some come twice, and in some versions g(x) is the Lagrangian's gradient.
            plain.text += line;
        }
        plain.text += '\n';
    }
    return plain;
}

std::string adviceFor(const std::vector<std::string>& header) {
    const std::string words = lowerCase(join(header, " "));
    const auto has = [&words](std::string_view part) { return words.find(part) != std::string::npos; };
    if (has("inf_pr")) {
        return "Ipopt prints x with the option print_level=8. Or print it from an intermediate callback, as x = [1.5, "
               "2]";
    }
    if (has("function value")) {
        return "In Optim, set extended_trace = true beside show_trace = true, which prints x";
    }
    if (has("-count")) {
        return "In MATLAB, print x from an OutputFcn";
    }
    return has("gnorm") || has("niter") || has("nfev")
               ? "In SciPy, print x from a callback"
               : "Print x at each iteration, under a header that names the variables";
}

} // namespace innerpath
