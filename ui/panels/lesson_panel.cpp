#include "ui/panels/lesson_panel.h"

#include "core/text/strings.h"
#include "ui/style/controls.h"

namespace innerpath {

LessonPanel::LessonPanel(Workbench& workbench, std::function<bool(const Scene&)> setScene)
    : m_workbench(workbench), m_setScene(std::move(setScene)), m_title(named(makeLabel(), "Page title", Qt::NoFocus)),
      m_text(makeLabel()), m_experiment(new Banner(workbench.appearance(), Banner::Closing::Never)),
      m_count(makeLabel({}, LabelRole::Aside)), m_back(named(makeButton("Back"), "Previous page")),
      m_next(named(makeButton("Next"), "Next page")) {
    QFont bold = font();
    bold.setBold(true);
    m_title->setFont(bold);
    QToolButton* const again = makeButton("Reset", "Sets this page's scene again");
    QWidget* const content = new QWidget;
    QVBoxLayout* const page = makeColumn(content, 0, 5);
    page->addWidget(m_title);
    page->addWidget(m_text);
    page->addWidget(m_experiment);
    page->addStretch();
    QVBoxLayout* const column = makeColumn(this, 8, 4);
    column->setContentsMargins(8, 0, 8, 6);
    column->addWidget(scrolling(content), 1);
    column->addLayout(makeRow({m_count, nullptr, again, m_back, m_next}));
    connect(m_back, &QToolButton::clicked, this, [this] { turn(-1); });
    connect(m_next, &QToolButton::clicked, this, [this] { turn(1); });
    connect(again, &QToolButton::clicked, this, [this] { turn(0); });
    connect(&workbench.document(), &Document::solutionChanged, this, &LessonPanel::onSolved);
}

bool LessonPanel::open(Lesson lesson) {
    const bool isShown = showPage(lesson, 0);
    if (isShown) {
        m_lesson = std::move(lesson);
    }
    return isShown;
}

bool LessonPanel::showPage(const Lesson& lesson, int page) {
    const int count = static_cast<int>(lesson.pages.size());
    if (page == count && count > 0) {
        emit finished();
    }
    if (page < 0 || page >= count || !m_setScene(lesson.pages[page].scene)) {
        return false;
    }
    m_page = page;
    m_awaitsSolution = true;
    const LessonPage& shown = lesson.pages[page];
    m_title->setText(toQt(shown.title));
    m_text->setText(toQt(shown.text));
    m_experiment->post({shown.experiment.empty() ? QString() : "Try it: " + toQt(shown.experiment)});
    m_count->setText(QStringLiteral("%1 of %2").arg(page + 1).arg(count));
    m_back->setEnabled(page > 0);
    m_next->setText(page + 1 == count ? "Finish" : "Next");
    return true;
}

void LessonPanel::onSolved(Document::Cause cause) {
    const SolutionPtr& solution = m_workbench.document().solution();
    if (!std::exchange(m_awaitsSolution, false) || cause != Document::Cause::Opened || !solution) {
        return;
    }
    const LessonPage& page = m_lesson.pages[m_page];
    if (solution->problem().text != page.scene.text || solution->specs != page.scene.runs) {
        return; // something else was opened in the meantime
    }
    if (const std::optional<Cursor> cursor = page.cursorIn(solution->current())) {
        m_workbench.playback().jumpTo(*cursor);
    }
    const auto isMissing = [](const RunPtr& run) { return run->verdict.status == Status::NotApplicable; };
    if (const auto missing = std::ranges::find_if(solution->runs, isMissing); missing != solution->runs.end()) {
        m_workbench.notify({toQt((*missing)->verdict.message), Notice::Tone::Warning});
    } else if (const std::vector<std::string> unmet = unmetExpectations(page, *solution); !unmet.empty()) {
        m_workbench.notify(
            {"This page expects something that does not happen: " + toQt(join(unmet, "; ")), Notice::Tone::Warning});
    }
}

} // namespace innerpath
