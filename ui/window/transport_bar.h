#pragma once

#include "ui/window/actions.h"

#include <QLabel>
#include <QMenu>
#include <QToolBar>

namespace innerpath {

/// Examples, the buttons of playback, the timeline, the place in words, and the speed.
class TransportBar : public QToolBar {
    Q_OBJECT

public:
    TransportBar(Workbench& workbench, const Actions& actions);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void fitPlace();
    /// A presentation leaves only the timeline and the place.
    void restyle();
    void showPlace();

    Workbench& m_workbench;
    QLabel* m_place;
    QList<QAction*> m_extras;
};

} // namespace innerpath
