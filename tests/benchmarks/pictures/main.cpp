// Fields, drags, 3-D frames, start-up and memory. Without an argument it runs each part in a process of its own.
#include "tests/benchmarks/pictures/benchmarks.h"
#include "tests/support/window_driver.h"

#include <QApplication>
#include <QDateTime>
#include <QProcess>

#include <iostream>

namespace innerpath::testing {
namespace {

struct Part {
    QString name;
    std::function<void()> run;
    std::vector<int> pixelRatios = {1};
};

std::vector<Part> parts() {
    const double plainFrame = qEnvironmentVariable("INNERPATH_PLAIN_FRAME").toDouble();
    return {{"drag", [plainFrame] { benchmarkDrag(plainFrame); }, {1, 2}},
            {"orbit", [plainFrame] { benchmarkOrbit(plainFrame); }, {1, 2}},
            {"start-up", benchmarkStartUp},
            {"basins", [] { benchmarkBasinMap("wachter-biegler", "null-space", "ending"); }},
            {"failures", [] { benchmarkBasinMap("wachter-biegler", "textbook", "ending"); }},
            {"minima", [] { benchmarkBasinMap("himmelblau-disc", "null-space", "solution"); }},
            {"30", [] { benchmarkLargeProblem(30); }},
            {"100", [] { benchmarkLargeProblem(100); }},
            {"long", benchmarkLongRun}};
}

void runEachInItsOwnProcess() {
    qputenv("INNERPATH_PLAIN_FRAME", QByteArray::number(benchmarkPlainFrame()));
    for (const Part& part : parts()) {
        for (const int ratio : part.pixelRatios) {
            qputenv("QT_SCALE_FACTOR", QByteArray::number(ratio));
            qputenv("INNERPATH_LAUNCHED_AT", QByteArray::number(QDateTime::currentMSecsSinceEpoch()));
            if (QProcess::execute(QCoreApplication::applicationFilePath(), {part.name}) != 0) {
                throw std::runtime_error("the part " + part.name.toStdString() + " failed");
            }
        }
    }
}

} // namespace
} // namespace innerpath::testing

int main(int argc, char** argv) {
    using namespace innerpath::testing;
    const Sandbox sandbox;
    const QApplication application(argc, argv);
    try {
        if (argc == 1) {
            runEachInItsOwnProcess();
        }
        for (const Part& part : parts()) {
            if (argc > 1 && part.name == argv[1]) {
                part.run();
            }
        }
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
