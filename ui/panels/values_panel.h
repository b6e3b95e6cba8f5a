#pragma once

#include "core/analysis/inspection.h"
#include "ui/model/workbench.h"

#include <QComboBox>
#include <QLineEdit>
#include <QTreeWidget>

namespace innerpath {

/// Every number at the cursor. Editing one forks the run.
class ValuesPanel : public QWidget {
    Q_OBJECT

public:
    explicit ValuesPanel(Workbench& workbench);

    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void refresh();
    void fill(QTreeWidgetItem& parent, const std::vector<ValueRow>& rows);
    void light();
    void editValue(const QModelIndex& index, const QString& text);
    void showOption();
    void copy() const;

    Workbench& m_workbench;
    QTreeWidget* m_tree;
    QComboBox* m_option;
    QLineEdit* m_optionValue;
    const Method* m_method = nullptr;
    Index m_shownIteration = 0;
    LatestJob m_job{this};
};

} // namespace innerpath
