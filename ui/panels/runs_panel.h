#pragma once

#include "ui/model/workbench.h"

#include <QTreeWidget>

namespace innerpath {

/// The current and the pinned runs, with their endings and costs.
class RunsPanel : public QWidget {
    Q_OBJECT

public:
    /// The actions get a button each.
    RunsPanel(Workbench& workbench, const std::vector<QAction*>& actions);

    [[nodiscard]] QSize sizeHint() const override { return {600, 112}; }

private:
    void refresh();

    Workbench& m_workbench;
    QTreeWidget* m_table;
};

} // namespace innerpath
