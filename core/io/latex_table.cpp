#include "core/io/iteration_table.h"
#include "core/text/encoding.h"
#include "core/text/latex.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>
#include <span>

namespace innerpath {
namespace {

// The text block of the class article at 10 pt, for type in \small.
constexpr double pageWidthInPoints = 345.0;
constexpr Index linesPerPage = 42;
constexpr double gapInPoints = 8.0;
constexpr Index maxVariablesInLatex = 4;

struct LatexColumn {
    std::string heading;
    std::vector<std::string> cells;
    double width; ///< in points, with its gap, and rather too large than too small
};

std::string latexNumber(const std::string& text) {
    return "$" + (text.find('e') == std::string::npos ? text : replaceAll(text, "e", "{\\cdot}10^{") + "}") + "$";
}

double widthOfNumber(const std::string& text) {
    double width = 0.0;
    for (const char sign : text) {
        width += sign == 'e' ? 12.0 : (sign == '-' ? 7.2 : (sign == '.' ? 2.6 : 4.7));
    }
    return width;
}

LatexColumn latexColumn(const Run& run, const TableColumn& column) {
    constexpr std::size_t longestName = 24;
    const std::u32string name = fromUtf8(column.heading);
    LatexColumn result{
        name.size() > longestName ? textAsLatex(toUtf8(name.substr(0, longestName)) + "…") : column.tex, {}, 0.0};
    for (const char32_t letter :
         name.substr(0, longestName)) { // a letter that pdflatex lacks is shown as its code point
        const bool isMissing = textAsLatex(toUtf8({&letter, 1})).find("[U+") != std::string::npos;
        result.width +=
            isMissing ? 40.0 : (letter >= 'a' && letter <= 'z' && letter != 'm' && letter != 'w' ? 5.2 : 8.5);
    }
    for (Index k = 0; k <= run.lastIteration(); ++k) {
        const double value = column.value(run.iterates[k], k);
        const std::string text = formatNumber(value, column.digits);
        result.cells.push_back(std::isfinite(value) ? latexNumber(text) : "--");
        result.width = std::max(result.width, widthOfNumber(text));
    }
    result.width += gapInPoints;
    return result;
}

/// As many columns as fit side by side. Each block begins with k.
std::vector<std::vector<LatexColumn>> blocksOf(const Run& run) {
    const std::vector<TableColumn> columns = tableColumns(run, maxVariablesInLatex);
    const LatexColumn counter = latexColumn(run, columns.front());
    std::vector<std::vector<LatexColumn>> blocks;
    double width = infinity;
    for (const TableColumn& column : std::span(columns).subspan(1)) {
        LatexColumn next = latexColumn(run, column);
        if (width + next.width > pageWidthInPoints) {
            blocks.push_back({counter});
            width = counter.width;
        }
        width += next.width;
        blocks.back().push_back(std::move(next));
    }
    return blocks;
}

std::string tabularOf(const std::vector<LatexColumn>& block, Index first, Index end) {
    std::string text = "\\begin{tabular}{" + std::string(block.size(), 'r') + "}\n\\hline\n";
    for (Index k = first - 1; k < end; ++k) {
        for (const LatexColumn& column : block) {
            text.append(k < first ? column.heading : column.cells[k])
                .append(&column == &block.back() ? " \\\\\n" : " & ");
        }
        text += k < first ? "\\hline\n" : "";
    }
    return text + "\\hline\n\\end{tabular}\\par\\medskip\n";
}

} // namespace

std::string tableAsLatex(const Run& run) {
    const Problem& problem = run.problem();
    const std::vector<std::vector<LatexColumn>> blocks = blocksOf(run);
    const Index rows = run.lastIteration() + 1;
    const Index rowsPerPage = std::max<Index>(1, linesPerPage / std::ssize(blocks) - 2);
    const std::string caption = textAsLatex(
        (problem.title.empty() ? "" : shortened(problem.title, 200) + ": ") + std::string(run.method().name) +
        (problem.variableCount() > maxVariablesInLatex
             ? ", with the first four of " + std::to_string(problem.variableCount()) + " variables"
             : ""));
    std::string text;
    for (Index first = 0; first < rows; first += rowsPerPage) {
        text += first > 0 && first % (10 * rowsPerPage) == 0 ? "\\clearpage\n" : ""; // LaTeX holds few waiting tables
        text += "\\begin{table}\n\\centering\\small\\setlength{\\tabcolsep}{4pt}\n\\caption{" + caption +
                (first > 0 ? " (continued)}\n" : "}\n");
        for (const std::vector<LatexColumn>& block : blocks) {
            text += tabularOf(block, first, std::min(rows, first + rowsPerPage));
        }
        text += "\\end{table}\n";
    }
    return text;
}

} // namespace innerpath
