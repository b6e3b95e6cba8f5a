#pragma once

#include "ui/views/stage.h"

#include <QComboBox>
#include <QMenu>
#include <QProgressBar>
#include <QSlider>
#include <QTabBar>
#include <QToolButton>

namespace innerpath {

/// The tabs of the views, with the few controls that the chosen one needs.
class ViewBar : public QWidget {
    Q_OBJECT

public:
    ViewBar(Workbench& workbench, Stage& stage, QAction* follow, QAction* reset, QMenu* more);

private:
    void connectControls();
    void refresh();
    void refreshAxes();

    Workbench& m_workbench;
    Stage& m_stage;
    QTabBar* m_tabs;
    QComboBox* m_surface;
    QComboBox* m_colouring;
    QToolButton* m_follow;
    QToolButton* m_reset;
    QProgressBar* m_progress;
    QToolButton* m_stop;
    QWidget* m_sliceRow;
    std::array<QComboBox*, 2> m_axes;
    QLabel* m_levelName;
    QSlider* m_level;
    QToolButton* m_throughIterate;
};

} // namespace innerpath
