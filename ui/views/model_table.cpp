#include "ui/views/model_table.h"

#include "core/scene/model_view.h"
#include "core/text/strings.h"
#include "ui/style/controls.h"

#include <QHeaderView>

#include <numeric>

namespace innerpath {
namespace {

struct ModelColumn {
    const char* heading;
    const char* meaning;
    double ModelRow::*field;
};

constexpr std::array<ModelColumn, 6> modelColumns = {
    {{"variable or constraint", "In the order of the text", nullptr},
     {"value", "Of a constraint: c, which must be 0 or at least 0", &ModelRow::value},
     {"violation", "By how much the constraint is missed", &ModelRow::violation},
     {"multiplier", "The method's λ at this iterate", &ModelRow::multiplier},
     {"step", "The change of the value since the iterate before", &ModelRow::step},
     {"blocked", "How many steps so far were cut short at this boundary, or at this variable's bounds",
      &ModelRow::blocks}}};
constexpr int violationColumn = 2;

class ModelRows : public QAbstractTableModel {
public:
    using QAbstractTableModel::QAbstractTableModel;

    [[nodiscard]] int rowCount(const QModelIndex& parent) const override {
        return parent.isValid() ? 0 : static_cast<int>(m_rows.size());
    }
    [[nodiscard]] int columnCount(const QModelIndex& parent) const override {
        return parent.isValid() ? 0 : static_cast<int>(modelColumns.size());
    }
    [[nodiscard]] const ModelRow& rowAt(const QModelIndex& index) const { return m_rows[m_order[index.row()]]; }

    [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override {
        const ModelRow& row = rowAt(index);
        const double ModelRow::*const field = modelColumns[index.column()].field;
        if (field == nullptr) {
            const QString name = toQt(shortened(row.name, 400));
            return role == Qt::DisplayRole ? name : (role == Qt::ToolTipRole ? asToolTip(name) : QVariant());
        }
        if (role == Qt::TextAlignmentRole) {
            return (Qt::AlignRight | Qt::AlignVCenter).toInt();
        }
        return role == Qt::DisplayRole && !std::isnan(row.*field) ? shownNumber(row.*field) : QVariant();
    }

    [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
        if (orientation != Qt::Horizontal || (role != Qt::DisplayRole && role != Qt::ToolTipRole)) {
            return {};
        }
        return QString::fromUtf8(role == Qt::DisplayRole ? modelColumns[section].heading
                                                         : modelColumns[section].meaning);
    }

    void sortBy(int column) {
        m_column = column;
        show(std::vector(m_rows));
    }

    /// The scroll position lasts while the number of rows stays.
    void show(std::vector<ModelRow> rows) {
        const bool isResized = rows.size() != m_rows.size();
        if (isResized) {
            beginResetModel();
        }
        m_rows = std::move(rows);
        m_order.resize(m_rows.size());
        std::iota(m_order.begin(), m_order.end(), 0);
        if (const double ModelRow::*const field = modelColumns[m_column].field) {
            std::ranges::stable_sort(m_order, {}, [&](Index i) { // an empty cell comes last
                return std::isnan(m_rows[i].*field) ? infinity : -std::abs(m_rows[i].*field);
            });
        }
        if (isResized) {
            endResetModel();
        } else if (!m_rows.empty()) {
            emit dataChanged(index(0, 0), index(rowCount({}) - 1, columnCount({}) - 1));
        }
    }

private:
    std::vector<ModelRow> m_rows;
    IndexList m_order;
    int m_column = violationColumn;
};

} // namespace

ModelTable::ModelTable(Workbench& workbench) : m_workbench(workbench) {
    named(this, "Variables and constraints");
    ModelRows* const rows = new ModelRows(this);
    setModel(rows);
    setFrameShape(QFrame::NoFrame);
    setShowGrid(false);
    setWordWrap(false);
    setSelectionMode(QAbstractItemView::NoSelection);
    setMouseTracking(true);
    verticalHeader()->hide();
    verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 4);
    QHeaderView& header = *horizontalHeader();
    header.setDefaultSectionSize(fontMetrics().horizontalAdvance("−0.0001234") + 16);
    header.setSectionResizeMode(0, QHeaderView::Stretch);
    header.setSectionsClickable(true);
    header.setSortIndicatorShown(true);
    header.setSortIndicator(violationColumn, Qt::DescendingOrder);
    connect(&header, &QHeaderView::sectionClicked, this, [rows, &header](int column) {
        header.setSortIndicator(column, Qt::DescendingOrder); // the largest are the ones that matter
        rows->sortBy(column);
    });
    connect(this, &QTableView::entered, this,
            [this, rows](const QModelIndex& index) { m_workbench.lightConstraint(rows->rowAt(index).constraint); });
    followPlace(workbench, *this, [this, rows] {
        const RunPtr& run = m_workbench.run();
        rows->show(run ? modelRows(*run, m_workbench.cursor().iteration) : std::vector<ModelRow>());
    });
}

void ModelTable::leaveEvent(QEvent* event) {
    m_workbench.lightConstraint(noIndex);
    QTableView::leaveEvent(event);
}

} // namespace innerpath
