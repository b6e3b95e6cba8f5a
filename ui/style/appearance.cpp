#include "ui/style/appearance.h"

#include "ui/style/preferences.h"

#include <QApplication>
#include <QSettings>
#include <QStyleHints>
#include <QToolTip>

namespace innerpath {
namespace {

bool isSystemDark() {
#if QT_VERSION >= QT_VERSION_CHECK(6, 5, 0)
    if (QGuiApplication::styleHints()->colorScheme() != Qt::ColorScheme::Unknown) {
        return QGuiApplication::styleHints()->colorScheme() == Qt::ColorScheme::Dark;
    }
#endif
    QApplication::setPalette(QPalette()); // uncovers the platform's own palette
    return QApplication::palette().color(QPalette::Window).lightness() < 128 ||
           qEnvironmentVariable("GTK_THEME").contains("dark", Qt::CaseInsensitive);
}

} // namespace

Appearance::Appearance()
    : m_mode(static_cast<Mode>(std::clamp(QSettings().value("theme").toInt(), 0, 2))), m_isSystemDark(isSystemDark()) {
    apply();
}

void Appearance::setMode(Mode mode) {
    m_mode = mode;
    storePreference("theme", static_cast<int>(mode));
    apply();
}

void Appearance::setPresentingOn(int screenHeight) {
    m_presentedHeight = screenHeight;
    apply();
}

void Appearance::followSystem() {
    m_isSystemDark = isSystemDark();
    apply();
}

void Appearance::apply() {
    m_theme = m_mode == Mode::Dark || (m_mode == Mode::System && m_isSystemDark) ? Theme::dark() : Theme::light();
    m_theme.scale = isPresenting() ? std::clamp(m_presentedHeight / 520.0, 1.3, 4.0) : 1.0;
    QApplication::setPalette(m_theme.palette());
    QToolTip::setPalette(m_theme.palette());
    emit changed();
}

} // namespace innerpath
