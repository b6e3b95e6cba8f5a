#pragma once

#include "core/scene/overrides.h"
#include "core/scene/run_list.h"
#include "core/scene/solution.h"
#include "ui/model/latest_job.h"

#include <QTextDocument>

namespace innerpath {

/// The scene that the user is working on, kept solved. The text is the one truth for the start and the parameters:
/// a drag overrides them only until it ends, and is then written into the text as one step of undo.
class Document : public QObject {
    Q_OBJECT

public:
    /// Why there is a new solution, from the least to the greatest upheaval.
    enum class Cause { Compared, Adjusted, Restarted, Typed, Opened };

    Document();

    [[nodiscard]] QTextDocument& text() { return m_text; }
    [[nodiscard]] const Scene& scene() const { return m_scene; }
    [[nodiscard]] const ViewState& view() const { return m_scene.view; }
    [[nodiscard]] const Configuration& configuration() const { return m_scene.runs.front().configuration; }
    /// The latest that the reader made of the text; null before the first.
    [[nodiscard]] const std::shared_ptr<const Reading>& reading() const { return m_reading; }
    /// The last good solution; null before the first.
    [[nodiscard]] const SolutionPtr& solution() const { return m_solution; }
    [[nodiscard]] bool isBroken() const { return m_reading && m_reading->result.error; }
    /// Whether the solution belongs to another text or other settings: the text is broken, or the solve was stopped.
    [[nodiscard]] bool isStale() const { return isBroken() || m_wasStopped; }
    /// Why the solve stopped by itself; empty if it did not.
    [[nodiscard]] const QString& failure() const { return m_failure; }
    [[nodiscard]] bool isBusy() const { return m_job.isBusy() || m_typingPause.isActive(); }
    /// Whether slow pinned runs have yet to follow the start that is being dragged.
    [[nodiscard]] bool isLagging() const { return m_pointerRest.isActive(); }
    /// Whether a better point is being looked for. The solution is on screen meanwhile.
    [[nodiscard]] bool isSearching() const { return m_search.isBusy(); }
    /// Between load() and its solution.
    [[nodiscard]] bool isLoading() const { return m_pendingCause == Cause::Opened && !isStale(); }
    [[nodiscard]] bool isHeld() const { return m_isHeld; }
    /// Whether the user has typed since the scene was loaded, as opposed to dragging.
    [[nodiscard]] bool hasTyping() const { return m_hasTyping; }

    void load(Scene scene);
    /// Replaces the text as one step of undo, and keeps the rest.
    void replaceText(const std::string& text);
    void setConfiguration(const Configuration& configuration);
    void moveStart(const Vector& start);
    void setParameter(const std::string& name, double value);
    /// True while the pointer holds a handle or a slider.
    void setHeld(bool isHeld);
    void applyRemedy(const Remedy& remedy);
    void stopSolving();
    void solveAgain() { solve(Cause::Restarted); }

    // These follow the rules of run_list.h.
    void fork(const Edit& edit);
    void removeEdit(const Edit& edit);
    /// Shows a run from outside as the current one, and pins the run that was.
    void addImported(const RunSpec& imported);
    /// New iterates for the run from the same source, if they differ.
    void updateImported(const RunSpec& imported);
    void pin();
    void pinAllMethods();
    void unpin(std::size_t run);
    void unpinAll();
    void makeCurrent(std::size_t run);
    void setFollowsStart(std::size_t run, bool follows);

    void changeView(const std::function<void(ViewState&)>& change);
    void changeBreakpoints(const std::function<void(Breakpoints&)>& change);

signals:
    void textEdited();
    void readingChanged();
    void solutionChanged(innerpath::Document::Cause cause);
    /// The solution has gained a finding, and nothing else.
    void betterPointFound();
    void configurationChanged();
    void viewChanged();
    void breakpointsChanged();
    void heldChanged();
    /// A long solve has come this far.
    void progressed(qint64 iteration);
    void stopped();
    void refused(const QString& reason);

private:
    void onTextChanged();
    void solve(Cause cause, Patience patience = std::nullopt);
    void accept(const std::shared_ptr<const Reading>& reading);
    void accept(const SolutionPtr& solution, Cause cause);
    void searchForBetterPoint();
    void writeOverridesIntoText();
    void setRuns(RunList runs, Cause cause);
    void setRuns(Promotion promotion, Cause cause);
    void refuseForLackOfRoom();
    [[nodiscard]] std::vector<double> startOfRun(std::size_t run) const;
    [[nodiscard]] bool hasRoomToPin();

    QTextDocument m_text;
    Scene m_scene;
    Overrides m_overrides;
    std::shared_ptr<const Reading> m_reading;
    SolutionPtr m_solution;
    Cause m_pendingCause = Cause::Compared;
    bool m_isHeld = false;
    bool m_isWriting = false;
    bool m_hasTyping = false;
    bool m_wasStopped = false;
    QString m_failure;
    QTimer m_typingPause;
    QTimer m_pointerRest;
    bool m_isCatchingUp = false;
    LatestJob m_job{this};
    LatestJob m_search{this};
};

} // namespace innerpath
