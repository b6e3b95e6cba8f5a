#include "ui/model/document.h"

#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "ui/model/text_spans.h"

#include <QPlainTextDocumentLayout>
#include <QScopedValueRollback>

#include <atomic>
#include <chrono>

namespace innerpath {
namespace {

/// Reports a long solve a few times a second.
IterationObserver throttled(std::function<void(Index)> report) {
    using Clock = std::chrono::steady_clock;
    static constexpr std::chrono::milliseconds pause(250);
    return [report = std::move(report),
            due = std::make_shared<std::atomic<Clock::time_point>>(Clock::now() + pause)](Index iteration) {
        if (Clock::now() > due->load()) {
            *due = Clock::now() + pause;
            report(iteration);
        }
    };
}

} // namespace

Document::Document() {
    m_text.setDocumentLayout(new QPlainTextDocumentLayout(&m_text));
    m_typingPause.setSingleShot(true);
    m_typingPause.setInterval(90);
    connect(&m_typingPause, &QTimer::timeout, this, [this] { solve(Cause::Typed); });
    m_pointerRest.setSingleShot(true);
    m_pointerRest.setInterval(35);
    connect(&m_pointerRest, &QTimer::timeout, this, [this] {
        solve(Cause::Adjusted);
        m_isCatchingUp = true;
    });
    connect(&m_text, &QTextDocument::contentsChanged, this, &Document::onTextChanged);
    connect(&m_job, &LatestJob::failed, this, [this](const QString& reason) {
        m_failure = reason;
        stopSolving();
    });
    connect(&m_job, &LatestJob::becameIdle, this, [this] {
        if (m_solution && m_solution->hasLaggingRuns && !isStale()) {
            m_pointerRest.start();
        }
        searchForBetterPoint();
    });
    connect(&m_search, &LatestJob::failed, this,
            [this](const QString& reason) { emit refused("The search for better points failed: " + reason + "."); });
}

void Document::onTextChanged() {
    std::string text = textOf(m_text);
    if (text == m_scene.text) {
        return; // only the highlighting changed
    }
    m_scene.text = std::move(text);
    if (!m_isWriting) {
        m_hasTyping = true;
        m_pendingCause = Cause::Typed; // no longer the scene that was opened, even if that never solved
        m_overrides = {};
        m_job.cancel();
        m_search.cancel();
        m_pointerRest.stop();
        m_typingPause.start();
    }
    emit textEdited();
}

void Document::load(Scene scene) {
    {
        const QScopedValueRollback<bool> writing(m_isWriting, true);
        m_text.setPlainText(QString::fromStdString(scene.text));
        m_text.setModified(false);
    }
    m_scene = std::move(scene);
    m_scene.text = textOf(m_text);
    m_overrides = {};
    m_hasTyping = false;
    solve(Cause::Opened);
    emit configurationChanged();
    emit breakpointsChanged();
}

void Document::replaceText(const std::string& text) {
    applyEdits(m_text, {{{0, m_text.characterCount()}, text}});
}

void Document::solve(Cause cause, Patience patience) {
    const bool wasTyping = m_typingPause.isActive();
    m_typingPause.stop();
    m_pointerRest.stop();
    m_pendingCause = std::max({m_pendingCause, cause, wasTyping ? Cause::Typed : cause});
    m_wasStopped = false;
    m_failure.clear();
    m_search.cancel();
    Work work = [this, scene = m_scene, overrides = m_overrides, reading = m_reading, earlier = m_solution, patience,
                 cause = m_pendingCause](const CancelToken& cancel, const Deliver& deliver) mutable {
        if (!reading || reading->text != scene.text || reading->parameters != overrides.parameters) {
            reading = std::make_shared<const Reading>(
                Reading{scene.text, overrides.parameters, readProblem(scene.text, overrides.parameters)});
        }
        deliver([this, reading] { accept(reading); });
        if (!reading->result.problem) {
            return;
        }
        const IterationObserver observer =
            throttled([&](Index iteration) { deliver([this, iteration] { emit progressed(iteration); }); });
        if (const SolutionPtr solution =
                solveScene(scene, reading->result.problem, overrides.start, earlier, cancel, observer, patience)) {
            deliver([this, solution, cause] { accept(solution, cause); });
        }
    };
    if (!std::exchange(m_isCatchingUp, false) && m_isHeld) { // a move does not wait for the slow runs
        m_job.submitSoon(std::move(work));
    } else {
        m_job.submit(std::move(work));
    }
}

void Document::accept(const std::shared_ptr<const Reading>& reading) {
    const bool isNew = std::exchange(m_reading, reading) != reading;
    if (isBroken() && m_pendingCause == Cause::Opened && m_solution) {
        m_solution = nullptr; // the last good picture is of another problem
        emit solutionChanged(Cause::Opened);
    }
    if (isNew || isBroken()) {
        emit readingChanged();
    }
    writeOverridesIntoText();
}

void Document::accept(const SolutionPtr& solution, Cause cause) {
    const bool hasOtherVariables =
        m_solution && m_solution->problem().variables != solution->problem().variables && cause != Cause::Opened;
    const bool hasEdits =
        std::ranges::any_of(m_scene.runs, [](const RunSpec& run) { return !run.edits.empty() || !run.start.empty(); });
    if (!solution->current().refusal.empty() || (hasOtherVariables && hasEdits)) {
        // A refused fork is undone. Edits that a change of the problem has outdated are dropped.
        std::vector<RunSpec> runs = cause == Cause::Compared && m_solution ? m_solution->specs : m_scene.runs;
        for (std::size_t i = 0;
             i < (hasOtherVariables ? runs.size() : 1) && (cause != Cause::Compared || runs == solution->specs); ++i) {
            runs[i].edits.clear();
            runs[i].start.clear();
        }
        emit refused(QString::fromStdString(solution->current().refusal));
        setRuns(std::move(runs), cause);
        return;
    }
    m_solution = solution;
    m_pendingCause = Cause::Compared;
    if (cause == Cause::Typed && (!m_scene.view.window || hasOtherVariables)) {
        m_scene.view.ranges.clear();
        m_scene.view.window.reset();
        m_scene.view.camera = hasOtherVariables ? Camera() : m_scene.view.camera;
    }
    fitView(m_scene.view, solution->current());
    emit solutionChanged(cause);
    emit viewChanged();
}

/// Only when nothing else is going on, so that it never delays a picture.
void Document::searchForBetterPoint() {
    if (!m_solution || m_solution->isSearched || m_isHeld || isBusy() || isStale()) {
        return;
    }
    m_search.submit([this, solution = m_solution](const CancelToken& cancel, const Deliver& deliver) {
        if (const SolutionPtr searched = withSearch(solution, cancel)) {
            deliver([this, searched] {
                m_solution = searched;
                if (searched->betterPoint() != nullptr) {
                    emit betterPointFound();
                }
            });
        }
    });
}

void Document::writeOverridesIntoText() {
    if (m_isHeld || m_overrides.isEmpty() || !m_reading || m_reading->text != m_scene.text || isBroken()) {
        return;
    }
    std::vector<TextEdit> edits = editsFor(*m_reading->result.problem, m_overrides);
    m_overrides = {};
    const QScopedValueRollback<bool> writing(m_isWriting, true);
    applyEdits(m_text, std::move(edits));
    solve(Cause::Adjusted);
}

void Document::moveStart(const Vector& start) {
    m_overrides.start.assign(start.begin(), start.end());
    m_scene.runs.front().start.clear();
    constexpr std::chrono::microseconds shareOfFrame(1000);
    solve(Cause::Adjusted, m_isHeld ? Patience(shareOfFrame) : std::nullopt);
}

void Document::setParameter(const std::string& name, double value) {
    m_overrides.parameters[name] = value;
    solve(Cause::Adjusted);
}

void Document::setHeld(bool isHeld) {
    m_isHeld = isHeld;
    writeOverridesIntoText();
    searchForBetterPoint();
    emit heldChanged();
}

void Document::stopSolving() {
    m_job.cancel();
    m_pointerRest.stop();
    m_wasStopped = true;
    emit stopped();
}

std::vector<double> Document::startOfRun(std::size_t run) const {
    const Vector& start = m_solution->runs[std::min(run, m_solution->runs.size() - 1)]->request.start;
    return {start.begin(), start.end()};
}

void Document::setRuns(RunList runs, Cause cause) {
    m_scene.runs = std::move(runs);
    solve(cause);
    emit configurationChanged();
}

void Document::setRuns(Promotion promotion, Cause cause) {
    if (!promotion.start.empty()) {
        m_overrides.start = std::move(promotion.start);
    }
    setRuns(std::move(promotion.runs), cause);
}

void Document::setConfiguration(const Configuration& configuration) {
    const bool isOtherMethod = &configuration.method() != &this->configuration().method();
    setRuns(withConfiguration(m_scene.runs, configuration, m_solution ? startOfRun(0) : Coordinates()),
            isOtherMethod ? Cause::Restarted : Cause::Adjusted);
}

void Document::applyRemedy(const Remedy& remedy) {
    if (hasRoom(m_scene.runs)) {
        pin(); // so that the remedy can be seen beside the run that it mends
    }
    const bool movesStart = remedy.start.size() > 0;
    const bool isImported = !m_scene.runs.front().iterates.empty(); // which has no start to move
    const Method* const method = movesStart && isImported ? &allMethods().front() : findMethod(remedy.method);
    Configuration changed = method != nullptr ? Configuration(*method) : configuration();
    for (const auto& [key, text] : remedy.options) {
        static_cast<void>(changed.set(key, text));
    }
    if (movesStart && !isImported) {
        m_scene.runs.front() = {changed}; // the pinned run keeps the old start, and any fork
        emit configurationChanged();
    } else {
        setConfiguration(changed);
    }
    if (movesStart) {
        moveStart(
            remedy.start.unaryExpr([](double value) { return parseNumber(formatCoordinate(value)).value_or(0.0); }));
    }
    solve(Cause::Restarted);
}

void Document::refuseForLackOfRoom() {
    emit refused(QStringLiteral("At most %1 runs can be shown. Remove one under Runs first.").arg(Scene::mostRuns));
}

bool Document::hasRoomToPin() {
    if (!hasRoom(m_scene.runs)) {
        refuseForLackOfRoom();
    }
    return hasRoom(m_scene.runs) && m_solution;
}

void Document::fork(const Edit& edit) {
    std::optional<RunList> runs = withFork(m_scene.runs, edit);
    if (!runs) {
        refuseForLackOfRoom();
    } else if (m_solution) {
        setRuns(std::move(*runs), Cause::Compared);
    }
}

void Document::removeEdit(const Edit& edit) {
    setRuns(withoutEdit(m_scene.runs, edit), Cause::Compared);
}

void Document::addImported(const RunSpec& imported) {
    if (!hasRoomToPin()) {
        return;
    }
    if (!m_solution->problem().hasStatedStart) {
        m_overrides.start = imported.iterates.front();
    }
    std::vector<RunSpec> runs = m_scene.runs;
    runs.insert(runs.begin(), imported);
    setRuns(std::move(runs), Cause::Restarted);
}

void Document::updateImported(const RunSpec& imported) {
    std::vector<RunSpec> runs = m_scene.runs;
    const auto run = std::ranges::find(runs, imported.source, &RunSpec::source);
    if (run != runs.end() && (run->iterates != imported.iterates || run->logged != imported.logged)) {
        run->iterates = imported.iterates;
        run->logged = imported.logged;
        setRuns(std::move(runs), Cause::Adjusted);
    }
}

void Document::pin() {
    if (hasRoomToPin()) {
        setRuns(withPin(m_scene.runs, startOfRun(0)), Cause::Compared);
    }
}

void Document::pinAllMethods() {
    if (m_solution) {
        setRuns(withAllMethods(m_scene.runs, m_solution->problem()), Cause::Compared);
        if (!methodsNotShown(m_scene.runs, m_solution->problem()).empty()) {
            emit refused(
                QStringLiteral("At most %1 runs can be shown, so there is no room for %2.")
                    .arg(Scene::mostRuns)
                    .arg(QString::fromStdString(listInWords(methodsNotShown(m_scene.runs, m_solution->problem())))));
        }
    }
}

void Document::unpin(std::size_t run) {
    if (run < m_scene.runs.size() && m_scene.runs.size() > 1 && m_solution) {
        setRuns(withoutRun(m_scene.runs, run, startOfRun(0)), run == 0 ? Cause::Adjusted : Cause::Compared);
    }
}

void Document::unpinAll() {
    setRuns(RunList{m_scene.runs.front()}, Cause::Compared);
}

void Document::makeCurrent(std::size_t run) {
    if (run > 0 && run < m_scene.runs.size() && m_solution) {
        setRuns(withCurrent(m_scene.runs, run, startOfRun(0)), Cause::Adjusted);
    }
}

void Document::setFollowsStart(std::size_t run, bool follows) {
    std::vector<RunSpec> runs = m_scene.runs;
    if (run > 0 && run < runs.size() && m_solution) {
        runs[run].start = follows ? std::vector<double>() : startOfRun(run);
        setRuns(std::move(runs), Cause::Compared);
    }
}

void Document::changeView(const std::function<void(ViewState&)>& change) {
    const ViewState before = m_scene.view;
    change(m_scene.view);
    if (m_solution && m_pendingCause != Cause::Opened) {
        fitView(m_scene.view, m_solution->current());
    }
    if (m_scene.view.showsCentralPath && !before.showsCentralPath) {
        solve(Cause::Compared);
    }
    if (m_scene.view != before) {
        emit viewChanged();
    }
}

void Document::changeBreakpoints(const std::function<void(Breakpoints&)>& change) {
    change(m_scene.breakpoints);
    emit breakpointsChanged();
}

} // namespace innerpath
