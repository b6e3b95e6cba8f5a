#pragma once

#include "ui/model/lesson_player.h"
#include "ui/window/actions.h"

namespace innerpath {

/// The picture, and around it what only a presentation shows: the presenter's panel, and a strip of charts.
class PresentationFrame : public QWidget {
public:
    /// Adds the keys that show and hide the parts.
    PresentationFrame(Workbench& workbench, const LessonPlayer& lessons, Actions& actions, QWidget* picture);

private:
    void refresh();

    Workbench& m_workbench;
    QWidget* m_charts;
    QList<QAction*> m_switches; ///< that of the charts last
};

} // namespace innerpath
