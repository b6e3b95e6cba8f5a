#pragma once

#include "ui/editor/number_row.h"
#include "ui/model/workbench.h"

namespace innerpath {

/// A slider for each parameter of the problem.
class ParameterSliders : public QWidget {
    Q_OBJECT

public:
    /// The prefix stands before each control's name.
    explicit ParameterSliders(Workbench& workbench, QString prefix = {});

private:
    void refresh();

    Workbench& m_workbench;
    QString m_prefix;
    QGridLayout* m_grid;
    std::vector<std::string> m_names;
    std::vector<NumberRow*> m_sliders;
};

} // namespace innerpath
