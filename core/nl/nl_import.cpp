#include "core/nl/nl_import.h"

#include "core/io/file_error.h"
#include "core/language/problem_reader.h"
#include "core/language/spellings.h"
#include "core/nl/nl_formulas.h"
#include "core/problem/evaluator.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>
#include <set>

namespace innerpath {
namespace {

/// The language has many reserved words, so the reader itself is asked.
bool isFreeVariable(const std::string& name) {
    const ProblemPtr problem =
        readProblem(replaceAll("variables @, qq\nminimize @*qq - @^2\n@ + qq <= 1\n0 <= @ <= 2\n@ = 1\n", "@", name))
            .problem;
    return problem && problem->variables.front() == name && problem->constraintCount() == 4;
}

bool isFreeLabel(const std::string& name) {
    const ProblemPtr problem = readProblem("minimize qq\nsubject to\n  " + name + ": qq >= 1\n").problem;
    return problem && problem->constraintCount() == 1 && problem->constraints.front().label == name;
}

/// A name per line, each made an identifier that is free and not yet taken. Empty if there are too few lines.
std::vector<std::string> namesIn(std::string_view text, Index count, bool (*isFree)(const std::string&)) {
    const std::vector<std::string_view> lines = split(trimmed(text), '\n');
    std::vector<std::string> names;
    std::set<std::string> taken;
    for (Index i = 0; i < count && std::ssize(lines) >= count && !trimmed(text).empty(); ++i) {
        const std::string plain = identifierOf(lines[i]);
        std::string name = plain;
        if (taken.contains(name) || !isFree(name)) {
            name = plain + "_v";
            name += taken.contains(name) ? std::to_string(i + 1) : "";
        }
        taken.insert(name);
        names.push_back(name);
    }
    return names;
}

class NlTextWriter {
public:
    NlTextWriter(const NlModel& model, std::vector<std::string> variables, std::vector<std::string> labels)
        : m_model(model), m_variables(std::move(variables)), m_labels(std::move(labels)),
          m_formulas(m_variables, freeStem()) {}

    /// Without a problem if the reader does not make the model of the text. `complaint` then says why.
    NlImport write(const std::string& title, std::vector<std::string> remarks, std::string& complaint) {
        m_import.remarks = std::move(remarks);
        for (const auto& [index, body] : m_model.definitions) {
            m_formulas.define(index, body);
        }
        const NlFormulaWriter::Written objective = m_formulas.write(m_model.objective);
        m_expected.push_back({objective.node, m_model.maximizes ? -1.0 : 1.0, 0.0});
        writeRows();
        for (Index j = 0; j < m_model.header.variables; ++j) {
            m_import.bounds.push_back(writeRange(m_formulas.write({{}, {{j, 1.0}}}), m_model.bounds[j], ""));
        }
        std::string text = title.empty() ? "" : "title: " + title + "\n";
        for (const std::string& remark : m_import.remarks) {
            text += "note: " + remark + "\n";
        }
        text += "variables " + join(m_variables, ", ") + "\n" + m_formulas.definitions() +
                (m_model.maximizes ? "maximize " : "minimize ") + objective.text + "\n" +
                (m_constraints.empty() ? "" : "subject to\n") + m_constraints + startLine();
        const ReadResult result = readProblem(text);
        complaint = result.error ? result.error->message : "its text does not read back as the same functions";
        m_import.problem = result.problem && isTheModel(*result.problem) ? result.problem : nullptr;
        return std::move(m_import);
    }

private:
    /// sign·(node − level).
    struct Expected {
        NodeId node;
        double sign;
        double level;
    };

    [[nodiscard]] std::string freeStem() const {
        std::string stem = "expr";
        while (std::ranges::any_of(m_variables,
                                   [&stem](const std::string& name) { return withoutEndDigits(name) == stem; })) {
            stem += "_v";
        }
        return stem;
    }

    /// As in AMPL, a variable without a start is 0.
    [[nodiscard]] std::string startLine() const {
        std::vector<std::string> values(m_variables.size(), "0");
        for (const auto& [variable, value] : m_model.start) {
            values[variable] = formatExact(value);
        }
        return "start (" + join(values, ", ") + ")\n";
    }

    void writeRows() {
        std::vector<std::string> idle;
        for (Index row = 0; row < m_model.header.rows; ++row) {
            const Interval& range = m_model.ranges[row];
            const std::string label = m_labels.empty() ? "" : m_labels[row];
            const auto body = m_model.rows.find(row);
            const bool isFree = range == Interval() || (body == m_model.rows.end() && range.contains(0.0));
            const NlFormulaWriter::Written written =
                m_formulas.write(isFree || body == m_model.rows.end() ? NlBody() : body->second);
            const Graph& graph = m_formulas.graph();
            if (isFree || (graph.isConstant(written.node) && range.contains(graph[written.node].value))) {
                idle.push_back(label.empty() ? std::to_string(row + 1) : label);
                m_import.rows.emplace_back();
            } else {
                m_import.rows.push_back(writeRange(written, range, label));
            }
        }
        if (!idle.empty()) {
            m_import.remarks.push_back("These rows have no bounds, or are constant and hold, and are left out: " +
                                       shortened(listInWords(idle), 200) + ".");
        }
    }

