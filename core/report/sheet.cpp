#include "core/report/sheet.h"

#include "core/language/term.h"
#include "core/text/latex.h"
#include "core/text/strings.h"

#include <algorithm>
#include <set>

namespace innerpath {
namespace {

/// One line, or none if there are no formulas. A short one is a group, so that no line is broken within it.
Sheet listed(const std::string& lead, std::vector<std::string> formulas) {
    constexpr std::size_t maxOfAKind = 12;
    constexpr std::size_t longestFormula = 1500;
    std::set<std::string> seen; // the entries of a vector share its form
    std::erase_if(formulas, [&seen](const std::string& formula) { return !seen.insert(formula).second; });
    if (formulas.size() > maxOfAKind) {
        formulas[maxOfAKind - 1] = "\\text{and " + std::to_string(formulas.size() - maxOfAKind + 1) + " more}";
        formulas.resize(maxOfAKind);
    }
    for (std::string& formula : formulas) {
        if (formula.size() > longestFormula) {
            formula = "\\text{(too long to show)}";
        } else if (formulas.size() > 1 && formulaAsText(formula).size() <= 34) {
            formula.insert(0, "{").append("}");
        }
    }
    return formulas.empty()
               ? Sheet()
               : Sheet{{SheetLine::Kind::Formula, "\\text{" + lead + "}\\quad " + join(formulas, ",\\quad ")}};
}

} // namespace

std::string sheetAsText(const Sheet& sheet) {
    using Kind = SheetLine::Kind;
    std::string text;
    for (const SheetLine& line : sheet) {
        if (line.kind != Kind::Picture) {
            text += line.kind == Kind::Heading && !text.empty() ? "\n" : (line.kind == Kind::Aside ? "    " : "");
            text += line.kind == Kind::Formula ? formulaAsText(line.text) : line.text;
            text += line.holds ? (*line.holds ? "  ✓\n" : "  ✗\n") : "\n";
        }
    }
    return text;
}

std::string sheetAsLatex(const Sheet& sheet, const std::string& pictureStem) {
    std::string text = "\\begin{flushleft}\n\\setlength{\\parskip}{3pt}\n";
    int pictures = 0;
    for (const SheetLine& line : sheet) {
        switch (line.kind) {
        case SheetLine::Kind::Title: text += "{\\Large\\bfseries " + textAsLatex(line.text) + "\\par}"; break;
        case SheetLine::Kind::Heading:
            text += "\\medbreak\\textbf{" + textAsLatex(line.text) + "}\\par\\nobreak";
            break;
        case SheetLine::Kind::Prose:
        case SheetLine::Kind::Words: text += textAsLatex(line.text); break;
        case SheetLine::Kind::Aside: text += "\\quad{\\small " + textAsLatex(line.text) + "}"; break;
        case SheetLine::Kind::Formula: text += "\\quad$\\displaystyle " + formulaAsLatex(line.text) + "$"; break;
        case SheetLine::Kind::Picture:
            text += R"(\centerline{\includegraphics[width=0.62\linewidth]{)" + pictureStem + "-" +
                    std::to_string(++pictures) + ".pdf}}";
            break;
        }
        text += line.holds ? (*line.holds ? "\\quad$\\checkmark$\n\n" : "\\quad$\\times$\n\n") : "\n\n";
    }
    return text + "\\end{flushleft}\n";
}

std::string sheetAsLatexDocument(const Sheet& sheet, const std::string& pictureStem) {
    return "\\documentclass[a4paper]{article}\n\\usepackage{amsmath,amssymb,graphicx}\n"
           "\\usepackage[margin=2cm]{geometry}\n\\begin{document}\n" +
           sheetAsLatex(sheet, pictureStem) + "\\end{document}\n";
}

Sheet definitionsOf(const Problem& problem) {
    std::vector<std::string> definitions = problem.definitionsTex;
    for (const Parameter& parameter : problem.parameters) {
        definitions.push_back(nameAsTex(parameter.name) + " = " + writtenNumber(parameter.value).tex);
    }
    return listed("where", definitions);
}

Sheet statementOf(const Problem& problem) {
    Sheet sheet = listed(problem.maximizes ? "maximize" : "minimize",
                         {problem.objectiveVectorTex.empty() ? problem.objectiveTex : problem.objectiveVectorTex});
    std::vector<std::string> constraints(problem.constraints.size());
    for (std::size_t i = 0; i < constraints.size(); ++i) {
        const Constraint& constraint = problem.constraints[i];
        constraints[i] = constraint.vectorTex.empty() ? "\\text{(" + std::to_string(i + 1) + ") }" + constraint.tex
                                                      : constraint.vectorTex;
    }
    std::ranges::move(listed("subject to", constraints), std::back_inserter(sheet));
    std::ranges::move(definitionsOf(problem), std::back_inserter(sheet));
    return sheet;
}

} // namespace innerpath
