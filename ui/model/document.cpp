#include "ui/model/document.h"

#include "ui/model/text_spans.h"

#include <QPlainTextDocumentLayout>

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
    m_timer.setSingleShot(true);
    connect(&m_timer, &QTimer::timeout, this, [this] { dispatch(session::WaitEnded{}); });
    connect(&m_job, &LatestJob::becameIdle, this, [this] { dispatch(session::WorkEnded{}); });
    connect(&m_job, &LatestJob::failed, this,
            [this](const QString& reason) { dispatch(session::WorkFailed{reason.toStdString()}); });
    connect(&m_text, &QTextDocument::contentsChanged, this, [this] {
        const std::string before = std::exchange(m_shownText, textOf(m_text));
        if (m_shownText != before && m_events.empty()) { // else it is the effect of an event
            dispatch(session::Typed{m_shownText});
        }
    });
}

void Document::dispatch(session::Event event) {
    m_events.push_back(std::move(event));
    if (m_events.size() > 1) {
        return;
    }
    std::vector<session::Changes> changes;
    for (; !m_events.empty(); m_events.pop_front()) {
        session::Transition next = session::advance(std::move(m_state), m_events.front());
        m_state = std::move(next.state);
        changes.push_back(next.changes);
        for (session::Effect& effect : next.effects) {
            perform(std::move(effect));
        }
    }
    for (const session::Changes& change : changes) {
        announce(change);
    }
}

session::Report Document::reportThrough(const Deliver& deliver) {
    return [this, deliver](const session::Event& event) { deliver([this, event] { dispatch(event); }); };
}

void Document::perform(session::Effect effect) {
    if (const session::ShowText* const text = std::get_if<session::ShowText>(&effect)) {
        showText(*text);
    } else if (const session::Wait* const wait = std::get_if<session::Wait>(&effect)) {
        m_timer.start(wait->duration);
    } else if (session::Solve* const solve = std::get_if<session::Solve>(&effect)) {
        const bool mayQueue = solve->mayQueue;
        Work work = [this, solve = std::move(*solve)](const CancelToken& cancel, const Deliver& deliver) {
            session::perform(solve, reportThrough(deliver), cancel, throttled([&](Index iteration) {
                                 deliver([this, iteration] { emit progressed(iteration); });
                             }));
        };
        mayQueue ? m_job.submitSoon(std::move(work)) : m_job.submit(std::move(work));
    } else if (const session::Search* const search = std::get_if<session::Search>(&effect)) {
        m_job.submit([this, search = *search](const CancelToken& cancel, const Deliver& deliver) {
            session::perform(search, reportThrough(deliver), cancel);
        });
    } else if (std::holds_alternative<session::CancelWork>(effect)) {
        m_job.cancel();
    } else {
        emit effectWanted(effect);
    }
}

void Document::showText(const session::ShowText& effect) {
    const QString text = QString::fromStdString(effect.text);
    effect.isUndoable ? replaceText(m_text, text) : m_text.setPlainText(text);
    m_shownText = textOf(m_text);
}

void Document::announce(const session::Changes& changes) {
    emit changed(changes);
    if (changes.solution) {
        emit solutionChanged(*changes.solution);
    }
    for (const auto& [hasChanged, signal] :
         {std::pair(changes.text, &Document::textEdited), std::pair(changes.reading, &Document::readingChanged),
          std::pair(changes.search, &Document::searched), std::pair(changes.runs, &Document::configurationChanged),
          std::pair(changes.view, &Document::viewChanged),
          std::pair(changes.breakpoints, &Document::breakpointsChanged),
          std::pair(changes.hold, &Document::heldChanged), std::pair(changes.stop, &Document::stopped)}) {
        if (hasChanged) {
            emit(this->*signal)();
        }
    }
}

void Document::changeView(const std::function<void(ViewState&)>& change) {
    session::ViewSet event{view()};
    change(event.view);
    dispatch(std::move(event));
}

void Document::changeBreakpoints(const std::function<void(Breakpoints&)>& change) {
    session::BreakpointsSet event{scene().breakpoints};
    change(event.breakpoints);
    dispatch(std::move(event));
}

} // namespace innerpath
