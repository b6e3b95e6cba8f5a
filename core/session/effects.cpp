#include "core/session/effects.h"

namespace innerpath::session {

void perform(const Solve& work, const Report& report, const CancelToken& cancel, const IterationObserver& observer) {
    const std::string& text = work.scene.text;
    const ParameterValues& parameters = work.overrides.parameters;
    const bool fits = work.reading && work.reading->text == text && work.reading->parameters == parameters;
    const std::shared_ptr<const Reading> reading =
        fits ? work.reading : std::make_shared<const Reading>(Reading{text, parameters, readProblem(text, parameters)});
    report(TextRead{reading});
    if (!reading->result.problem) {
        return;
    }
    if (const SolutionPtr solution = solveScene(work.scene, reading->result.problem, work.overrides.start, work.earlier,
                                                cancel, observer, work.patience)) {
        report(Solved{solution, work.cause});
    }
}

void perform(const Search& work, const Report& report, const CancelToken& cancel) {
    if (const SolutionPtr searched = withSearch(work.solution, work.view, cancel)) {
        report(Searched{searched});
    }
}

} // namespace innerpath::session
