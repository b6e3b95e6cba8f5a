#pragma once

#include "core/session/advance.h"
#include "ui/model/latest_job.h"

#include <QTextDocument>

namespace innerpath {

/// Holds the session, and gives it an editor's text, a timer and a worker. All rules are those of session::advance().
class Document : public QObject {
    Q_OBJECT

public:
    using Cause = session::Cause;

    Document();

    [[nodiscard]] const session::State& state() const { return m_state; }
    [[nodiscard]] QTextDocument& text() { return m_text; }
    [[nodiscard]] const Scene& scene() const { return m_state.scene; }
    [[nodiscard]] const ViewState& view() const { return scene().view; }
    [[nodiscard]] const Configuration& configuration() const { return scene().runs.front().configuration; }
    /// The latest that the reader made of the text; null before the first.
    [[nodiscard]] const std::shared_ptr<const Reading>& reading() const { return m_state.solving.reading; }
    /// The last good solution; null before the first.
    [[nodiscard]] const SolutionPtr& solution() const { return m_state.solving.solution; }
    [[nodiscard]] bool isBroken() const { return m_state.solving.isBroken(); }
    /// Whether the solution belongs to another text or other settings: the text is broken, or the solve was stopped.
    [[nodiscard]] bool isStale() const { return m_state.solving.isStale(); }
    [[nodiscard]] bool isBusy() const { return m_state.solving.isBusy(); }
    /// Between an opening and its solution.
    [[nodiscard]] bool isLoading() const { return m_state.solving.pendingCause == Cause::Opened && !isStale(); }
    [[nodiscard]] bool isHeld() const { return m_state.solving.isHeld; }

    /// Advances the session, performs the effects and all that follows from them at once, and then emits the signals.
    void dispatch(session::Event event);
    void setHeld(bool isHeld) { dispatch(session::HoldChanged{isHeld}); }
    void changeView(const std::function<void(ViewState&)>& change);
    void changeBreakpoints(const std::function<void(Breakpoints&)>& change);

signals:
    /// An effect on the disk, or a message.
    void effectWanted(const innerpath::session::Effect& effect);
    /// Once for each event, before the signals of its parts.
    void changed(const innerpath::session::Changes& changes);
    void textEdited();
    void readingChanged();
    void solutionChanged(innerpath::session::Cause cause);
    void searched();
    void configurationChanged();
    void viewChanged();
    void breakpointsChanged();
    void heldChanged();
    void stopped();
    /// A long solve has come this far.
    void progressed(qint64 iteration);

private:
    void perform(session::Effect effect);
    void showText(const session::ShowText& effect);
    void announce(const session::Changes& changes);
    [[nodiscard]] session::Report reportThrough(const Deliver& deliver);

    session::State m_state;
    std::deque<session::Event> m_events; ///< the first is being handled, and its effects have caused the others
    QTextDocument m_text;
    std::string m_shownText; ///< as the editor holds it, to tell typing from a change of the highlighting
    QTimer m_timer;
    LatestJob m_job{this};
};

} // namespace innerpath
