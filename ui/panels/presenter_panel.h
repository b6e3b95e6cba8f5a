#pragma once

#include "ui/model/lesson_player.h"
#include "ui/style/sheet_layout.h"

namespace innerpath {

/// What a lecturer talks about, in large type beside the picture: the lesson's text, the problem, the formula and
/// the solution, with sliders beneath.
class PresenterPanel : public QWidget {
    Q_OBJECT

public:
    enum class Part { Text, Problem, Formula, Solution, Sliders };

    PresenterPanel(Workbench& workbench, const LessonPlayer& player);

    void setShown(Part part, bool isShown);
    /// Empty if the part is hidden, or has nothing to say.
    [[nodiscard]] Sheet sheetOf(Part part) const;
    /// Of the lesson's text and the problem, in pixels.
    [[nodiscard]] int typeSize() const { return m_standing.pixelSize(); }
    /// Whether all of those two is in view.
    [[nodiscard]] bool fits() const { return m_standing.height() <= room().height(); }

    bool eventFilter(QObject* watched, QEvent* event) override;

protected:
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    [[nodiscard]] bool isShown(Part part) const { return m_isShown.at(static_cast<std::size_t>(part)); }
    void refresh();
    void refreshCard();
    void rebuildSliders();
    [[nodiscard]] Sheet lessonText() const;
    [[nodiscard]] Sheet formula() const;
    [[nodiscard]] QRectF room() const;

    Workbench& m_workbench;
    const LessonPlayer& m_player;
    std::array<bool, 5> m_isShown = {true, true, true, true, true};
    QWidget* m_sliders = nullptr; ///< only while they are shown
    Sheet m_card;
    LatestJob m_job{this};
    SheetLayout m_standing; ///< what stays while the run plays
    SheetLayout m_changing;
};

} // namespace innerpath
