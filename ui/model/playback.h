#pragma once

#include "core/scene/frame.h"

#include <QElapsedTimer>
#include <QObject>
#include <QTimer>

namespace innerpath {

/// How long the way between two iterates takes at normal speed. A change of μ or ρ gets time to be read, and a long
/// run is hurried. So is what remains of longer pinned runs.
[[nodiscard]] double secondsFor(const Solution& solution, const Moment& moment);

/// The one cursor, and its motion. Its timer runs only while something moves.
class Playback : public QObject {
    Q_OBJECT

public:
    Playback();

    [[nodiscard]] const RunPtr& run() const { return m_run; }
    [[nodiscard]] const Moment& moment() const { return m_moment; }
    /// On the timeline, which goes on to the end of the longest run.
    [[nodiscard]] const Cursor& place() const { return m_place; }
    /// In the current run.
    [[nodiscard]] const Cursor& cursor() const { return m_cursor; }
    [[nodiscard]] Index lastIteration() const { return m_solution ? m_solution->lastIteration() : 0; }
    [[nodiscard]] bool isPlaying() const { return m_isPlaying; }
    [[nodiscard]] bool isMoving() const { return m_timer.isActive(); }
    [[nodiscard]] bool isAtEnd() const {
        return m_run && m_moment.to.iteration == lastIteration() && m_moment.to.phase == noIndex;
    }

    /// Keeps the place, as far as the new run has it.
    void setSolution(SolutionPtr solution);
    /// Pauses there. A neighbouring place is glided to.
    void moveTo(const Cursor& cursor);
    void jumpTo(const Cursor& cursor);
    void step(Stride stride, Direction direction);
    /// To a fractional iteration; moveTo() or play() settles it.
    void scrubTo(double iteration);
    /// From the start, if it is at the end.
    void play();
    void pause();
    [[nodiscard]] double speed() const { return m_speed; }
    void setSpeed(double speed);

signals:
    /// The picture must be redrawn.
    void momentChanged();
    void cursorChanged();
    void playingChanged();
    void speedChanged();

private:
    void tick();
    void setPlaying(bool isPlaying);
    void show(const Moment& moment);

    SolutionPtr m_solution;
    RunPtr m_run;
    Moment m_moment;
    Cursor m_place;
    Cursor m_cursor;
    bool m_isPlaying = false;
    double m_speed = 1.0;
    QTimer m_timer;
    QElapsedTimer m_clock;
};

} // namespace innerpath
