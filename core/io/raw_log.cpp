#include "core/io/raw_log.h"

#include "core/language/spellings.h"
#include "core/problem/evaluator.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>
#include <set>

namespace innerpath {
namespace {

std::string variableKey(std::string name, bool ignoresCase) {
    std::erase_if(name,
                  [](char letter) { return std::string_view("()[]{} '").find(letter) != std::string_view::npos; });
    return ignoresCase ? lowerCase(canonicalName(name)) : canonicalName(name);
}

class ColumnRecogniser {
public:
    ColumnRecogniser(const RawLog& raw, const Problem& problem)
        : m_raw(raw), m_problem(problem), m_log{{}, {}, raw.remarks} {
        for (const std::map<std::string, Printed>& row : raw.others) {
            for (const auto& [heading, value] : row) {
                m_headings.try_emplace(plainHeading(heading), heading);
            }
        }
    }

    ReadLog recognise() {
        LoggedColumn& digits = m_log.columns["x"] = {"", {}, -400, 0};
        // NumPy prints 8 decimals, but switches to exponents for some points. Those do not tell the decimals of the
        // others.
        const bool endsFixed = std::ranges::none_of(m_raw.points.back(), &Printed::hasExponent);
        for (const std::vector<Printed>& point : m_raw.points) {
            std::vector<double>& iterate = m_log.iterates.emplace_back();
            for (const Printed& coordinate : point) {
                iterate.push_back(coordinate.value);
                widen(digits,
                      {0.0, coordinate.hasExponent && endsFixed ? -400 : coordinate.decimals, coordinate.significant});
            }
        }
        takeFirst(
            "f",
            "f fx fk fxk fval fun obj objval objective cost loss functionvalue currentfunctionvalue objectivevalue");
        takeFirst("mu", "mu μ muk barrier");
        takeFirst("rho", "rho ρ rhok penalty");
        takeFirst("alpha", "alpha α alphak alphap alphapr alphaprimal steplength stepsize");
        takeFirst("restoration", "restoration");
        if (m_raw.endsNotFinite) {
            m_log.columns[LoggedColumns::endsNotFinite] = {};
        }
        dropUnlessPositive("mu");
        dropUnlessPositive("rho");
        moveStepLengthsToTheirStarts();
        takeMultipliers();
        takeGradient();
        for (const auto& [key, column] : m_log.columns) {
            if (m_raw.slips.contains(column.heading) && key != "x") {
                m_log.remarks.push_back(m_raw.slips.at(column.heading));
            }
        }
        return std::move(m_log);
    }

private:
    static void widen(LoggedColumn& column, const Printed& value) {
        column.decimals = std::max(column.decimals, value.decimals);
        column.significant = std::max(column.significant, value.significant);
    }

    [[nodiscard]] LoggedColumn columnUnder(const std::string& plain) const {
        LoggedColumn column{m_headings.at(plain), {}, -400, 0};
        for (const std::map<std::string, Printed>& row : m_raw.others) {
            const auto cell = row.find(column.heading);
            column.values.push_back(cell == row.end() ? std::nullopt : std::optional(cell->second.value));
            widen(column, cell == row.end() ? Printed{0.0, -400, 0} : cell->second);
        }
        return column;
    }

    void takeFirst(const std::string& key, std::string_view spellings) {
        for (const std::string_view spelling : split(spellings, ' ')) {
            if (m_headings.contains(std::string(spelling))) {
                m_log.columns.try_emplace(key, columnUnder(std::string(spelling)));
            }
        }
    }

    void dropUnlessPositive(const std::string& key) {
        const LoggedColumn& column = m_log.columns(key);
        if (std::ranges::any_of(column.values,
                                [](const std::optional<double>& value) { return value.value_or(0.0) < 0.0; })) {
            m_log.remarks.push_back("The column " + inQuotes(column.heading) +
                                    " has negative entries, so it is not read as a barrier or penalty parameter.");
            m_log.columns.erase(key);
        }
    }

