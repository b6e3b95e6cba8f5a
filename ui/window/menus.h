#pragma once

#include "ui/window/actions.h"
#include "ui/window/file_controller.h"

#include <QMenuBar>

namespace innerpath {

/// The menus that also hang from buttons.
struct SharedMenus {
    QMenu* show;
    QMenu* panels;
};

/// Arranges the registered actions, the examples, the lessons and the recent files.
SharedMenus buildMenus(QMenuBar& bar, const Actions& actions, FileController& files, Appearance& appearance);

} // namespace innerpath
