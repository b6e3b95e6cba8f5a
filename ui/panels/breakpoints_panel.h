#pragma once

#include "ui/model/workbench.h"

#include <QCheckBox>
#include <QCompleter>
#include <QLineEdit>

namespace innerpath {

/// Events and conditions to stop at, and expressions to chart.
class BreakpointsPanel : public QWidget {
    Q_OBJECT

public:
    BreakpointsPanel(Workbench& workbench, QAction* back, QAction* forward);

private:
    void refresh();
    void addEntry(const QString& kind, const std::string& text, const std::function<void(Breakpoints&)>& remove);
    void add(bool isWatch);
    void offerNames();

    Workbench& m_workbench;
    std::vector<QCheckBox*> m_events;
    QLineEdit* m_expression;
    QCompleter* m_completer;
    Banner* m_error;
    QLabel* m_status;
    QVBoxLayout* m_entries;
    std::optional<Breakpoints> m_listed;
    RunPtr m_listedRun;
};

} // namespace innerpath
