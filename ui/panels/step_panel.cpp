#include "ui/panels/step_panel.h"

#include "core/analysis/inspection.h"
#include "core/run/merit_formula.h"
#include "core/run/narration.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "ui/panels/filter_plot.h"
#include "ui/panels/search_plot.h"
#include "ui/style/controls.h"

namespace innerpath {
namespace {

std::string aboutProblem(const Problem& problem) {
    std::vector<std::string> paragraphs = problem.notes;
    if (problem.known.kind == KnownResult::Kind::Optimum) {
        paragraphs.push_back("Known, by the text: f = " + formatNumber(problem.known.objective, 7) +
                             (problem.known.point.size() > 0 ? " at " + formatPoint(problem.known.point) : "") + ".");
    }
    for (const std::string& source : problem.sources) {
        paragraphs.push_back("Source: " + source);
    }
    return shortened(join(paragraphs, "\n\n"), 4000);
}

} // namespace

StepPanel::StepPanel(Workbench& workbench, const std::vector<std::pair<QString, std::array<QAction*, 2>>>& strides)
    : m_workbench(workbench), m_steps(new StepList(workbench)),
      m_sentence(named(makeLabel(), "What the step decided", Qt::NoFocus)),
      m_formulas(named(new FormulaView, "Formula of the step", Qt::NoFocus)), m_aside(makeLabel({}, LabelRole::Aside)),
      m_search(new SearchPlot), m_filter(new FilterPlot) {
    QHBoxLayout* const buttons = makeRow({}, 0);
    for (const auto& [name, actions] : strides) {
        buttons->addWidget(makeLabel(name, LabelRole::Aside));
        for (QAction* const action : actions) {
            QToolButton* const button = makeButton(action);
            button->setFixedSize(22, 22);
            buttons->addWidget(button);
        }
        buttons->addStretch();
    }
    QWidget* const content = new QWidget;
    QVBoxLayout* const contentColumn = makeColumn(content, 0, 5);
    for (QWidget* const part : std::initializer_list<QWidget*>{m_steps, m_sentence, m_formulas, m_aside}) {
        contentColumn->addWidget(part);
    }
    contentColumn->addStretch();
    QVBoxLayout* const column = makeColumn(this, 6, 4);
    column->addLayout(buttons);
    column->addWidget(scrolling(content), 5);
    column->addWidget(m_search, 2);
    column->addWidget(m_filter, 2);
    followPlace(workbench, *this, [this] { refresh(); })->on(workbench.document(), &Document::breakpointsChanged);
}

void StepPanel::refresh() {
    const RunPtr& run = m_workbench.run();
    const Cursor cursor = m_workbench.cursor();
    m_steps->setVisible(run != nullptr);
    std::vector<Formula> formulas;
    std::string sentence = "The method's steps will appear here.";
    std::vector<std::string> asides;
    const Phase* const phase = run ? phaseAt(*run, cursor) : nullptr;
    if (phase != nullptr) {
        const Trial* const trial = trialAt(*run, cursor);
        sentence = trial != nullptr ? describeTrial(*run, *trial) : sentenceOf(*run, cursor.iteration, *phase);
        formulas = formulasOf(*run, cursor.iteration, *phase, trial);
        for (const Check& check : checksOf(*phase, trial)) {
            asides.push_back(describeCheck(notationOf(*run, *phase), check) + (check.holds ? "?  Yes." : "?  No."));
        }
        asides.emplace_back(scalingNote(*run, cursor));
    } else if (run) {
        const bool isBeyondBudget = run->firstWithoutPhases != noIndex && cursor.iteration >= run->firstWithoutPhases;
        sentence = isBeyondBudget ? "To save memory, steps are kept only up to iteration " +
                                        std::to_string(run->firstWithoutPhases - 1) + "."
                                  : "Click a step, or press ↓, to see the parts of this iteration.";
        const MeritModel& merit = meritAt(*run, cursor);
        sentence += " " + std::string(introductionOf(merit));
        formulas = formulasOf(*run, merit);
        if (!run->method().letters.empty()) {
            asides.push_back(Notation(*run).sentence(run->method().letters) + "\n");
        }
        asides.push_back(aboutProblem(run->problem()));
    }
    std::erase(asides, "");
    std::vector<FormulaView::Line> lines;
    lines.reserve(formulas.size());
    for (const Formula& formula : formulas) {
        lines.push_back({.tex = toQt(formula.tex), .meanings = formula.meanings});
    }
    m_sentence->setText((m_workbench.stopReason().isEmpty() ? "" : m_workbench.stopReason() + "\n") + toQt(sentence));
    m_formulas->setLines(lines);
    m_formulas->setVisible(!lines.empty());
    m_aside->setText(toQt(join(asides, "\n")));
    if (run) {
        m_steps->refresh();
    }
    refreshPlot();
}

void StepPanel::refreshPlot() {
    const RunPtr& run = m_workbench.run();
    const Cursor cursor = m_workbench.cursor();
    const Phase* const phase = run ? phaseAt(*run, cursor) : nullptr;
    // The other steps need the room for their formulas.
    const bool showsSearch =
        run && searchAt(*run, cursor).search && (phase == nullptr || phase->search) && height() > 430;
    const std::vector<FilterView> filters = showsSearch ? filterViewsAt(*run, cursor, true) : std::vector<FilterView>();
    m_search->setVisible(showsSearch && filters.empty());
    m_filter->setVisible(!filters.empty());
    if (!filters.empty()) {
        m_filter->display(run, filters.back(), m_workbench.theme());
    } else if (showsSearch) {
        m_search->display(run, cursor, m_workbench.theme());
    }
}

} // namespace innerpath
