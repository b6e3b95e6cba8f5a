#include "core/language/problem_reader.h"
#include "core/methods/registry.h"
#include "core/scene/overrides.h"
#include "core/solve/solve.h"
#include "core/text/encoding.h"
#include "tests/fuzz/targets.h"

void innerpath::testing::exerciseProblemReader(std::string_view bytes) {
    const std::string text = decodeText(bytes);
    const ReadResult result = readProblem(text);
    require(result.error.has_value() != (result.problem != nullptr), "either an error or a problem");
    if (result.error) {
        requireInside(*result.error, text);
        return;
    }
    for (const Diagnostic& warning : result.warnings) {
        requireInside(warning, text);
    }
    const Problem& problem = *result.problem;
    require(problem.start.size() == problem.variableCount() && problem.start.allFinite(), "a usable start");

    // A drag writes the start into the text, which must then still say the same.
    const ProblemPtr dragged =
        readProblem(textWith(problem, {std::vector<double>(problem.variables.size(), 0.5), {}})).problem;
    require(dragged && dragged->variables == problem.variables &&
                dragged->constraintCount() == problem.constraintCount() && (dragged->start.array() == 0.5).all(),
            "a text that takes a dragged start");

    if (problem.variableCount() + problem.constraintCount() <= 12) {
        Configuration configuration(allMethods()[bytes.size() % allMethods().size()]);
        require(!configuration.set("max_iter", "3"), "an iteration limit");
        require(!recordRun({result.problem, configuration, problem.start})->verdict.message.empty(), "a verdict");
    }
}
