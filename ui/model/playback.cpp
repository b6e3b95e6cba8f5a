#include "ui/model/playback.h"

namespace innerpath {

double secondsFor(const Solution& solution, const Moment& moment) {
    const Run& run = solution.current();
    const bool isPastItsEnd = moment.to.iteration > run.lastIteration();
    const Index count = isPastItsEnd ? 2 * (solution.lastIteration() - run.lastIteration()) : run.lastIteration();
    return std::min(0.55, 16.0 / static_cast<double>(std::max<Index>(1, count))) / glideFraction(run, moment);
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
        m_moment.from = clampedTo(*m_solution, m_moment.from);
        m_moment.to = clampedTo(*m_solution, m_moment.to);
    }
    m_place = m_run ? clampedTo(*m_solution, m_place) : Cursor{};
    m_cursor = m_run ? clampedTo(*m_run, m_place) : Cursor{};
}

void Playback::moveTo(const Cursor& cursor) {
    if (!m_run) {
        return;
    }
    setPlaying(false);
    const Cursor to = clampedTo(*m_solution, cursor);
    const bool glides = to != m_place && std::abs(to.iteration - m_place.iteration) <= 1;
    show(glides ? Moment{m_place, to, 0.0} : Moment::at(to));
}

void Playback::jumpTo(const Cursor& cursor) {
    if (m_run) {
        setPlaying(false);
        show(Moment::at(clampedTo(*m_solution, cursor)));
    }
}

void Playback::step(Stride stride, Direction direction) {
    if (m_run && stride == Stride::Iteration && (m_place.phase == noIndex || direction == Direction::Forward)) {
        const Index iteration = m_place.iteration + static_cast<Index>(direction);
        moveTo(iteration > lastIteration() ? m_place : Cursor{iteration});
    } else if (m_run) {
        moveTo(stepped(*m_run, m_cursor, stride, direction).value_or(m_place));
    }
}

void Playback::scrubTo(double iteration) {
    if (!m_run) {
        return;
    }
    setPlaying(false);
    iteration = std::clamp(iteration, 0.0, static_cast<double>(lastIteration()));
    const Index before = static_cast<Index>(iteration);
    show({{before}, clampedTo(*m_solution, {before + 1}), iteration - static_cast<double>(before), true});
}

void Playback::play() {
    if (lastIteration() > 0) {
        const Cursor from{m_place.iteration == lastIteration() ? 0 : m_place.iteration};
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

void Playback::setSpeed(double speed) {
    m_speed = speed;
    emit speedChanged();
}

void Playback::tick() {
    constexpr double secondsPerManualStep = 0.3;
    Moment moment = m_moment;
    double seconds = std::min(0.1, static_cast<double>(m_clock.restart()) / 1000.0) * m_speed;
    for (;;) {
        const double duration = m_isPlaying ? secondsFor(*m_solution, moment)
                                            : secondsPerManualStep / std::sqrt(glideFraction(*m_run, moment));
        moment.progress += seconds / duration;
        if (moment.progress < 1.0) {
            break;
        }
        if (!m_isPlaying || moment.to.iteration == lastIteration()) {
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
    const Cursor cursor = moment.isPlaying && moment.progress < glideFraction(*m_run, moment) ? moment.from : moment.to;
    m_cursor = clampedTo(*m_run, cursor);
    if (std::exchange(m_place, cursor) != cursor) {
        emit cursorChanged();
    }
    emit momentChanged();
}

} // namespace innerpath
