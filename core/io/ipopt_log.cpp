// Ipopt's output at print_level 8, which has x at the beginning of each iteration.

#include "core/io/raw_log.h"
#include "core/language/spellings.h"
#include "core/problem/evaluator.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>
#include <utility>

namespace innerpath {
namespace {

constexpr std::string_view iterationMark = "*** Beginning Iteration ";

struct IpoptVector {
    std::vector<std::optional<Printed>> entries; ///< nothing for one that is not finite
    std::vector<std::string> names;              ///< if the client has given them
};

struct IpoptIterate {
    std::string number;
    int line = 0;
    IpoptVector x = {};
    bool isRestoration = false;
    std::optional<Printed> alpha = {}; ///< of the step that has led here
    std::optional<Printed> mu = {};    ///< of that step
    std::optional<Printed> objective = {};
};

std::optional<Printed> lastNumberOf(std::string_view line) {
    return Printed::read(std::string(line.substr(line.find_last_of(" =") + 1)));
}

/// The value of each variable that its bounds fix, or else an equation in it alone.
std::map<Index, double> fixedValuesOf(const Problem& problem, bool countsEquations) {
    std::map<Index, double> values;
    for (Index j = 0; j < problem.variableCount(); ++j) {
        if (problem.bounds[j].lower == problem.bounds[j].upper) {
            values[j] = problem.bounds[j].lower;
        }
    }
    if (!countsEquations) {
        return values;
    }
    const Point origin = Evaluator(problem).at(Vector::Zero(problem.variableCount()));
    for (const Index i : problem.equalities) {
        if (problem.constraints[i].isAffine && (origin.jacobian.row(i).array() != 0.0).count() == 1) {
            Index j = 0;
            origin.jacobian.row(i).cwiseAbs().maxCoeff(&j);
            values[j] = -origin.c[i] / origin.jacobian(i, j) + 0.0;
        }
    }
    return values;
}

/// Per entry, the variable of its name; AMPL's library calls an unnamed one _svar[j]. Empty unless all are found.
IndexList variablesByName(const std::vector<std::string>& names, const Problem& problem) {
    IndexList variables;
    for (const std::string& name : names) {
        const std::string ours = identifierOf(name);
        const auto found = std::ranges::find_if(problem.variables, [&ours](const std::string& variable) {
            return variable == ours || variable == ours + "_v";
        });
        const double position = name.starts_with("_svar[") ? parseNumber(ours.substr(4)).value_or(0.0) - 1.0
                                                           : static_cast<double>(found - problem.variables.begin());
        if (!(position >= 0.0 && position < static_cast<double>(problem.variableCount())) ||
            std::ranges::count(variables, static_cast<Index>(position)) > 0) {
            return {};
        }
        variables.push_back(static_cast<Index>(position));
    }
    return variables;
}

/// Per entry of Ipopt's x, our variable. Ipopt leaves fixed ones out.
IndexList variablesOf(const IpoptIterate& first, const Problem& problem) {
    const Index count = std::ssize(first.x.entries);
    const IndexList named = variablesByName(first.x.names, problem);
    for (const bool countsEquations : {false, true}) {
        const std::map<Index, double> fixed = fixedValuesOf(problem, countsEquations);
        IndexList rest;
        for (Index j = 0; j < problem.variableCount(); ++j) {
            if (count == problem.variableCount() || !fixed.contains(j)) {
                rest.push_back(j);
            }
        }
        const bool isNamed = std::ssize(named) == count;
        if (isNamed ? std::ranges::all_of(rest, [&named](Index j) { return std::ranges::count(named, j) > 0; })
                    : std::ssize(rest) == count) {
            return isNamed ? named : rest;
        }
    }
    throw FileError("Ipopt's x has " + formatCount(count, "value") + ", but the problem has " +
                        formatCount(problem.variableCount(), "variable") +
                        (count < problem.variableCount()
                             ? ". Ipopt leaves fixed variables out, and it is not clear which those are; give it the "
                               "option fixed_variable_treatment=make_constraint"
                             : ""),
                    first.line);
}

/// Up to its sign, since Ipopt minimises.
bool hasOurObjective(const RawLog& log, const Problem& problem) {
    Evaluator evaluator(problem);
    for (std::size_t k = 0; k < std::min<std::size_t>(log.points.size(), 20); ++k) {
        const double ours = std::abs(
            evaluator.at(Vector::NullaryExpr(problem.variableCount(), [&](Index j) { return log.points[k][j].value; }))
                .f);
        if (const auto theirs = log.others[k].find("objective");
            theirs != log.others[k].end() && std::abs(std::abs(theirs->second.value) - ours) > 1e-6 * (1.0 + ours)) {
            return false;
        }
    }
    return true;
}

class IpoptLogReader {
public:
    explicit IpoptLogReader(std::string_view text) : m_lines(split(text, '\n')) {
        m_lines.pop_back(); // empty, or still being written
    }

