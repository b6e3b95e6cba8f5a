#pragma once

#include "core/io/lesson_file.h"
#include "ui/model/workbench.h"

#include <QToolButton>

namespace innerpath {

/// Steps through the pages of a lesson. Each page sets the scene.
class LessonPanel : public QWidget {
    Q_OBJECT

public:
    /// `setScene` returns false if the user would rather keep what is there.
    LessonPanel(Workbench& workbench, std::function<bool(const Scene&)> setScene);

    /// False if the first page was not shown.
    bool open(Lesson lesson);
    void turn(int pages) { showPage(m_lesson, static_cast<int>(m_page) + pages); }
    [[nodiscard]] const Lesson& lesson() const { return m_lesson; }
    [[nodiscard]] std::size_t page() const { return m_page; }
    [[nodiscard]] QSize sizeHint() const override { return {300, 290}; }

signals:
    /// The lesson's last page has been turned.
    void finished();

private:
    bool showPage(const Lesson& lesson, int page);
    void onSolved(Document::Cause cause);

    Workbench& m_workbench;
    std::function<bool(const Scene&)> m_setScene;
    Lesson m_lesson;
    std::size_t m_page = 0;
    bool m_awaitsSolution = false;
    QLabel* m_title;
    QLabel* m_text;
    Banner* m_experiment;
    QLabel* m_count;
    QToolButton* m_back;
    QToolButton* m_next;
};

} // namespace innerpath
