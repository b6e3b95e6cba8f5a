#include "app/platform.h"

#include "app/arguments.h"

#include <QDir>
#include <QFontDatabase>

#include <iostream>

#ifdef Q_OS_WIN
#include <fcntl.h>
#include <io.h>
#include <qt_windows.h>
#endif

namespace innerpath {
namespace {

/// Qt aborts when no platform plugin starts.
void explainMissingDisplay(QtMsgType type, const QMessageLogContext& /*context*/, const QString& message) {
    if (type != QtFatalMsg) {
        std::cerr << message.toStdString() << '\n';
        return;
    }
    std::cerr << "innerpath: the display could not be opened for the window."
              << (qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") ? ""
                                                                 : " On Wayland, Qt needs the package qt6-wayland.")
              << " The subcommands need no display: see innerpath --help.\n";
    std::_Exit(BadInput);
}

} // namespace

void useUtf8Streams() {
#ifdef Q_OS_WIN
    static const UINT formerCodePage = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
    std::atexit([] { SetConsoleOutputCP(formerCodePage); });
    for (FILE* const stream : {stdin, stdout, stderr}) {
        _setmode(_fileno(stream), _O_BINARY);
    }
#endif
}

bool hasDisplay() {
#ifdef Q_OS_LINUX
    return !qEnvironmentVariableIsEmpty("DISPLAY") || !qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") ||
           !qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM");
#else
    return true;
#endif
}

std::unique_ptr<QApplication> makeApplication(Display display, char** argv) {
    if (display == Display::NotNeeded) {
#ifndef Q_OS_WIN // there the offscreen platform finds no fonts, and the usual one always starts
        qputenv("QT_QPA_PLATFORM", "offscreen");
#endif
        qputenv("QT_QPA_PLATFORMTHEME", "");
    }
    static int programOnly = 1; // Qt would take some of our arguments for its own
    const QtMessageHandler usual = qInstallMessageHandler(display == Display::Needed ? explainMissingDisplay : nullptr);
    std::unique_ptr<QApplication> application = std::make_unique<QApplication>(programOnly, argv);
    qInstallMessageHandler(usual);
    for (const QFileInfo& font : QDir(QApplication::applicationDirPath() + "/fonts").entryInfoList({"DejaVu*.ttf"})) {
        QFontDatabase::addApplicationFont(font.filePath());
    }
#ifdef Q_OS_WIN // the font that the panels were laid out for, and that has all their symbols
    QApplication::setFont(QFont(QStringLiteral("DejaVu Sans"), QApplication::font().pointSize()));
#endif
    return application;
}

} // namespace innerpath
