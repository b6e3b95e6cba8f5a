#pragma once

#include "ui/model/workbench.h"

#include <QComboBox>
#include <QLabel>
#include <QToolButton>

namespace innerpath {

/// The method picker, and a form made from the chosen method's declaration.
class MethodPanel : public QWidget {
    Q_OBJECT

public:
    explicit MethodPanel(Workbench& workbench);

private:
    void refresh();
    void refreshPicker();

    Workbench& m_workbench;
    QComboBox* m_picker;
    QLabel* m_summary;
    Banner* m_error;
    QToolButton* m_paper;
    const Method* m_shownMethod = nullptr;
};

} // namespace innerpath