    /// A log whose first row has no step, and whose last has one, gives each row the step that led to it.
    void moveStepLengthsToTheirStarts() {
        const auto column = m_log.columns.find("alpha");
        if (column != m_log.columns.end() &&
            (m_raw.stepsLeadToTheirRows ||
             (column->second.values.front().value_or(0.0) == 0.0 && column->second.values.back()))) {
            column->second.values.erase(column->second.values.begin());
            column->second.values.emplace_back();
        }
    }

    /// The headings stem1 to stemN, or stem0 to stem(N − 1), as far as they go.
    [[nodiscard]] std::vector<std::string> numbered(const std::string& stem) const {
        std::vector<std::string> found;
        for (int i = m_headings.contains(stem + "0") ? 0 : 1; m_headings.contains(stem + std::to_string(i)); ++i) {
            found.push_back(stem + std::to_string(i));
        }
        return found.empty() && m_headings.contains(stem) ? std::vector{stem} : found;
    }

    void takeAll(const std::string& stem, const std::vector<std::string>& headings) {
        for (std::size_t i = 0; i < headings.size(); ++i) {
            m_log.columns.try_emplace(stem + std::to_string(i + 1), columnUnder(headings[i]));
        }
    }

    void takeMultipliers() {
        for (const std::string_view stem : split("lambda λ lam lamb lmbda multiplier multipliers dual duals", ' ')) {
            const std::vector<std::string> headings = numbered(std::string(stem));
            if (std::ssize(headings) == m_problem.constraintCount()) {
                takeAll("lambda", headings);
            } else if (!headings.empty()) {
                m_log.remarks.push_back("The log has " + formatCount(std::ssize(headings), "multiplier") +
                                        " and the problem " + formatCount(m_problem.constraintCount(), "constraint") +
                                        ", bounds included, so the multipliers are estimated instead.");
            }
        }
    }

    /// Many books call the constraints g.
    [[nodiscard]] bool holdsAConstraint(const std::string& heading) const {
        const LoggedColumn column = columnUnder(heading);
        Evaluator evaluator(m_problem);
        Eigen::ArrayX<bool> matches = Eigen::ArrayX<bool>::Constant(m_problem.constraintCount(), true);
        for (Index k = 0; k < std::min<Index>(std::ssize(m_log.iterates), 4); ++k) {
            const Point point =
                evaluator.at(Eigen::Map<const Vector>(m_log.iterates[k].data(), m_problem.variableCount()));
            const Eigen::ArrayXd slack = 2.0 * column.roundingOf(column.at(k)) + 1e-3 * (1.0 + point.c.array().abs());
            matches = matches && !((point.c.array().abs() - std::abs(column.at(k))).abs() > slack);
        }
        return matches.any();
    }

    void takeGradient() {
        for (const std::string_view spelling : split("grad gradient gradf gradfx ∇f df/d dfd df jac g", ' ')) {
            const std::string stem(spelling);
            std::vector<std::string> byName(m_problem.variables.size());
            std::ranges::transform(m_problem.variables, byName.begin(),
                                   [&stem](const std::string& name) { return stem + plainHeading(name); });
            for (const std::vector<std::string>& headings : {byName, numbered(stem), numbered(stem + "x")}) {
                const auto isUsable = [&](const std::string& heading) {
                    return m_headings.contains(heading) && !(stem == "g" && holdsAConstraint(heading));
                };
                if (headings.size() == byName.size() && std::ranges::all_of(headings, isUsable)) {
                    takeAll("gradient", headings);
                }
            }
        }
    }

