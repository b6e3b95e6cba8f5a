#pragma once

#include "core/session/advance.h"

#include <deque>

namespace innerpath::testing {

/// A fingerprint here holds the bytes themselves.
struct SimulatedDisk {
    std::map<std::string, std::string> files;
    bool refusesSaves = false;
    bool refusesCopies = false;

    [[nodiscard]] static bool holdsScene(const std::string& path) { return path.ends_with(".innerpath"); }
    [[nodiscard]] session::FileVersion lookAt(const std::string& path) const;
    void write(const std::string& path, const Scene& scene);
};

/// Performs a session's effects without Qt. The worker, the timers and the watch move only when they are told to.
class SimulatedWindow {
public:
    explicit SimulatedWindow(SimulatedDisk& disk) : m_disk(disk) {}

    void dispatch(const session::Event& event);
    void type(const std::string& text);
    /// The worker or the timer reports, up to this many times.
    void workOn(std::size_t reports);
    /// At the file, as the watch does.
    void look();
    void endCopyPause();
    /// Forgets all but the copies, and offers those.
    void restart();

    session::State state;
    std::string editor;
    std::vector<session::Draft> copies;
    std::vector<std::string> warnings;

private:
    void perform(const session::Effect& effect);
    void write(const session::WriteFile& effect);

    SimulatedDisk& m_disk;
    std::deque<session::Event> m_reports;
    bool m_isWaiting = false;
    bool m_isCopyDue = false;
};

} // namespace innerpath::testing
