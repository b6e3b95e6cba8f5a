#include "core/io/log_programs.h"
#include "core/io/raw_log.h"
#include "core/language/spellings.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

struct Cell {
    std::string text;
    int column;
};

struct Row {
    int line;
    std::vector<Cell> cells;
    bool isComment;
    double factor = 1.0; ///< MATLAB prints one above a block of numbers
    std::size_t separators = 0;
};

/// A space stands for any run of blanks. Quotes protect separators; brackets, as Python prints them, are dropped.
std::vector<Cell> splitCells(std::u32string_view line, char32_t separator) {
    std::vector<Cell> cells = {{"", 1}};
    bool isQuoted = false;
    for (std::size_t i = 0; i < line.size(); ++i) {
        const char32_t character = line[i] == '\t' && separator == '\t' ? U'\t' : plainCharacter(line[i]);
        if (character == '"') {
            isQuoted = !isQuoted;
        } else if (character == separator && !isQuoted) {
            cells.push_back({"", static_cast<int>(i) + 2});
        } else if (character != '[' && character != ']') {
            cells.back().text += toUtf8({&character, 1});
        }
    }
    for (Cell& cell : cells) {
        cell.text = std::string(trimmed(cell.text));
    }
    std::erase_if(cells, [separator](const Cell& cell) { return separator == ' ' && cell.text.empty(); });
    while (!cells.empty() && cells.back().text.empty()) {
        cells.pop_back();
    }
    return cells;
}

/// A comma can be left in a cell only where it is no separator, so there it is a decimal comma.
std::optional<Printed> numberIn(const Cell& cell) {
    std::string text = cell.text;
    if (text.find('.') == std::string::npos && !text.ends_with(',')) {
        std::ranges::replace(text, ',', '.');
    }
    return Printed::read(std::move(text));
}

bool hasNumber(const Cell& cell) {
    return numberIn(cell).has_value();
}

bool isNotFinite(const Cell& cell) {
    return Printed::isNotFinite(cell.text) || cell.text == "NA"; // as R writes it
}

bool isData(const Row& row) {
    const std::ptrdiff_t filled =
        std::ranges::count_if(row.cells, [](const Cell& cell) { return !cell.text.empty() && cell.text != "-"; });
    return !row.isComment &&
           2 * (std::ranges::count_if(row.cells, hasNumber) + std::ranges::count_if(row.cells, isNotFinite)) > filled;
}

std::vector<std::string> textsOf(const Row& row) {
    std::vector<std::string> texts(row.cells.size());
    std::ranges::transform(row.cells, texts.begin(), &Cell::text);
    return texts;
}

/// Without empty lines and rules, and with each common factor given to the block below it.
std::vector<Row> splitRows(const std::vector<std::string_view>& lines, char32_t separator) {
    std::vector<Row> rows;
    double factor = 1.0;
    for (std::size_t i = 0; i < lines.size(); ++i) {
        const std::string_view line = trimmed(lines[i]);
        if (const double common =
                line.ends_with('*') ? parseNumber(trimmed(line.substr(0, line.size() - 1))).value_or(0.0) : 0.0;
            common > 0.0) {
            factor = common;
            continue;
        }
        const bool isComment = line.starts_with('#') || line.starts_with('%') || line.starts_with("```");
        Row row{static_cast<int>(i) + 1, splitCells(fromUtf8(isComment ? line.substr(1) : lines[i]), separator),
                isComment, factor,
                separator == ' ' ? 0
                                 : static_cast<std::size_t>(std::ranges::count(line, static_cast<char>(separator)))};
        if (separator == '|' && line.starts_with('|') && !row.cells.empty()) {
            row.cells.erase(row.cells.begin());
        }
        if (!row.cells.empty() && (line.size() < 3 || line.find_first_not_of("-=+|_: ") != std::string_view::npos)) {
            factor = isData(row) ? factor : 1.0;
            rows.push_back(std::move(row));
        }
    }
    return rows;
}

