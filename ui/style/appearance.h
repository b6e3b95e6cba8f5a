#pragma once

#include "ui/style/theme.h"

#include <QObject>

namespace innerpath {

/// The theme in force: the system's, or the user's choice.
class Appearance : public QObject {
    Q_OBJECT

public:
    enum class Mode { System, Light, Dark };

    Appearance();

    [[nodiscard]] const Theme& theme() const { return m_theme; }
    [[nodiscard]] Mode mode() const { return m_mode; }
    void setMode(Mode mode);
    /// Large type and thick lines, in proportion to the height of the screen in logical pixels. 0 ends it.
    void setPresentingOn(int screenHeight);
    [[nodiscard]] bool isPresenting() const { return m_presentedHeight > 0; }
    /// Call when the platform reports a new theme.
    void followSystem();

signals:
    void changed();

private:
    void apply();

    Theme m_theme;
    Mode m_mode;
    bool m_isSystemDark = false;
    int m_presentedHeight = 0;
};

} // namespace innerpath