    std::optional<RawLog> read(const Problem& problem) {
        for (; m_at < m_lines.size(); ++m_at) {
            readLine(trimmed(m_lines[m_at]));
        }
        std::erase_if(m_iterates, [](const IpoptIterate& iterate) { return iterate.x.entries.empty(); });
        return m_iterates.empty() ? std::nullopt : std::optional(logOn(problem));
    }

private:
    void readLine(std::string_view line) {
        if (line.starts_with("Scaling parameter for objective") || line.starts_with("objective scaling factor")) {
            m_objectiveScale = lastNumberOf(line).value_or(Printed{1.0}).value;
        } else if (line.starts_with("Number of nonzeros in equality")) { // a run begins
            m_restartLine = m_iterates.empty() ? m_restartLine : m_at + 1;
            m_iterates.clear();
            m_scaling = {};
            m_objectiveScale = 1.0;
        } else if (line.starts_with("DenseVector \"x scaling vector\"") && m_iterates.empty()) {
            m_scaling = readVector();
        } else if (line.starts_with("iter ") && m_at + 1 < m_lines.size()) {
            readSummary(m_lines[m_at + 1]);
        } else if (line.starts_with(iterationMark)) {
            beginIteration(std::string(split(line.substr(iterationMark.size()), ' ').front()));
        } else if (!m_iterates.empty()) {
            readIntoIterate(line, m_iterates.back());
        }
    }

    /// The console's row. Its ninth cell is α, with a letter for the kind of step.
    void readSummary(std::string_view row) {
        std::string spaced(row);
        const std::size_t mark = spaced.find_first_not_of(" 0123456789");
        m_next.isRestoration = mark != std::string::npos && spaced[mark] == 'r';
        if (m_next.isRestoration) {
            spaced[mark] = ' ';
        }
        std::vector<std::string_view> cells = split(spaced, ' ');
        std::erase(cells, "");
        m_next.alpha = cells.size() > 8 ? Printed::read(std::string(cells[8].substr(0, 8))) : std::nullopt;
    }

    /// The last iterate of a restoration phase is printed once more, as one of the original problem.
    void beginIteration(const std::string& number) {
        if (!m_iterates.empty() && m_iterates.back().number == number) {
            m_next = {{}, 0, {}, m_iterates.back().isRestoration, m_iterates.back().alpha};
            m_iterates.pop_back();
        }
        m_next.number = number;
        m_next.line = static_cast<int>(m_at) + 1;
        m_iterates.push_back(std::exchange(m_next, {}));
        m_isOfRestorationProblem = false;
    }

    void readIntoIterate(std::string_view line, IpoptIterate& iterate) {
        if (line.starts_with("Current barrier parameter mu")) {
            iterate.mu = lastNumberOf(line);
        } else if (line.starts_with("CompoundVector \"curr_x\"")) { // x is the first of its parts
            m_isOfRestorationProblem = iterate.isRestoration = true;
        } else if (line.starts_with("DenseVector \"curr_x") && iterate.x.entries.empty()) {
            iterate.line = static_cast<int>(m_at) + 1;
            iterate.x = readVector();
        } else if (line.starts_with("Objective....") && !m_isOfRestorationProblem && !iterate.objective) {
            iterate.objective = lastNumberOf(line); // unscaled
        }
    }

    /// From its heading, DenseVector "NAME" with N elements. Empty if the log ends within it.
    [[nodiscard]] IpoptVector readVector() {
        const std::vector<std::string_view> heading = split(trimmed(m_lines[m_at]), ' ');
        const double claimed = parseNumber(heading[heading.size() - 2]).value_or(0.0);
        const std::size_t count = static_cast<std::size_t>(std::clamp(claimed, 0.0, 1e4));
        IpoptVector vector;
        while (m_at + 1 < m_lines.size() && vector.entries.size() < count) {
            const std::string_view line = trimmed(m_lines[++m_at]);
            const std::string_view number = line.substr(line.find_last_of(" =") + 1);
            const std::optional<Printed> entry = lastNumberOf(line);
            if (!entry && !Printed::isNotFinite(number)) {
                throw FileError("an entry of Ipopt's vector belongs here", static_cast<int>(m_at) + 1);
            }
            vector.entries.resize(line.starts_with("Homogeneous") ? count : vector.entries.size() + 1, entry);
            if (const std::size_t open = line.find('{'), close = line.rfind("}=");
                open < close && close < line.size()) {
                vector.names.emplace_back(line.substr(open + 1, close - open - 1));
            }
        }
        return vector.entries.size() == count ? vector : IpoptVector();
    }