/// The separator under which the first lines hold most numbers. Among equals the comma comes last, so that it is taken
/// as a decimal comma where another separator explains the lines.
char32_t separatorOf(const std::vector<std::string_view>& lines, Index variableCount) {
    const std::vector<std::string_view> sample(lines.begin(),
                                               lines.begin() + std::min<std::ptrdiff_t>(std::ssize(lines), 40));
    char32_t best = ' ';
    std::pair<std::ptrdiff_t, std::size_t> bestScore = {0, 0};
    for (const char32_t separator : {U';', U'\t', U'|', U' ', U','}) {
        std::pair<std::ptrdiff_t, std::size_t> score = {0, 0};
        for (const Row& row : splitRows(sample, separator)) {
            if (isData(row)) {
                score.first += std::ssize(row.cells) >= std::max<Index>(variableCount, 2) ? 2 : 1;
                score.second = std::max(score.second, separator == ',' ? 0 : row.cells.size());
            }
        }
        if (score > bestScore) {
            bestScore = score;
            best = separator;
        }
    }
    return best;
}

/// Whether the first column counts 0, 1, 2, … or 1, 2, 3, ….
bool startsWithCounter(std::span<const Row> data) {
    const auto countOf = [](const Row& row) {
        return row.factor * numberIn(row.cells.front()).value_or(Printed{-1.0}).value;
    };
    const double first = countOf(data.front());
    for (std::size_t i = 0; i < data.size(); ++i) {
        if (std::abs(countOf(data[i]) - first - static_cast<double>(i)) > 1e-9) {
            return false;
        }
    }
    return std::abs(first) < 1e-9 || std::abs(first - 1.0) < 1e-9;
}

bool isMeasure(const Cell& cell) {
    static const std::vector<std::string_view> words = split(
        "f fx fk fxk fval fun obj objfun objective cost loss function merit mu rho alpha error err residual norm gnorm "
        "gradnorm grad gradient ||g|| |g| ||d|| infpr infdu feasibility optimality violation kkt kkterror gap step "
        "stepsize step-size steplength time func-count f-count nfev evals iter niter func viol",
        ' ');
    const auto isWord = [](std::string_view text) { return std::ranges::count(words, plainHeading(text)) > 0; };
    // "CG iter" and "obj func" are measures by any of their words.
    return isWord(cell.text) || std::ranges::any_of(split(cell.text, ' '), isWord);
}

/// A table of measures must never pass for one of coordinates.
void refuseHeaderWithoutPoint(const Row& header, const IndexList& columns, Index width, const Problem& problem) {
    const bool beginsWithIteration = plainHeading(header.cells.front().text).find("iter") <= 1;
    const std::ptrdiff_t measures =
        std::count_if(header.cells.begin() + (beginsWithIteration ? 1 : 0), header.cells.end(), isMeasure);
    const bool isOneEach = std::ssize(header.cells) == width;
    for (Index j = 0; j < std::ssize(columns) && isOneEach; ++j) {
        const Cell& cell = header.cells[columns[j]];
        const bool namesOther = std::ranges::any_of(problem.variables, [&](const std::string& name) {
            return name != problem.variables[j] && name == canonicalName(cell.text);
        });
        if (namesOther || (isMeasure(cell) && measures < std::min<Index>(2, std::ssize(columns)))) {
            throw FileError("the column " + inQuotes(cell.text) + " would be read as " + problem.variables[j] +
                                "; name the columns " + shortened(listInWords(problem.variables), 80),
                            header.line, cell.column);
        }
    }
    const bool isOverColumns = isOneEach && (columns.empty() || isMeasure(header.cells[columns.back()]));
    if (measures >= 2 || isOverColumns || (measures == 1 && beginsWithIteration && std::ssize(header.cells) > width)) {
        throw FileError("this log has no x: its header does not name " + shortened(listInWords(problem.variables), 80) +
                            ". " + adviceFor(textsOf(header)),
                        header.line);
    }
}

/// The columns of the variables, and a heading for each column if there is a header.
struct TableColumns {
    IndexList ofVariables;
    std::vector<std::string> headings;
};

std::string remarkOnHeadings(const Row& header, const IndexList& columns, const Problem& problem) {
    std::vector<std::string> headings(columns.size());
    std::ranges::transform(columns, headings.begin(),
                           [&header](Index column) { return inQuotes(header.cells[column].text); });
    return "The header does not name the variables, so " + shortened(listInWords(headings), 80) + " " +
           (columns.size() == 1 ? "is" : "are") + " read as " + shortened(listInWords(problem.variables), 80) + ".";
}

