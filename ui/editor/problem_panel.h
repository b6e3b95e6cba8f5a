#pragma once

#include "ui/editor/number_row.h"
#include "ui/editor/problem_editor.h"
#include "ui/style/formula_view.h"

namespace innerpath {

/// The editor; under it the error, or the problem as it was understood; and the parameters' sliders.
class ProblemPanel : public QWidget {
    Q_OBJECT

public:
    explicit ProblemPanel(Workbench& workbench);

    [[nodiscard]] ProblemEditor& editor() const { return *m_editor; }

private:
    void refreshMessage();
    void refreshPreview();
    void refreshSliders();

    Workbench& m_workbench;
    ProblemEditor* m_editor;
    Banner* m_message;
    FormulaView* m_preview;
    QGridLayout* m_sliderGrid;
    std::vector<std::string> m_sliderNames;
    std::vector<NumberRow*> m_sliders;
};

} // namespace innerpath
