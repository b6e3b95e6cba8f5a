#pragma once

#include "ui/model/workbench.h"

#include <QGridLayout>

namespace innerpath {

class Figure;
class PointerTool;

/// Holds the figures of the chosen view: one, or one per run side by side.
class Stage : public QWidget {
    Q_OBJECT

public:
    explicit Stage(Workbench& workbench);

    /// The figure of the current run.
    [[nodiscard]] Figure& figure() const { return *m_figures.front(); }
    [[nodiscard]] const std::vector<Figure*>& figures() const { return m_figures; }
    [[nodiscard]] PointerTool& tool() const { return *m_tool; }
    /// Stops or resumes the basin maps.
    void setMapping(bool isMapping);

signals:
    /// The fraction of the basin maps that is solved.
    void mapProgressed(double fraction);

private:
    void showFrame();
    void rebuild(ViewKind kind, std::size_t count);
    void reportProgress();

    Workbench& m_workbench;
    QGridLayout* m_grid;
    QWidget* m_table; ///< under the figures of the model's view
    ViewKind m_kind = ViewKind::Landscape;
    std::vector<Figure*> m_figures;
    PointerTool* m_tool = nullptr;
};

} // namespace innerpath
