#pragma once

#include "ui/model/workbench.h"

#include <QComboBox>
#include <QGridLayout>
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
    void buildForm();
    void addRow(QGridLayout& grid, int row, std::size_t option);
    void set(std::string_view key, const QString& text);

    Workbench& m_workbench;
    QComboBox* m_picker;
    QLabel* m_summary;
    Banner* m_error;
    QGridLayout* m_primary;
    QGridLayout* m_others;
    QToolButton* m_paper;
    const Method* m_shownMethod = nullptr;
    std::vector<std::function<void(const Configuration&)>> m_updaters;
};

} // namespace innerpath
