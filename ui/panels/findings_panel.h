#pragma once

#include "ui/model/workbench.h"

#include <QVBoxLayout>

namespace innerpath {

/// The diagnosis of the current run, each finding with a way to its iteration and to a remedy.
class FindingsPanel : public QWidget {
    Q_OBJECT

public:
    explicit FindingsPanel(Workbench& workbench);

private:
    void refresh();

    Workbench& m_workbench;
    QVBoxLayout* m_column;
};

} // namespace innerpath
