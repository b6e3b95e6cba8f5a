#pragma once

#include "ui/window/actions.h"

#include <QDockWidget>
#include <QMainWindow>

namespace innerpath {

/// Places the panels around the picture, and remembers where the user moves them.
class Docks : public QObject {
public:
    /// The panels that others need to reach are made by the caller.
    Docks(QMainWindow& window, Workbench& workbench, const Actions& actions, QWidget* problem, QWidget* lesson,
          QMenu& menu);

    /// Shows a panel by its title, in front of those that share its place.
    void bringForward(const QString& title);
    [[nodiscard]] QDockWidget& operator[](const QString& title) const {
        return *m_window.findChild<QDockWidget*>(title + " panel");
    }
    /// Opens the lesson's panel under this heading; an empty one closes it.
    void showLesson(const QString& heading);

    void hideAll();
    void restore();
    void save() const;

private:
    enum class Title { AsHeading, InTab };
    QDockWidget* add(const QString& title, QWidget* panel, Qt::DockWidgetArea area, Title style);
    void arrange();

    QMainWindow& m_window;
    std::vector<std::pair<QDockWidget*, Qt::DockWidgetArea>> m_docks;
    QByteArray m_stateBeforeHiding;
};

} // namespace innerpath
