#pragma once

#include "ui/model/workbench.h"

#include <QBoxLayout>
#include <QWidget>

namespace innerpath {

/// The what-ifs of the current run, each with what the method made of it and a button to undo it.
class EditList : public QWidget {
    Q_OBJECT

public:
    explicit EditList(Workbench& workbench);

signals:
    void countChanged(int edits);

private:
    void refresh();

    Workbench& m_workbench;
    QVBoxLayout* m_column;
};

} // namespace innerpath