TableColumns chooseColumns(std::span<const Row> preamble, std::span<const Row> data, const Problem& problem,
                           std::vector<std::string>& remarks) {
    const Index width = std::ssize(data.front().cells);
    const Index count = problem.variableCount();
    for (std::size_t i = preamble.size(); i-- > 0;) {
        std::vector<std::string> headings = textsOf(preamble[i]);
        const Index missing = width - std::ssize(headings); // R and MATLAB leave the row labels unnamed
        headings.insert(headings.begin(), missing == 1 && startsWithCounter(data) ? 1 : 0, "");
        const std::optional<IndexList> columns = findVariables(headings, problem);
        if (columns && std::ssize(headings) >= width && std::ranges::max(*columns) < width) {
            return {*columns, headings};
        }
        if (columns && missing > 0 && !preamble[i].isComment && i + 1 == preamble.size()) {
            throw FileError("this row has " + formatCount(width, "column") + " under a header of " +
                                std::to_string(width - missing) +
                                "; with decimal commas, separate the columns by semicolons",
                            data.front().line);
        }
    }
    const bool hasCounter = startsWithCounter(data);
    const bool fits = (width == count && !(hasCounter && data.size() > 3)) || (width == count + 1 && hasCounter);
    IndexList columns;
    for (Index column = width - count; fits && column < width; ++column) {
        columns.push_back(column);
    }
    if (!preamble.empty()) { // a header of other names is taken by position
        refuseHeaderWithoutPoint(preamble.back(), columns, width, problem);
    }
    if (!fits) {
        throw FileError("this row has " + formatCount(width, "column") +
                            (hasCounter ? ", of which the first counts iterations" : "") + ", but the problem has " +
                            formatCount(count, "variable") + "; put a header above it that names " +
                            shortened(listInWords(problem.variables), 80),
                        data.front().line);
    }
    if (!preamble.empty() && std::ssize(preamble.back().cells) == width) {
        remarks.push_back(remarkOnHeadings(preamble.back(), columns, problem));
    }
    return {columns, {}};
}

/// Removes a footer, repeats of the header, and a program's messages between numbered rows. Other rows stay, to be
/// refused with their cause.
void removeProse(std::vector<Row>& rows, std::span<const Row> preamble, std::vector<std::string>& remarks) {
    const std::size_t width = rows.front().cells.size();
    const bool beginsWithNumber = hasNumber(rows.front().cells.front());
    const auto isProse = [&](const Row& row) {
        const bool hasNumbers = std::ranges::any_of(row.cells, hasNumber);
        return !isNotFinite(row.cells.front()) && !hasNumber(row.cells.front()) &&
               (!hasNumbers || (beginsWithNumber && (row.cells.size() != width || !isData(row))));
    };
    const auto isWhole = [&](const Row& row) { return isData(row) && !isProse(row) && row.cells.size() >= width; };
    const auto afterLast = std::find_if(rows.rbegin(), rows.rend(), isWhole).base();
    const auto footer = std::find_if(afterLast, rows.end(), [&](const Row& row) {
        return isProse(row) && (row.cells.size() != width || std::ranges::none_of(row.cells, hasNumber));
    });
    rows.erase(footer, rows.end());
    const auto repeatsHeader = [&](const Row& row) {
        return !preamble.empty() && textsOf(row) == textsOf(preamble.back());
    };
    const auto isAmongPreamble = [&](const Row& row) {
        return std::ranges::count(preamble.last(std::min<std::size_t>(preamble.size(), 6)), textsOf(row), textsOf) > 0;
    };
    // A program that appends to its log begins each run with the header, and counts again.
    for (std::size_t i = rows.size(); i-- > 2;) {
        if (repeatsHeader(rows[i - 1]) && preamble.back().cells.size() >= width && width > 1 &&
            rows[i].cells.front().text == rows.front().cells.front().text) {
            remarks.push_back("The log begins again at line " + std::to_string(rows[i].line) +
                              ", so only that last run is read.");
            rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(i));
            break;
        }
    }
    std::erase_if(rows, [&](const Row& row) { return !isData(row) && isAmongPreamble(row); });
    std::vector<Row> numbered;
    std::ranges::remove_copy_if(rows, std::back_inserter(numbered), isProse);
    if (numbered.size() < rows.size() && numbered.size() > 1 && startsWithCounter(numbered)) {
        remarks.push_back(formatCount(std::ssize(rows) - std::ssize(numbered), "line") +
                          " of text between the rows, from line " +
                          std::to_string(std::ranges::find_if(rows, isProse)->line) + " on, went unread.");
        rows = std::move(numbered);
    }
}

} // namespace

