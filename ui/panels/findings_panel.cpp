#include "ui/panels/findings_panel.h"

#include "ui/style/controls.h"

namespace innerpath {

FindingsPanel::FindingsPanel(Workbench& workbench) : m_workbench(workbench) {
    QWidget* const content = new QWidget;
    m_column = makeColumn(content, 8, 5);
    makeColumn(this, 0)->addWidget(scrolling(content));
    (new LazyRefresh(workbench.document(), *this, [this] { refresh(); }))
        ->on(workbench.document(), &Document::solutionChanged)
        ->on(workbench.document(), &Document::searched);
}

void FindingsPanel::refresh() {
    const auto buttonFor = [this](const Remedy& remedy) {
        QToolButton* const button = makeButton(toQt(remedy.label));
        connect(button, &QToolButton::clicked, this,
                [this, remedy] { m_workbench.document().dispatch(session::RemedyApplied{remedy}); });
        return button;
    };
    clearLayout(m_column);
    const SolutionPtr& solution = m_workbench.document().solution();
    if (!solution || solution->findings.empty()) {
        m_column->addWidget(makeLabel(
            "There are no findings for this run. When a run fails, its causes are explained here.", LabelRole::Aside));
    }
    for (const Finding& finding : solution ? solution->findings : std::vector<Finding>()) {
        m_column->addWidget(makeLabel(toQt(finding.kind).replace('-', ' ').toUpper(), LabelRole::Heading));
        m_column->addWidget(named(makeLabel(toQt(finding.message)), "Finding " + toQt(finding.kind), Qt::NoFocus));
        QToolButton* const go = makeButton(QStringLiteral("Go to k = %1").arg(finding.iteration));
        connect(go, &QToolButton::clicked, this,
                [this, iteration = finding.iteration] { m_workbench.playback().moveTo({iteration}); });
        QHBoxLayout* const buttons = makeRow({go, nullptr});
        if (finding.remedy && finding.repairs.empty()) {
            buttons->insertWidget(1, buttonFor(*finding.remedy));
        }
        for (const Repair& repair : finding.repairs) {
            if (repair.remedy) {
                m_column->addLayout(makeRow({buttonFor(*repair.remedy), nullptr}));
            }
        }
        m_column->addLayout(buttons);
        m_column->addSpacing(8);
    }
    m_column->addStretch();
}

} // namespace innerpath
