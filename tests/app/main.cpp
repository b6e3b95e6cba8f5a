#include "tests/support/suite.h"

#include <QCoreApplication>
#include <QDir>

int main(int argc, char** argv) {
    const QCoreApplication application(argc, argv);
    qunsetenv("DISPLAY");
    qunsetenv("WAYLAND_DISPLAY");
    qunsetenv("QT_QPA_PLATFORM");
    qputenv(
        "PATH",
        (QCoreApplication::applicationDirPath() + QDir::listSeparator() + qEnvironmentVariable("PATH")).toLocal8Bit());
    return innerpath::testing::runSuite(QCoreApplication::arguments());
}