    NlImport::Sides writeRange(const NlFormulaWriter::Written& body, const Interval& range, const std::string& label) {
        NlImport::Sides sides;
        if (std::isfinite(range.lower)) {
            sides.lower = std::ssize(m_expected) - 1;
            m_expected.push_back({body.node, 1.0, range.lower});
        }
        if (std::isfinite(range.upper) && range.upper != range.lower) {
            sides.upper = std::ssize(m_expected) - 1;
            m_expected.push_back({body.node, -1.0, range.upper});
        }
        if (sides.lower != noIndex || sides.upper != noIndex) {
            m_constraints += "  " + (label.empty() ? "" : label + ": ");
            m_constraints += sides.lower != noIndex && sides.upper != noIndex ? formatExact(range.lower) + " <= " : "";
            m_constraints += body.text +
                             (sides.upper != noIndex ? " <= " : (range.upper == range.lower ? " = " : " >= ")) +
                             formatExact(sides.upper != noIndex ? range.upper : range.lower) + "\n";
        }
        if (m_constraints.size() > limits::textBytes) {
            throw FileError("the model cannot be solved here: as text it is longer than the limit of 4 MB");
        }
        return sides;
    }

    [[nodiscard]] bool isTheModel(const Problem& problem) const {
        if (problem.variables != m_variables || problem.constraintCount() + 1 != std::ssize(m_expected)) {
            return false;
        }
        std::vector<NodeId> nodes(m_expected.size());
        std::ranges::transform(m_expected, nodes.begin(), &Expected::node);
        const ScalarTape tape(m_formulas.graph(), nodes, problem.variableCount());
        TapeMachine inFile(tape);
        TapeMachine inText(problem.tape);
        const Vector spread = Vector::LinSpaced(problem.variableCount(), 0.23, 0.71);
        for (const Vector& x : {problem.start, Vector(problem.start + 0.1 * spread), spread}) {
            inFile.moveTo(x);
            inText.moveTo(x);
            for (Index i = 0; i < std::ssize(m_expected); ++i) {
                const double expected = m_expected[i].sign * (inFile.value(i) - m_expected[i].level);
                if (std::abs(inText.value(i) - expected) >
                    1e-9 * (1.0 + std::abs(inFile.value(i)) + std::abs(m_expected[i].level))) {
                    return false;
                }
            }
        }
        return true;
    }

    const NlModel& m_model;
    std::vector<std::string> m_variables;
    std::vector<std::string> m_labels;
    NlFormulaWriter m_formulas;
    std::string m_constraints;
    std::vector<Expected> m_expected; ///< the objective, then each constraint
    NlImport m_import;
};

} // namespace

NlImport importNl(const NlModel& model, const NlCompanions& companions) {
    if (!model.obstacles.empty()) {
        throw FileError("the model cannot be solved here: it has " + listInWords(model.obstacles));
    }
    const Index count = model.header.variables;
    std::u32string title = fromUtf8(companions.title);
    std::ranges::replace_if(
        title,
        [](char32_t character) {
            return !isNameLetter(character) && !isDigit(character) && character != '-' && character != '_';
        },
        U' ');
    std::vector<std::string> numbered(count);
    std::ranges::generate(numbered, [j = 0]() mutable { return "x" + std::to_string(++j); });
    std::vector<std::string> remarks = model.omissions;
    // A stale file of names would put each on the wrong variable.
    const auto lineCount = [](const std::string& text) {
        return trimmed(text).empty() ? 0 : std::ssize(split(trimmed(text), '\n'));
    };
    const Index furtherNames = lineCount(companions.columns) - count; // AMPL lists the defined variables too
    const bool columnsFit =
        furtherNames == 0 ||
        (furtherNames > 0 && (furtherNames == model.definedVariables || furtherNames == std::ssize(model.definitions)));
    const Index rowNames = lineCount(companions.rows);
    const bool rowsFit = rowNames >= model.header.rows && rowNames <= model.header.rows + model.header.objectives &&
                         rowNames <= Index{2} * limits::constraints;
    for (const auto& [fits, text, file] :
         {std::tuple(columnsFit, &companions.columns, ".col"), std::tuple(rowsFit, &companions.rows, ".row")}) {
        if (!fits && lineCount(*text) > 0) {
            remarks.push_back(std::string("Its ") + file +
                              " file has another number of names than the model, and is not used.");
        }
    }
    const std::vector<std::string> names = columnsFit ? namesIn(companions.columns, count, isFreeVariable) : numbered;
    const std::vector<std::string> labels = namesIn(rowsFit ? companions.rows : "", model.header.rows, isFreeLabel);
    std::string complaint;
    NlImport result = NlTextWriter(model, names, labels).write(std::string(trimmed(toUtf8(title))), remarks, complaint);
    if (!result.problem && (names != numbered || !labels.empty())) {
        remarks.emplace_back(
            "Its names do not suit the problem language, so the variables are numbered in the file's order.");
        result = NlTextWriter(model, numbered, {}).write(std::string(trimmed(toUtf8(title))), remarks, complaint);
    }
    if (!result.problem) {
        throw FileError("the model cannot be solved here: " + complaint);
    }
    return result;
}

} // namespace innerpath