RawLog readLogTable(std::string_view text, const Problem& problem) {
    const std::string rowPerList = replaceAll(replaceAll(std::string(text), "], [", "\n"), "],[", "\n");
    const std::vector<std::string_view> lines = split(rowPerList, '\n');
    std::vector<Row> rows = splitRows(lines, separatorOf(lines, problem.variableCount()));
    const std::ptrdiff_t preambleLength = std::ranges::find_if(rows, isData) - rows.begin();
    const std::vector<Row> preamble(rows.begin(), rows.begin() + preambleLength);
    rows.erase(rows.begin(), rows.begin() + preambleLength);
    std::erase_if(rows, [](const Row& row) { return row.isComment; });
    if (rows.empty()) {
        throw FileError("the file holds no rows of numbers");
    }
    RawLog log;
    removeProse(rows, preamble, log.remarks);
    // A first iterate with a slip in it must not pass for a header.
    if (!preamble.empty() && !preamble.back().isComment && preamble.back().cells.size() == rows.front().cells.size() &&
        std::ranges::any_of(preamble.back().cells, hasNumber)) {
        rows.insert(rows.begin(), preamble.back());
    }
    const TableColumns columns = chooseColumns(preamble, rows, problem, log.remarks);
    const std::size_t widest = std::max(rows.front().cells.size(), preamble.empty() ? 0 : preamble.back().cells.size());
    // Under a header with blanks in its names, the later headings are out of step with their columns.
    const bool isAligned =
        std::ranges::any_of(rows, [&](const Row& row) { return row.cells.size() == columns.headings.size(); });
    for (const Row& row : rows) {
        if (std::ssize(row.cells) <= std::ranges::min(columns.ofVariables) && row.separators + 1 == widest) {
            log.endBefore("line " + std::to_string(row.line), row.line); // pandas writes a nan as an empty cell
            break;
        }
        if (std::ssize(row.cells) <= std::ranges::max(columns.ofVariables) || row.cells.size() > widest) {
            throw FileError("this row has " + formatCount(std::ssize(row.cells), "column") + ", but the first has " +
                                std::to_string(rows.front().cells.size()),
                            row.line);
        }
        if (std::ranges::any_of(columns.ofVariables, [&row](Index column) { return isNotFinite(row.cells[column]); })) {
            log.endBefore("line " + std::to_string(row.line), row.line);
            break;
        }
        std::vector<Printed>& point = log.points.emplace_back();
        for (const Index column : columns.ofVariables) {
            const Cell& cell = row.cells[column];
            const std::optional<Printed> value = numberIn(cell);
            if (!value) {
                throw FileError(inQuotes(cell.text) + " is not a finite number", row.line, cell.column);
            }
            point.push_back(value->times(row.factor));
        }
        std::map<std::string, Printed>& others = log.others.emplace_back();
        for (std::size_t column = 0; column < std::min(row.cells.size(), columns.headings.size()) && isAligned;
             ++column) {
            const Cell& cell = row.cells[column];
            const std::string& heading = columns.headings[column];
            if (const std::optional<Printed> value = numberIn(cell);
                value && std::ranges::count(columns.ofVariables, column) == 0) {
                others.try_emplace(heading, value->times(row.factor));
            } else if (!value && cell.text.find_first_not_of('-') != std::string::npos &&
                       !log.slips.contains(heading)) {
                log.slips[heading] = "In line " + std::to_string(row.line) + ", " + inQuotes(cell.text) + " under " +
                                     inQuotes(heading) + " is not a finite number. Such entries count as missing.";
            }
        }
    }
    return log;
}

} // namespace innerpath