    /// Nothing if it is not finite.
    [[nodiscard]] std::optional<std::vector<Printed>> pointOf(const IpoptIterate& iterate, const IndexList& variables,
                                                              std::vector<Printed> point) const {
        if (iterate.x.entries.size() != variables.size()) {
            throw FileError("this x has another number of values than the first", iterate.line);
        }
        for (std::size_t i = 0; i < variables.size(); ++i) {
            const double scale = i < m_scaling.entries.size() ? m_scaling.entries[i].value_or(Printed()).value : 1.0;
            const double value = iterate.x.entries[i].value_or(Printed{notANumber}).value / scale;
            if (!std::isfinite(value)) {
                return std::nullopt;
            }
            point[variables[i]] = {value};
        }
        return point;
    }

    [[nodiscard]] RawLog logOn(const Problem& problem) const {
        const IndexList variables = variablesOf(m_iterates.front(), problem);
        std::vector<Printed> fixed(problem.variableCount());
        for (const auto& [j, value] : fixedValuesOf(problem, true)) {
            fixed[j].value = value;
        }
        RawLog log;
        log.stepsLeadToTheirRows = true;
        if (m_restartLine > 0) {
            log.remarks.push_back("The log begins again at line " + std::to_string(m_restartLine) +
                                  ", so only that last run is read.");
        }
        if (m_objectiveScale != 1.0) {
            log.remarks.push_back("Ipopt has multiplied the objective by " + formatNumber(m_objectiveScale, 4) +
                                  ". Its μ belongs to that function, while the contours use yours.");
        }
        for (std::size_t k = 0; k < m_iterates.size(); ++k) {
            const IpoptIterate& iterate = m_iterates[k];
            std::optional<std::vector<Printed>> point = pointOf(iterate, variables, fixed);
            if (!point) {
                log.endBefore("line " + std::to_string(iterate.line + 1), iterate.line);
                break;
            }
            log.points.push_back(std::move(*point));
            // μ is lowered after x is printed, so the μ of a step shows at its end. A restoration phase has its own.
            const IpoptIterate& next = m_iterates[std::min(k + 1, m_iterates.size() - 1)];
            std::map<std::string, Printed>& others = log.others.emplace_back();
            for (const auto& [heading, value] :
                 {std::pair("objective", iterate.objective), std::pair("alpha_pr", iterate.alpha),
                  std::pair("mu", next.isRestoration ? iterate.mu : next.mu),
                  std::pair("restoration", iterate.isRestoration ? std::optional(Printed{1.0}) : std::nullopt)}) {
                if (value) {
                    others[heading] = *value;
                }
            }
        }
        const std::vector<std::string>& names = m_iterates.front().x.names;
        if (variables.size() > 1 && (variablesByName(names, problem).empty() || names[0].starts_with("_svar[")) &&
            !hasOurObjective(log, problem)) {
            log.remarks.push_back("The log does not name our variables, so they are taken in the order " +
                                  shortened(listInWords(problem.variables), 80) +
                                  ", in which its objective is not ours. Pyomo, JuMP and AMPL reorder variables: open "
                                  "the model's .nl file as the problem, or give Ipopt the names.");
        }
        return log;
    }

    std::vector<std::string_view> m_lines;
    std::size_t m_at = 0;
    std::vector<IpoptIterate> m_iterates;
    IpoptIterate m_next; ///< what the summary has told of it
    bool m_isOfRestorationProblem = false;
    IpoptVector m_scaling;
    double m_objectiveScale = 1.0;
    std::size_t m_restartLine = 0;
};

} // namespace

std::optional<RawLog> readIpoptLog(std::string_view text, const Problem& problem) {
    return text.find(iterationMark) == std::string_view::npos ? std::nullopt : IpoptLogReader(text).read(problem);
}

} // namespace innerpath
