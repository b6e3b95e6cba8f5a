#include "core/io/iterates_file.h"

#include "core/io/file_error.h"
#include "core/io/json_text.h"
#include "core/language/spellings.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

using Iterates = std::vector<std::vector<double>>;

struct Cell {
    std::string text;
    int column;
};

struct Row {
    int line;
    std::vector<Cell> cells;
    bool isComment;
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
std::optional<double> numberIn(const Cell& cell) {
    std::string text = cell.text;
    if (text.find('.') == std::string::npos && !text.ends_with(',')) {
        std::ranges::replace(text, ',', '.');
    }
    std::ranges::replace_if(
        text, [](char letter) { return letter == 'D' || letter == 'd'; }, 'e'); // Fortran's exponent
    return parseNumber(text);
}

bool isData(const Row& row) {
    const std::ptrdiff_t numbers =
        std::ranges::count_if(row.cells, [](const Cell& cell) { return numberIn(cell).has_value(); });
    const std::ptrdiff_t filled =
        std::ranges::count_if(row.cells, [](const Cell& cell) { return !cell.text.empty() && cell.text != "-"; });
    return !row.isComment && 2 * numbers > filled;
}

std::vector<Row> splitRows(const std::vector<std::string_view>& lines, char32_t separator) {
    std::vector<Row> rows;
    for (std::size_t i = 0; i < lines.size(); ++i) {
        const bool isComment = trimmed(lines[i]).starts_with('#') || trimmed(lines[i]).starts_with('%') ||
                               trimmed(lines[i]).starts_with("```");
        Row row{static_cast<int>(i) + 1,
                splitCells(fromUtf8(isComment ? trimmed(lines[i]).substr(1) : lines[i]), separator), isComment};
        if (!row.cells.empty()) {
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

std::string keyOf(std::string name) {
    std::erase_if(name, [](char letter) {
        return letter == '(' || letter == ')' || letter == '{' || letter == '}' || letter == ' ' || letter == '\'';
    });
    return canonicalName(name);
}

/// Whether the first column counts 0, 1, 2, … or 1, 2, 3, ….
bool startsWithCounter(std::span<const Row> data) {
    const double first = numberIn(data.front().cells.front()).value_or(-1.0);
    for (std::size_t i = 0; i < data.size(); ++i) {
        if (numberIn(data[i].cells.front()) != first + static_cast<double>(i)) {
            return false;
        }
    }
    return first == 0.0 || first == 1.0;
}

std::optional<IndexList> columnsByName(const Row& header, const Problem& problem, bool ignoresCase) {
    const auto key = [ignoresCase](const std::string& name) {
        return ignoresCase ? lowerCase(keyOf(name)) : keyOf(name);
    };
    IndexList columns;
    for (const std::string& variable : problem.variables) {
        const auto cell =
            std::ranges::find(header.cells, key(variable), [&](const Cell& next) { return key(next.text); });
        if (cell == header.cells.end()) {
            return std::nullopt;
        }
        columns.push_back(cell - header.cells.begin());
    }
    return columns;
}

IndexList chooseColumns(std::span<const Row> preamble, std::span<const Row> data, const Problem& problem) {
    const Index width = std::ssize(data.front().cells);
    const Index count = problem.variableCount();
    for (std::size_t i = preamble.size(); i-- > 0;) {
        for (const bool ignoresCase : {false, true}) {
            std::optional<IndexList> columns = columnsByName(preamble[i], problem, ignoresCase);
            const Index missing = width - std::ssize(preamble[i].cells); // R and MATLAB leave the row labels unnamed
            if (columns && (missing <= 0 || (missing == 1 && startsWithCounter(data))) &&
                std::ranges::max(*columns) < width) {
                std::ranges::for_each(*columns, [missing](Index& column) { column += std::max<Index>(missing, 0); });
                return *columns;
            }
            if (columns && missing > 0 && !preamble[i].isComment && i + 1 == preamble.size()) {
                throw FileError("this row has " + formatCount(width, "column") + " under a header of " +
                                    std::to_string(width - missing) +
                                    "; with decimal commas, separate the columns by semicolons",
                                data.front().line);
            }
        }
    }
    const bool hasCounter = startsWithCounter(data);
    if ((width != count || (hasCounter && data.size() > 3)) && (width != count + 1 || !hasCounter)) {
        throw FileError("this row has " + formatCount(width, "column") +
                            (hasCounter ? ", of which the first counts iterations" : "") + ", but the problem has " +
                            formatCount(count, "variable") + "; put a header above it that names " +
                            shortened(listInWords(problem.variables), 80),
                        data.front().line);
    }
    IndexList columns;
    for (Index column = width - count; column < width; ++column) {
        columns.push_back(column);
    }
    // A header of other names is taken by position, unless it puts one of ours elsewhere or shows an objective.
    if (!preamble.empty() && std::ssize(preamble.back().cells) == width) {
        for (Index j = 0; j < count; ++j) {
            const Cell& cell = preamble.back().cells[columns[j]];
            const bool namesOther = std::ranges::any_of(problem.variables, [&](const std::string& name) {
                return name != problem.variables[j] && keyOf(name) == keyOf(cell.text);
            });
            if (namesOther ||
                std::ranges::count(std::array{"f", "fx", "fval", "obj", "objective", "mu", "alpha", "error"},
                                   lowerCase(keyOf(cell.text))) > 0) {
                throw FileError("the column " + inQuotes(cell.text) + " would be read as " + problem.variables[j] +
                                    "; name the columns " + shortened(listInWords(problem.variables), 80),
                                preamble.back().line, cell.column);
            }
        }
    }
    return columns;
}

Iterates readTable(std::string_view text, const Problem& problem) {
    const std::vector<std::string_view> lines = split(text, '\n');
    std::vector<Row> rows = splitRows(lines, separatorOf(lines, problem.variableCount()));
    const std::ptrdiff_t preambleLength = std::ranges::find_if(rows, isData) - rows.begin();
    const std::vector<Row> preamble(rows.begin(), rows.begin() + preambleLength);
    rows.erase(rows.begin(), rows.begin() + preambleLength);
    std::erase_if(rows, [](const Row& row) { return row.isComment; });
    if (rows.empty()) {
        throw FileError("the file holds no rows of numbers");
    }
    // A first iterate with a slip in it must not pass for a header.
    if (!preamble.empty() && !preamble.back().isComment && preamble.back().cells.size() == rows.front().cells.size() &&
        std::ranges::any_of(preamble.back().cells, [](const Cell& cell) { return numberIn(cell).has_value(); })) {
        rows.insert(rows.begin(), preamble.back());
    }
    const IndexList columns = chooseColumns(preamble, rows, problem);
    const std::size_t widest = std::max(rows.front().cells.size(), preamble.empty() ? 0 : preamble.back().cells.size());
    Iterates iterates;
    for (const Row& row : rows) {
        if (std::ssize(row.cells) <= std::ranges::max(columns) || row.cells.size() > widest) {
            throw FileError("this row has " + formatCount(std::ssize(row.cells), "column") + ", but the first has " +
                                std::to_string(rows.front().cells.size()),
                            row.line);
        }
        std::vector<double>& iterate = iterates.emplace_back();
        for (const Index column : columns) {
            const Cell& cell = row.cells[column];
            const std::optional<double> value = numberIn(cell);
            if (!value) {
                throw FileError(inQuotes(cell.text) + " is not a finite number", row.line, cell.column);
            }
            iterate.push_back(*value);
        }
    }
    return iterates;
}

Iterates readTrace(std::string_view text, const Problem& problem) {
    Json json = parseJson(text);
    if (!json["trace"].is_array() || json["trace"].empty()) {
        throw FileError("this JSON has no 'trace'; write one with: innerpath solve --json --trace");
    }
    Row header{0, {}, false};
    for (const Json& name : json["variables"]) {
        header.cells.push_back({name.is_string() ? name.get<std::string>() : "", 1});
    }
    const std::optional<IndexList> columns = columnsByName(header, problem, false);
    Iterates iterates;
    for (Json& entry : json["trace"]) {
        const Json x = entry.is_object() ? entry["x"] : Json();
        if (!x.is_array() || std::ssize(x) != problem.variableCount() || !std::ranges::all_of(x, &Json::is_number)) {
            throw FileError("'trace[" + std::to_string(iterates.size()) + "].x' must be " +
                            formatCount(problem.variableCount(), "finite number") + ", one per variable");
        }
        std::vector<double>& iterate = iterates.emplace_back();
        for (Index j = 0; j < problem.variableCount(); ++j) {
            iterate.push_back(x[columns && header.cells.size() == x.size() ? (*columns)[j] : j]);
        }
    }
    return iterates;
}

} // namespace

std::vector<std::vector<double>> readIterates(std::string_view text, const Problem& problem) {
    Iterates iterates = looksLikeJson(text)
                            ? readTrace(text, problem)
                            : readTable(replaceAll(replaceAll(std::string(text), "], [", "\n"), "],[", "\n"), problem);
    if (iterates.size() > mostImportedIterates) {
        throw FileError("the file has more than the limit of 100,000 iterations");
    }
    return iterates;
}

} // namespace innerpath
