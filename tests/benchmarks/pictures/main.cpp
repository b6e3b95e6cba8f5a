// Fields, drags, 3-D frames, start-up and memory. Without an argument it runs each part in a process of its own.
#include "tests/benchmarks/pictures/benchmarks.h"
#include "tests/support/window_driver.h"

#include <QApplication>
#include <QDateTime>
#include <QProcess>

#include <iostream>

int main(int argc, char** argv) {
    using namespace innerpath::testing;
    const std::vector<std::pair<QString, std::function<void()>>> parts = {{"drag", benchmarkDrag},
                                                                          {"orbit", benchmarkOrbit},
                                                                          {"start-up", benchmarkStartUp},
                                                                          {"basins", benchmarkBasinMemory},
                                                                          {"30", [] { benchmarkLargeProblem(30); }},
                                                                          {"100", [] { benchmarkLargeProblem(100); }},
                                                                          {"long", benchmarkLongRun}};
    const Sandbox sandbox;
    const QApplication application(argc, argv);
    try {
        for (const auto& [name, run] : parts) {
            if (argc == 1) {
                qputenv("INNERPATH_LAUNCHED_AT", QByteArray::number(QDateTime::currentMSecsSinceEpoch()));
                if (QProcess::execute(QCoreApplication::applicationFilePath(), {name}) != 0) {
                    return 1;
                }
            } else if (name == argv[1]) {
                run();
            }
        }
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
