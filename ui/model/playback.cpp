#include "ui/model/playback.h"

namespace innerpath {

namespace {

double secondsForLongerRuns(const Solution& solution, const Moment& moment) {
    const Index last = solution.current().lastIteration();
    Index overhang = 0;
    for (const RunPtr& run : solution.runs) {
        overhang = std::max(overhang, run->lastIteration() - last);
    }
    return moment.from.iteration < last && moment.to.iteration == last
               ? std::min(4.0, 0.3 * static_cast<double>(overhang))
               : 0.0;
}

} // namespace

double secondsFor(const Solution& solution, const Moment& moment) {
    const Run& run = solution.current();
    const double plain = std::min(0.55, 16.0 / static_cast<double>(std::max<Index>(1, run.lastIteration())));
    return (plain + secondsForLongerRuns(solution, moment)) / glideShare(run, moment);
}

Playback::Playback() {
    m_timer.setInterval(16);
    m_timer.setTimerType(Qt::PreciseTimer);
    connect(&m_timer, &QTimer::timeout, this, &Playback::tick);
}

void Playback::setSolution(SolutionPtr solution) {
    m_solution = std::move(solution);
    m_run = m_solution ? m_solution->runs.front() : nullptr;
    if (!m_run) {
        setPlaying(false);
        m_timer.stop();
        m_moment = {};
    } else {
        m_moment.from = clampedTo(*m_run, m_moment.from);
        m_moment.to = clampedTo(*m_run, m_moment.to);
    }
    m_cursor = m_run ? clampedTo(*m_run, m_cursor) : Cursor{};
}

void Playback::moveTo(const Cursor& cursor) {
    if (!m_run) {
        return;
    }
    setPlaying(false);
    const Cursor to = clampedTo(*m_run, cursor);
    const bool glides = to != m_cursor && std::abs(to.iteration - m_cursor.iteration) <= 1;
    show(glides ? Moment{m_cursor, to, 0.0} : Moment::at(to));
}

void Playback::jumpTo(const Cursor& cursor) {
    if (m_run) {
        setPlaying(false);
        show(Moment::at(clampedTo(*m_run, cursor)));
    }
}

void Playback::step(Stride stride, Direction direction) {
    if (m_run) {
        moveTo(stepped(*m_run, m_cursor, stride, direction).value_or(m_cursor));
    }
}

void Playback::scrubTo(double iteration) {
    if (!m_run) {
        return;
    }
    setPlaying(false);
    iteration = std::clamp(iteration, 0.0, static_cast<double>(m_run->lastIteration()));
    const Index before = static_cast<Index>(iteration);
    show({{before}, clampedTo(*m_run, {before + 1}), iteration - static_cast<double>(before), true});
}

void Playback::play() {
    if (m_run && m_run->lastIteration() > 0) {
        const Cursor from{m_cursor.iteration == m_run->lastIteration() ? 0 : m_cursor.iteration};
        setPlaying(true);
        show({from, {from.iteration + 1}, 0.0, true});
    }
}

void Playback::pause() {
    if (m_isPlaying) {
        setPlaying(false);
        show({m_moment.from, m_moment.to, m_moment.progress}); // the step under way is finished quickly
    }
}

void Playback::tick() {
    constexpr double secondsPerManualStep = 0.3;
    Moment moment = m_moment;
    double seconds = std::min(0.1, static_cast<double>(m_clock.restart()) / 1000.0) * m_speed;
    for (;;) {
        const double duration = m_isPlaying ? secondsFor(*m_solution, moment)
                                            : secondsForLongerRuns(*m_solution, moment) +
                                                  secondsPerManualStep / std::sqrt(glideShare(*m_run, moment));
        moment.progress += seconds / duration;
        if (moment.progress < 1.0) {
            break;
        }
        if (!m_isPlaying || moment.to.iteration == m_run->lastIteration()) {
            moment = Moment::at(moment.to);
            setPlaying(false);
            break;
        }
        seconds = (moment.progress - 1.0) * duration;
        moment = {moment.to, {moment.to.iteration + 1}, 0.0, true};
    }
    show(moment);
}

void Playback::setPlaying(bool isPlaying) {
    if (std::exchange(m_isPlaying, isPlaying) != isPlaying) {
        emit playingChanged();
    }
}

void Playback::show(const Moment& moment) {
    m_moment = moment;
    const bool isScrubbing = moment.isPlaying && !m_isPlaying;
    if (isScrubbing || (!m_isPlaying && moment.progress >= 1.0)) {
        m_timer.stop();
    } else if (!m_timer.isActive()) {
        m_clock.start();
        m_timer.start();
    }
    const Cursor cursor = moment.isPlaying && moment.progress < glideShare(*m_run, moment) ? moment.from : moment.to;
    if (std::exchange(m_cursor, cursor) != cursor) {
        emit cursorChanged();
    }
    emit momentChanged();
}

} // namespace innerpath
