#include "ui/model/lesson_player.h"

#include "core/text/strings.h"
#include "ui/style/controls.h"
#include "ui/system/files.h"

#include <QFileInfo>

namespace innerpath {

LessonPlayer::LessonPlayer(Workbench& workbench, std::function<bool(const Scene&)> setScene)
    : m_workbench(workbench), m_setScene(std::move(setScene)) {
    connect(&workbench.document(), &Document::solutionChanged, this, &LessonPlayer::onSolved);
    connect(&workbench, &Workbench::withholdingChanged, this, &LessonPlayer::changed);
}

void LessonPlayer::open(const QString& path) {
    try {
        QStringList files;
        Lesson lesson = loadLesson(QFileInfo(path).absoluteFilePath(), &files);
        if (show(lesson, 0, Stage::Question)) {
            m_lesson = std::move(lesson);
            m_path = files.front();
            m_files = m_path.startsWith(':') ? QStringList() : files; // a built-in lesson has none
            m_watch.watch(m_files);
            m_workbench.setOtherInputs(m_files);
            emit changed();
        }
    } catch (const FileError& error) {
        m_workbench.notify({toQt(error.located(QFileInfo(path).fileName().toStdString())), Notice::Tone::Bad});
    }
}

void LessonPlayer::reload() {
    if (m_workbench.document().state().keeping.prompt) {
        m_watch.checkSoon();
        return;
    }
    Lesson lesson = m_lesson;
    QString complaint;
    try {
        QStringList files;
        lesson = loadLesson(m_path, &files);
        m_files = files;
        m_watch.watch(m_files);
    } catch (const FileError& error) {
        complaint = toQt(error.located(QFileInfo(m_path).fileName().toStdString())) +
                    ". The window shows the lesson as it last was.";
    }
    if (std::exchange(m_complaint, complaint) != complaint) {
        m_workbench.notify({complaint, Notice::Tone::Bad});
    }
    if (lesson == m_lesson) {
        return;
    }
    const std::size_t place = std::min(m_page, lesson.pages.size() - 1);
    LessonPage reworded = page(); // new words alone leave the picture, and any experiment, as it is
    reworded.title = lesson.pages[place].title;
    reworded.text = lesson.pages[place].text;
    reworded.experiment = lesson.pages[place].experiment;
    if (reworded != lesson.pages[place] && m_workbench.document().state().keeping.isLessonPage) {
        show(lesson, place, isAsking() || page().question.empty() ? Stage::Question : Stage::Answer);
    }
    m_lesson = std::move(lesson);
    m_page = place;
    emit changed();
}

void LessonPlayer::close() {
    m_lesson = {};
    m_watch.watch({});
    m_workbench.document().changeView([](ViewState& view) { view.withholdsOutcome = false; });
    emit changed();
}

bool LessonPlayer::show(const Lesson& lesson, std::size_t page, Stage stage) {
    const LessonPage& shown = lesson.pages[page];
    if (!m_setScene(stage == Stage::Question && !shown.question.empty() ? shown.sceneOfQuestion() : shown.scene)) {
        return false;
    }
    m_workbench.setOtherInputs(m_files);
    m_page = page;
    m_awaitsSolution = true;
    m_workbench.playback().setSpeed(1.0);
    return true;
}

QString LessonPlayer::neighbour(Direction direction) const {
    const QStringList paths = builtInLessons();
    return paths.contains(m_path) ? paths.value(paths.indexOf(m_path) + static_cast<qsizetype>(direction)) : QString();
}

void LessonPlayer::turn(Direction direction) {
    if (!isOpen()) {
        return;
    }
    const bool isForward = direction == Direction::Forward;
    const Stage first = isForward ? Stage::Question : Stage::Answer;
    if (!page().question.empty() && isAsking() == isForward) {
        show(m_lesson, m_page, isForward ? Stage::Answer : Stage::Question);
    } else if (isForward ? !isAtLastStage() : m_page > 0) {
        show(m_lesson, isForward ? m_page + 1 : m_page - 1, first);
    } else if (const QString path = neighbour(direction); !path.isEmpty()) {
        if (Lesson other = loadLesson(path); show(other, isForward ? 0 : other.pages.size() - 1, first)) {
            m_lesson = std::move(other);
            m_path = path;
        }
    } else if (isForward) {
        close();
    }
    emit changed();
}

void LessonPlayer::reset() {
    if (isOpen() && show(m_lesson, m_page, isAsking() ? Stage::Question : Stage::Answer)) {
        emit changed();
    }
}

QString LessonPlayer::placeInWords() const {
    return QStringLiteral("%1 of %2").arg(m_page + 1).arg(m_lesson.pages.size());
}

bool LessonPlayer::canTurnBack() const {
    return m_page > 0 || (!page().question.empty() && !isAsking()) || !neighbour(Direction::Backward).isEmpty();
}

QString LessonPlayer::nextLessonTitle() const {
    const QString path = neighbour(Direction::Forward);
    return path.isEmpty() ? path : titleOfBuiltInLesson(path);
}

void LessonPlayer::onSolved(Document::Cause cause) {
    const SolutionPtr& solution = m_workbench.document().solution();
    if (!std::exchange(m_awaitsSolution, false) || cause != Document::Cause::Opened || !solution || !isOpen() ||
        isAsking()) {
        return;
    }
    if (solution->problem().text != page().scene.text || solution->specs != page().scene.runs) {
        return; // something else was opened in the meantime
    }
    if (const std::optional<Cursor> cursor = page().placeIn(*solution)) {
        m_workbench.playback().jumpTo(*cursor);
    }
    const auto isMissing = [](const RunPtr& run) { return run->verdict.status == Status::NotApplicable; };
    if (const auto missing = std::ranges::find_if(solution->runs, isMissing); missing != solution->runs.end()) {
        m_workbench.notify({toQt((*missing)->verdict.message), Notice::Tone::Warning});
    } else if (const std::vector<FileError> unmet = unmetExpectations(m_lesson, m_page, *solution); !unmet.empty()) {
        std::vector<std::string> reasons(unmet.size());
        std::ranges::transform(unmet, reasons.begin(), [](const FileError& error) { return error.what(); });
        m_workbench.notify(
            {"This page expects something that does not happen: " + toQt(join(reasons, "; ")), Notice::Tone::Warning});
    }
}

} // namespace innerpath
