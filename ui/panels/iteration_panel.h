#pragma once

#include "core/io/iteration_table.h"
#include "ui/model/workbench.h"

#include <QAbstractTableModel>
#include <QTableView>

namespace innerpath {

class IterationModel : public QAbstractTableModel {
    Q_OBJECT

public:
    using QAbstractTableModel::QAbstractTableModel;

    void setRun(const RunPtr& run);
    [[nodiscard]] const RunPtr& run() const { return m_run; }

    [[nodiscard]] int rowCount(const QModelIndex& parent) const override;
    [[nodiscard]] int columnCount(const QModelIndex& parent) const override;
    [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override;
    [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override;

private:
    RunPtr m_run;
    std::vector<TableColumn> m_columns;
    bool m_hasNotes = false; ///< in one more column
};

/// A row per iterate. Its current row is the cursor.
class IterationPanel : public QTableView {
    Q_OBJECT

public:
    explicit IterationPanel(Workbench& workbench);

    [[nodiscard]] QSize sizeHint() const override { return {600, 112}; }

protected:
    void keyPressEvent(QKeyEvent* event) override;

private:
    void refresh();

    Workbench& m_workbench;
    IterationModel* m_model;
    bool m_isFollowing = false;
};

} // namespace innerpath
