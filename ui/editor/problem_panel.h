#pragma once

#include "ui/editor/problem_editor.h"
#include "ui/style/formula_view.h"
#include <QSplitter>

namespace innerpath {

/// The editor; under it the error, or the problem as it was understood; and the parameters' sliders.
class ProblemPanel : public QWidget {
    Q_OBJECT

public:
    explicit ProblemPanel(Workbench& workbench);

    [[nodiscard]] ProblemEditor& editor() const { return *m_editor; }

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void shareHeight();
    void refreshMessage();
    void refreshPreview();

    Workbench& m_workbench;
    ProblemEditor* m_editor;
    Banner* m_message;
    FormulaView* m_preview;
    QSplitter* m_splitter;
    bool m_isSplitByUser = false;
};

} // namespace innerpath
