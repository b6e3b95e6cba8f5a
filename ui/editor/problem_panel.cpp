#include "ui/editor/problem_panel.h"

#include "core/language/term.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "ui/editor/parameter_sliders.h"
#include "ui/model/text_spans.h"
#include "ui/style/controls.h"

#include <QSplitter>

namespace innerpath {
namespace {

std::vector<FormulaView::Line> linesOf(const Problem& problem, Index litConstraint) {
    constexpr std::size_t maxOfAKind = 30;
    const auto shown = [](const std::string& tex) {
        return tex.size() > 1500 ? QStringLiteral("\\text{(too long to show)}") : toQt(tex);
    };
    std::vector<std::string> variables(problem.variables.size());
    std::ranges::transform(problem.variables, variables.begin(), nameAsTex);
    const bool hasVectors = !problem.objectiveVectorTex.empty() ||
                            std::ranges::any_of(problem.constraints, [](const Constraint& constraint) {
                                return !constraint.vectorTex.empty();
                            });
    const QString goal = problem.maximizes ? "maximize" : "minimize";
    std::vector<FormulaView::Line> lines;
    const auto addAll = [&](const std::vector<std::string>& formulas, const QString& lead, Index lit) {
        for (std::size_t i = 0; i < std::min(formulas.size(), maxOfAKind); ++i) {
            lines.push_back({shown(formulas[i]), i == 0 ? lead : QString(), static_cast<Index>(i) == lit});
        }
        if (formulas.size() > maxOfAKind) {
            lines.push_back({QStringLiteral("\\text{and %1 more}").arg(formulas.size() - maxOfAKind)});
        }
    };
    if (hasVectors) {
        std::vector<std::string> forms;
        for (const Constraint& constraint : problem.constraints) {
            const std::string& form = constraint.vectorTex.empty() ? constraint.tex : constraint.vectorTex;
            forms.insert(forms.end(), std::ranges::count(forms, form) == 0 ? 1 : 0, form);
        }
        lines.push_back(
            {shown(problem.objectiveVectorTex.empty() ? problem.objectiveTex : problem.objectiveVectorTex), goal});
        addAll(forms, "subject to", noIndex);
        addAll(problem.definitionsTex, "where", noIndex);
        lines.push_back({"\\text{written out:}", "that is,"});
    }
    lines.push_back({shown(problem.objectiveTex), goal});
    lines.push_back({toQt(join(variables, ", ")), "over"});
    std::vector<std::string> constraints(problem.constraints.size());
    std::ranges::transform(problem.constraints, constraints.begin(), &Constraint::tex);
    addAll(constraints, "subject to", litConstraint);
    addAll(hasVectors ? std::vector<std::string>() : problem.definitionsTex, "where", noIndex);
    if (!problem.hasStatedStart) {
        lines.push_back(
            {"\\text{" + toQt(formatVector(problem.start)).replace('-', u'−') + ", chosen for you}", "start"});
    }
    return lines;
}

} // namespace

ProblemPanel::ProblemPanel(Workbench& workbench)
    : m_workbench(workbench), m_editor(new ProblemEditor(workbench)),
      m_message(new Banner(workbench.appearance(), Banner::Closing::Never)),
      m_preview(named(new FormulaView, "The problem as understood", Qt::NoFocus)),
      m_splitter(new QSplitter(Qt::Vertical)) {
    named(m_message, "Problem message", Qt::NoFocus);
    m_editor->setMinimumHeight(70);
    QWidget* const top = new QWidget;
    QVBoxLayout* const topColumn = makeColumn(top, 0, 4);
    topColumn->addWidget(m_editor, 1);
    topColumn->addWidget(m_message);
    QWidget* const bottom = new QWidget;
    QVBoxLayout* const bottomColumn = makeColumn(bottom, 0, 2);
    bottomColumn->addWidget(new ParameterSliders(workbench));
    bottomColumn->addWidget(m_preview);
    bottomColumn->addStretch();
    m_splitter->addWidget(top);
    m_splitter->addWidget(scrolling(bottom));
    m_splitter->setChildrenCollapsible(false);
    m_splitter->setHandleWidth(6);
    connect(m_splitter, &QSplitter::splitterMoved, this, [this] { m_isSplitByUser = true; });
    QVBoxLayout* const column = makeColumn(this);
    column->setContentsMargins(8, 0, 8, 4);
    column->addWidget(m_splitter);

    Document& document = workbench.document();
    connect(&document, &Document::readingChanged, this, &ProblemPanel::refreshMessage);
    connect(&document, &Document::readingChanged, this, [this] { keepTabOrder(*m_editor, *this); });
    (new LazyRefresh(workbench.document(), *this, [this] { refreshPreview(); }))
        ->on(document, &Document::readingChanged)
        ->on(workbench, &Workbench::litConstraintChanged);
}

void ProblemPanel::refreshMessage() {
    Document& document = m_workbench.document();
    const std::shared_ptr<const Reading> reading = document.reading();
    const ReadResult& result = reading->result;
    if (trimmed(reading->text).empty() || (!result.error && result.warnings.empty())) {
        m_message->post({});
        return;
    }
    const Diagnostic diagnostic = result.error ? *result.error : result.warnings.front();
    Notice notice{QStringLiteral("Line %1: ").arg(diagnostic.span.line) + toQt(diagnostic.message) +
                      (diagnostic.message.ends_with('?') ? "" : "."),
                  result.error ? Notice::Tone::Bad : Notice::Tone::Warning};
    notice.offers.push_back({diagnostic.fix ? "Fix" : "Go", [this, &document, reading, diagnostic] {
                                 if (diagnostic.fix && reading->text == document.scene().text) {
                                     applyEdit(document.text(), *diagnostic.fix);
                                 } else {
                                     m_editor->goTo(diagnostic.span);
                                 }
                             }});
    m_message->post(notice);
}

void ProblemPanel::refreshPreview() {
    const std::shared_ptr<const Reading>& reading = m_workbench.document().reading();
    if (reading && reading->result.problem) {
        m_preview->setLines(linesOf(*reading->result.problem, m_workbench.litConstraint()));
    } else if (reading && (trimmed(reading->text).empty() || !m_workbench.run())) {
        m_preview->setLines({});
    }
    m_preview->setEnabled(!m_workbench.document().isBroken());
    shareHeight();
}

/// The typeset problem gets what it needs, as far as the text leaves room, and may always have up to a half.
void ProblemPanel::shareHeight() {
    if (m_isSplitByUser) {
        return;
    }
    const int total = m_splitter->height();
    const int forText = (m_editor->document()->lineCount() + 3) * m_editor->fontMetrics().lineSpacing();
    const int wanted =
        m_preview->parentWidget()->heightForWidth(m_splitter->width() - 20) + m_splitter->handleWidth() + 4;
    const int below = std::min(std::max(wanted, total / 4), std::max(total / 2, total - forText));
    m_splitter->setSizes({total - below, below});
}

void ProblemPanel::resizeEvent(QResizeEvent* event) {
    QWidget::resizeEvent(event);
    shareHeight();
}

} // namespace innerpath
