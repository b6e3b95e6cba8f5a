#pragma once

#include "ui/model/workbench.h"

#include <QTableView>

namespace innerpath {

/// The variables and constraints at the cursor. A click on a heading sorts by that column's magnitude.
class ModelTable : public QTableView {
public:
    explicit ModelTable(Workbench& workbench);

protected:
    void leaveEvent(QEvent* event) override;

private:
    Workbench& m_workbench;
};

} // namespace innerpath