    const RawLog& m_raw;
    const Problem& m_problem;
    ReadLog m_log;
    std::map<std::string, std::string> m_headings; ///< as printed, by their plain forms
};

} // namespace

std::optional<Printed> Printed::read(std::string text) {
    std::ranges::replace_if(
        text, [](char letter) { return letter == 'D' || letter == 'd' || letter == 'E'; }, 'e');
    const std::optional<double> value = parseNumber(text);
    if (!value) {
        return std::nullopt;
    }
    const std::string_view mantissa = std::string_view(text).substr(0, text.find('e'));
    const double exponent =
        mantissa.size() < text.size() ? parseNumber(text.substr(mantissa.size() + 1)).value_or(0.0) : 0.0;
    const auto digitsFrom = [mantissa](std::size_t at) {
        return static_cast<double>(
            std::ranges::count_if(mantissa.substr(std::min(at, mantissa.size())), isDigit<char>));
    };
    return Printed{*value, static_cast<int>(std::clamp(digitsFrom(mantissa.find('.')) - exponent, -330.0, 330.0)),
                   static_cast<int>(std::min(digitsFrom(mantissa.find_first_of("123456789")), 17.0)),
                   mantissa.size() < text.size()};
}

bool Printed::isNotFinite(std::string_view text) {
    const std::string word = lowerCase(text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0));
    return word == "nan" || word == "inf" || word == "infinity" || word == "∞" || word.starts_with("nan(") ||
           word.starts_with("1.#"); // as Microsoft's C library prints them
}

void RawLog::endBefore(const std::string& place, int line) {
    if (points.empty()) {
        throw FileError("the first point of the log is not finite, so there is nothing to draw", line);
    }
    endsNotFinite = true;
    remarks.push_back("The point in " + place + " is not finite, so the log is read up to there.");
}

Printed Printed::times(double factor) const {
    if (factor == 1.0) {
        return *this;
    }
    // 0.04 times 1000 is to be 40, and not 40.000000000000007.
    return {parseNumber(formatNumber(value * factor, 15)).value_or(value),
            std::clamp(decimals - static_cast<int>(std::lround(std::log10(factor))), -330, 330), significant};
}

ReadLog recogniseColumns(const RawLog& raw, const Problem& problem) {
    return ColumnRecogniser(raw, problem).recognise();
}

std::string plainHeading(std::string_view heading) {
    return replaceAll(variableKey(std::string(heading), true), "_", "");
}

std::optional<IndexList> findVariables(const std::vector<std::string>& headings, const Problem& problem) {
    const auto positionsOf = [&headings](const std::vector<std::string>& names, bool ignoresCase) {
        std::map<std::string, Index> positions;
        for (Index i = 0; i < std::ssize(headings); ++i) {
            positions.try_emplace(variableKey(headings[i], ignoresCase), i);
        }
        IndexList found;
        for (const std::string& name : names) {
            if (const auto position = positions.find(variableKey(name, ignoresCase)); position != positions.end()) {
                found.push_back(position->second);
            }
        }
        return found;
    };
    for (const bool ignoresCase : {false, true}) {
        const IndexList found = positionsOf(problem.variables, ignoresCase);
        if (std::set<Index>(found.begin(), found.end()).size() == problem.variables.size()) {
            return found;
        }
    }
    // Numbered columns stand for the variables only if there are as many, and the variables have no such names
    // elsewhere.
    std::vector<std::string> numbered(problem.variables.size() + 2);
    std::ranges::generate(numbered, [j = 0]() mutable { return "x" + std::to_string(j++); });
    const std::size_t first = positionsOf({"x0"}, true).empty() ? 1 : 0;
    const IndexList found = positionsOf({numbered.begin() + static_cast<std::ptrdiff_t>(first),
                                         numbered.end() - 2 + static_cast<std::ptrdiff_t>(first)},
                                        true);
    const bool isInOrder = std::ranges::is_sorted(problem.variables, naturalLess) ||
                           std::ranges::none_of(problem.variables, [&](const std::string& name) {
                               return std::ranges::count(numbered, lowerCase(name)) > 0;
                           });
    const bool fits = found.size() == problem.variables.size() && positionsOf(numbered, true).size() == found.size();
    return fits && isInOrder ? std::optional(found) : std::nullopt;
}

} // namespace innerpath
