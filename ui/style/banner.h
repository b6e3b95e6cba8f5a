#pragma once

#include "ui/style/appearance.h"

#include <QFrame>
#include <QHBoxLayout>
#include <QLabel>
#include <QTimer>

namespace innerpath {

class SheetView;

/// A message in place, with buttons for what can be done about it. It never interrupts.
struct Notice {
    enum class Tone { Neutral, Good, Warning, Bad };
    struct Offer {
        QString label;
        std::function<void()> accept;
    };

    QString text;
    Tone tone = Tone::Neutral;
    std::vector<Offer> offers = {};
    bool expires = false; ///< it only answers what the user has just done
};

class Banner : public QFrame {
    Q_OBJECT

public:
    enum class Closing { Never, ByUser };

    Banner(const Appearance& appearance, Closing closing);

    /// An empty text hides the banner. So does an accepted offer, where the user may close it.
    void post(const Notice& notice);
    /// Under the text, for a narrow place.
    void stackButtons();
    /// From now on, its texts are a lesson's, with their markup.
    void showProse();
    /// Keeps it hidden, whatever is posted.
    void setSuppressed(bool isSuppressed);
    /// While it is held, no text changes its height.
    void holdHeight(bool isHeld);
    [[nodiscard]] QString text() const { return isHidden() ? QString() : m_label->text(); }

private:
    void restyle();
    void refreshProse();
    void fixLabel(bool isFixed);

    const Appearance& m_appearance;
    Closing m_closing;
    Notice m_notice;
    bool m_isSuppressed = false;
    std::optional<int> m_minHeightWhenFree; ///< while the height is held
    QTimer m_expiry;
    QLabel* m_label;
    SheetView* m_prose = nullptr; ///< in place of the label
    QHBoxLayout* m_buttons;
};

} // namespace innerpath
