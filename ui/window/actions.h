#pragma once

#include "ui/model/workbench.h"
#include "ui/style/glyphs.h"

#include <QAction>

namespace innerpath {

/// The one register of a window's commands. Each belongs to the window itself, so its key works with the menus hidden.
class Actions : public QObject {
public:
    Actions(QWidget& window, Workbench& workbench) : m_window(window), m_workbench(workbench) {}

    /// The id is the action's object name.
    QAction* add(const QString& id, const QString& text, const QList<QKeySequence>& keys,
                 const std::function<void()>& run);
    /// A tick that shows a state of the view. `run` is told whether it is now wanted.
    QAction* addTick(const QString& id, const QString& text, const QList<QKeySequence>& keys,
                     const std::function<bool(const ViewState&)>& isOn,
                     const std::function<void(ViewState&, bool)>& run);
    void setGlyph(QAction* action, Glyph glyph);

    [[nodiscard]] QAction* operator[](const QString& id) const {
        return m_window.findChild<QAction*>(id, Qt::FindDirectChildrenOnly);
    }
    /// A Markdown table of every command that has a key.
    [[nodiscard]] QString shortcutSheet() const;

private:
    QWidget& m_window;
    Workbench& m_workbench;
};

class Stage;

/// Playing, stepping and continuing.
void addPlaybackActions(Actions& actions, Workbench& workbench);
/// Pinning and comparing.
void addRunActions(Actions& actions, Workbench& workbench);
/// What the picture shows, and from where.
void addViewActions(Actions& actions, Workbench& workbench, Stage& stage);

} // namespace innerpath
