#include "tests/support/simulated_window.h"

#include "core/io/scene_file.h"

#include <utility>

namespace innerpath::testing {

session::FileVersion SimulatedDisk::lookAt(const std::string& path) const {
    if (!files.contains(path)) {
        return {};
    }
    const std::string& bytes = files.at(path);
    if (bytes == "{damaged") {
        return {"=" + bytes, nullptr, "it is damaged"};
    }
    return {"=" + bytes, std::make_shared<const Scene>(holdsScene(path) ? readScene(bytes) : Scene{bytes})};
}

void SimulatedDisk::write(const std::string& path, const Scene& scene) {
    files[path] = holdsScene(path) ? writeScene(scene) : scene.text;
}

void SimulatedWindow::dispatch(const session::Event& event) {
    session::Transition next = session::advance(std::move(state), event);
    state = std::move(next.state);
    for (const session::Effect& effect : next.effects) {
        perform(effect);
    }
}

void SimulatedWindow::perform(const session::Effect& effect) {
    const session::Report report = [this](session::Event event) { m_reports.push_back(std::move(event)); };
    if (const session::ShowText* const text = std::get_if<session::ShowText>(&effect)) {
        editor = text->text;
    } else if (std::holds_alternative<session::Wait>(effect)) {
        m_isWaiting = true;
    } else if (const session::Solve* const solve = std::get_if<session::Solve>(&effect)) {
        if (solve->mayQueue && !m_reports.empty()) {
            m_reports.pop_back(); // the worker ends only once
        } else {
            m_reports.clear();
        }
        session::perform(*solve, report);
        report(session::WorkEnded{});
    } else if (std::holds_alternative<session::Search>(effect)) {
        m_reports = {session::WorkEnded{}}; // it would only take time
    } else if (std::holds_alternative<session::CancelWork>(effect)) {
        m_reports.clear();
    } else if (const session::WriteFile* const file = std::get_if<session::WriteFile>(&effect)) {
        write(*file);
    } else if (const session::KeepCopies* const keep = std::get_if<session::KeepCopies>(&effect)) {
        m_isCopyDue = true;
        if (!keep->mayWait) {
            endCopyPause();
        }
    } else if (const session::Warn* const warning = std::get_if<session::Warn>(&effect)) {
        warnings.push_back(warning->text);
    }
}

void SimulatedWindow::write(const session::WriteFile& effect) {
    if (const session::FileVersion found = m_disk.lookAt(effect.path); !effect.mayReplace(found)) {
        dispatch(session::WriteRefused{found});
    } else if (m_disk.refusesSaves) {
        dispatch(session::WriteFailed{});
    } else {
        m_disk.write(effect.path, state.scene);
        dispatch(session::FileWritten{effect.path, SimulatedDisk::holdsScene(effect.path),
                                      m_disk.lookAt(effect.path).fingerprint});
    }
}

void SimulatedWindow::type(const std::string& text) {
    editor = text;
    dispatch(session::Typed{text});
}

void SimulatedWindow::workOn(std::size_t reports) {
    for (; reports > 0 && (m_isWaiting || !m_reports.empty()); --reports) {
        if (m_reports.empty()) {
            m_isWaiting = false;
            dispatch(session::WaitEnded{});
        } else {
            const session::Event event = std::move(m_reports.front());
            m_reports.pop_front();
            dispatch(event);
        }
    }
}

void SimulatedWindow::look() {
    if (state.keeping.file) {
        dispatch(session::FileSeen{m_disk.lookAt(state.keeping.file->path)});
    }
}

void SimulatedWindow::endCopyPause() {
    if (!std::exchange(m_isCopyDue, false)) {
        return;
    }
    if (m_disk.refusesCopies && !draftsOf(state).empty()) {
        dispatch(session::CopyFailed{});
    } else {
        copies = draftsOf(state);
    }
}

void SimulatedWindow::restart() {
    state = session::State();
    editor.clear();
    m_reports.clear();
    m_isWaiting = m_isCopyDue = false;
    std::vector<session::Draft> found = copies;
    for (session::Draft& draft : found) {
        draft.source = session::Draft::Source::EarlierRun;
    }
    dispatch(session::DraftsFound{found});
}

} // namespace innerpath::testing
