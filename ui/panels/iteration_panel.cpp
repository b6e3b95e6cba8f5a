#include "ui/panels/iteration_panel.h"

#include "core/text/numbers.h"
#include "ui/style/controls.h"

#include <QApplication>
#include <QClipboard>
#include <QHeaderView>
#include <QKeyEvent>
#include <QScopedValueRollback>

namespace innerpath {

void IterationModel::setRun(const RunPtr& run) {
    beginResetModel();
    m_run = run;
    m_columns = run ? tableColumns(*run, run->problem().variableCount()) : std::vector<TableColumn>();
    m_hasNotes = run && std::ranges::any_of(run->iterates, [](const Iterate& at) { return !noteOn(at).empty(); });
    endResetModel();
}

int IterationModel::rowCount(const QModelIndex& parent) const {
    return m_run && !parent.isValid() ? static_cast<int>(m_run->iterates.size()) : 0;
}

int IterationModel::columnCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : static_cast<int>(m_columns.size()) + (m_hasNotes ? 1 : 0);
}

QVariant IterationModel::data(const QModelIndex& index, int role) const {
    if (!index.isValid()) {
        return {};
    }
    if (index.column() == std::ssize(m_columns)) {
        return role == Qt::DisplayRole ? toQt(noteOn(m_run->iterates[index.row()])) : QVariant();
    }
    const TableColumn& column = m_columns[index.column()];
    const double value = column.value(m_run->iterates[index.row()], index.row());
    switch (role) {
    case Qt::DisplayRole:
        return std::isnan(value) ? QString() : shownNumber(value, std::min(column.digits, index.column() == 0 ? 6 : 4));
    case Qt::ToolTipRole: return std::isnan(value) ? QString() : toQt(formatExact(value));
    case Qt::TextAlignmentRole: return static_cast<int>(Qt::AlignRight | Qt::AlignVCenter);
    default: return {};
    }
}

QVariant IterationModel::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation == Qt::Horizontal && section == std::ssize(m_columns) && role == Qt::DisplayRole && m_hasNotes) {
        return "the step from here";
    }
    if (orientation != Qt::Horizontal || section < 0 || section >= std::ssize(m_columns) ||
        (role != Qt::DisplayRole && role != Qt::ToolTipRole)) {
        return {};
    }
    return toQt(role == Qt::DisplayRole ? m_columns[section].heading : m_columns[section].meaning);
}

IterationPanel::IterationPanel(Workbench& workbench) : m_workbench(workbench), m_model(new IterationModel(this)) {
    named(this, "Iteration table");
    setModel(m_model);
    setSelectionBehavior(SelectRows);
    setSelectionMode(SingleSelection);
    setShowGrid(false);
    setWordWrap(false);
    setTabKeyNavigation(false);
    setFrameShape(NoFrame);
    verticalHeader()->hide();
    verticalHeader()->setMinimumSectionSize(1);
    verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 3);
    horizontalHeader()->setDefaultAlignment(Qt::AlignRight | Qt::AlignVCenter);
    horizontalHeader()->setHighlightSections(false);
    horizontalHeader()->setResizeContentsPrecision(60);
    connect(selectionModel(), &QItemSelectionModel::currentRowChanged, this, [this](const QModelIndex& row) {
        if (!m_isFollowing && row.isValid()) {
            m_workbench.playback().moveTo({row.row()});
        }
    });
    followPlace(workbench, *this, [this] { refresh(); });
}

void IterationPanel::refresh() {
    const QScopedValueRollback<bool> following(m_isFollowing, true);
    if (m_model->run() != m_workbench.run()) {
        m_model->setRun(m_workbench.run());
        resizeColumnsToContents();
    }
    const QModelIndex row = m_model->index(static_cast<int>(m_workbench.cursor().iteration), std::max(0, columnAt(0)));
    setCurrentIndex(row);
    scrollTo(row, PositionAtCenter);
}

void IterationPanel::keyPressEvent(QKeyEvent* event) {
    if (event->matches(QKeySequence::Copy) && m_model->run()) {
        QApplication::clipboard()->setText(toQt(tableAsCsv(*m_model->run())).replace(',', '\t'));
    } else {
        QTableView::keyPressEvent(event);
    }
}

} // namespace innerpath
