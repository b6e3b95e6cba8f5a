#include "app/arguments.h"
#include "app/commands.h"
#include "core/analysis/convergence.h"
#include "core/io/iteration_table.h"
#include "core/io/run_json.h"
#include "core/report/answer_card.h"
#include "core/report/conditions.h"
#include "core/report/point_list.h"
#include "core/run/narration.h"

#include <iostream>

namespace innerpath {
namespace {

void printSteps(const Run& run) {
    for (Index k = 0; k <= run.lastIteration(); ++k) {
        std::cout << "Iteration " << k << '\n';
        for (const Phase& phase : run.iterates[k].phases) {
            std::cout << "  " << run.method().steps[phase.step].name << ": " << sentenceOf(run, k, phase) << '\n';
        }
    }
    std::cout << '\n';
}

void printChangesOfUnits(const Run& run) {
    bool hasChanged = false;
    for (Index k = 0; k <= run.lastIteration(); ++k) {
        if (run.iterates[k].has(Event::UnitsChanged)) {
            std::cout << "Iteration " << k << ": " << sentenceOf(run, k, run.iterates[k].phases.front()) << '\n';
            hasChanged = true;
        }
    }
    std::cout << (hasChanged ? "The merit and its parameters are in the method's units, and all else is in yours.\n\n"
                             : "");
}

/// The card comes last, so that it stays on screen with the verdict.
void printAnswer(const Run& run, const Answer& answer) {
    if (run.verdict.status != Status::NotApplicable) {
        std::cout << sheetAsText(conditionsOf(run, answer)) << '\n'
                  << sheetAsText(sheetOf(cardOf(run, answer))) << '\n';
    }
}

void printRate(const Run& run) {
    const Convergence convergence =
        run.verdict.status == Status::NotApplicable ? Convergence() : measureConvergence(run);
    if (convergence.rate > Rate::TooFewSteps) {
        std::cout << convergence.summary << '\n';
    }
}

} // namespace

int solveCommand(const QStringList& words) {
    const Arguments arguments(words, sharedOptions + QStringList{"json", "trace", "iterates="}, "a FILE");
    Input input = loadInput(arguments);
    // A log is compared with a method only if one is named.
    input.scene.runs.resize(arguments.has("iterates") && arguments.has("method") ? 2 : 1);
    const SolutionPtr solution = withSearch(solveScene(input.scene, input.problem, input.start));
    const Run& run = solution->current();
    std::vector<std::string> warnings = input.warnings;
    warnings.insert(warnings.end(), run.verdict.warnings.begin(), run.verdict.warnings.end());
    if (arguments.has("json")) {
        writeRunJson(std::cout, run, *solution->answer, warnings, solution->findings,
                     arguments.has("trace") ? Trace::With : Trace::Without);
    } else {
        if (arguments.has("trace")) {
            printSteps(run);
        }
        std::cout << tableAsText(run) << '\n';
        printChangesOfUnits(run);
        printAnswer(run, *solution->answer);
        printRate(run);
        std::cout << solution->message() << '\n';
        for (const std::string& warning : warnings) {
            std::cout << "Warning: " << warning << '\n';
        }
        for (const Finding& finding : solution->findings) {
            std::cout << "\nFinding (" << finding.kind << ", iteration " << finding.iteration
                      << "): " << finding.message << '\n';
        }
    }
    return run.verdict.status == Status::Optimal ? Success : NotOptimal;
}

int pointsCommand(const QStringList& words) {
    const Arguments arguments(words, {"param=", "start=", "json"}, "a FILE");
    Input input = loadInput(arguments);
    const Problem& problem = *input.problem;
    if (problem.variableCount() > maxSearchedVariables) {
        throw usageError("points searches problems of up to " + std::to_string(maxSearchedVariables) +
                         " variables, and this one has " + std::to_string(problem.variableCount()));
    }
    for (const std::string& warning : input.warnings) {
        std::cerr << warning << '\n';
    }
    input.scene.runs.resize(1);
    const RunPtr run = solveScene(input.scene, input.problem, input.start)->runs.front(); // whose path frames the view
    fitView(input.scene.view, *run);
    const KktPoints found = findKktPoints(problem, input.scene.view.visibleRanges());
    if (arguments.has("json")) {
        writePointsJson(std::cout, problem, found);
    } else {
        std::cout << sheetAsText(sheetOf(listOf(*run, found)));
    }
    return Success;
}

} // namespace innerpath
