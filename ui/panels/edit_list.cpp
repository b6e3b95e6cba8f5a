#include "ui/panels/edit_list.h"

#include "core/analysis/edits.h"
#include "ui/style/controls.h"

namespace innerpath {

EditList::EditList(Workbench& workbench) : m_workbench(workbench), m_column(makeColumn(this, 0, 2)) {
    named(this, "Edits of this fork", Qt::NoFocus);
    connect(&workbench.document(), &Document::solutionChanged, this, &EditList::refresh);
    refresh();
}

void EditList::refresh() {
    const SolutionPtr& solution = m_workbench.document().solution();
    const std::vector<Edit> edits = solution ? solution->current().request.edits : std::vector<Edit>();
    if (edits.empty() && m_column->count() == 1) {
        return; // only the stretch, as before: a drag need not lay the panel out again
    }
    clearLayout(m_column);
    for (const Edit& edit : edits) {
        const QString words = toQt(describeEdit(solution->current(), edit));
        QToolButton* const undo = named(makeButton("Undo", "Take this edit back"), "Undo: " + words);
        connect(undo, &QToolButton::clicked, this,
                [this, edit] { m_workbench.document().dispatch(session::EditRemoved{edit}); });
        QWidget* const row = new QWidget;
        QHBoxLayout* const layout = makeRow({makeLabel(words), undo});
        layout->setStretch(0, 1);
        row->setLayout(layout);
        m_column->addWidget(row);
        if (const std::string overridden = describeOverride(solution->current(), edit); !overridden.empty()) {
            m_column->addWidget(makeLabel(toQt(overridden), LabelRole::Aside));
        }
    }
    m_column->addStretch();
    emit countChanged(static_cast<int>(edits.size()));
}

} // namespace innerpath
