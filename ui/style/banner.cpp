#include "ui/style/banner.h"

#include "ui/style/controls.h"
#include "ui/style/sheet_layout.h"

namespace innerpath {

Banner::Banner(const Appearance& appearance, Closing closing)
    : m_appearance(appearance), m_closing(closing), m_label(makeLabel()), m_buttons(makeRow({})) {
    QHBoxLayout* const row = new QHBoxLayout(this);
    row->setContentsMargins(10, 3, 6, 3);
    row->addWidget(m_label, 1);
    row->addLayout(m_buttons);
    m_label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    m_label->setFocusPolicy(Qt::NoFocus);
    fixLabel(false);
    m_expiry.setSingleShot(true);
    connect(&m_expiry, &QTimer::timeout, this, [this] { post({}); });
    connect(&appearance, &Appearance::changed, this, &Banner::restyle);
    restyle();
    hide();
}

void Banner::post(const Notice& notice) {
    const bool hasSameButtons = !isHidden() && std::ranges::equal(notice.offers, m_notice.offers, {},
                                                                  &Notice::Offer::label, &Notice::Offer::label);
    const bool hasSameTone = notice.tone == m_notice.tone;
    m_notice = notice;
    notice.expires ? m_expiry.start(std::chrono::seconds(12)) : m_expiry.stop();
    fixLabel(m_minHeightWhenFree && hasSameButtons);
    m_label->setText(notice.text);
    refreshProse();
    setSuppressed(m_isSuppressed);
    if (!hasSameTone) {
        restyle();
    }
    if (hasSameButtons) {
        return;
    }
    clearLayout(m_buttons);
    for (std::size_t i = 0; i < notice.offers.size(); ++i) {
        QToolButton* const button = makeButton(notice.offers[i].label);
        m_buttons->addWidget(button);
        connect(button, &QToolButton::clicked, this, [this, i] {
            const std::function<void()> accept = m_notice.offers[i].accept; // it may post another notice
            setVisible(m_closing == Closing::Never);
            accept();
        });
    }
    if (m_closing == Closing::ByUser) {
        QToolButton* const close = named(makeButton("✕", "Dismiss"), "Dismiss");
        close->setAutoRaise(true);
        m_buttons->addWidget(close);
        connect(close, &QToolButton::clicked, this, &QWidget::hide);
    }
}

void Banner::holdHeight(bool isHeld) {
    const int minHeight = m_minHeightWhenFree.value_or(minimumHeight());
    m_minHeightWhenFree = isHeld ? std::optional(minHeight) : std::nullopt;
    setMinimumHeight(isHeld ? height() : minHeight);
    setMaximumHeight(isHeld ? height() : QWIDGETSIZE_MAX);
    fixLabel(false);
}

/// A label of fixed size takes a new text without the window being laid out again.
void Banner::fixLabel(bool isFixed) {
    if (isFixed) {
        layout()->activate(); // for the buttons that came last
        m_label->setFixedSize(m_label->size());
    } else {
        m_label->setMinimumSize(80, 0);
        m_label->setMaximumSize(QWIDGETSIZE_MAX, QWIDGETSIZE_MAX);
    }
}

void Banner::stackButtons() {
    qobject_cast<QBoxLayout*>(layout())->setDirection(QBoxLayout::TopToBottom);
    m_buttons->setAlignment(Qt::AlignLeft);
}

void Banner::showProse() {
    m_prose = new SheetView;
    m_label->hide();
    qobject_cast<QBoxLayout*>(layout())->insertWidget(0, m_prose, 1);
}

void Banner::refreshProse() {
    if (m_prose != nullptr) {
        m_prose->setSheet({{SheetLine::Kind::Prose, m_notice.text.toStdString()}}, m_appearance.theme());
        setAccessibleDescription(m_notice.text);
    }
}

void Banner::setSuppressed(bool isSuppressed) {
    m_isSuppressed = isSuppressed;
    setVisible(!isSuppressed && !m_notice.text.isEmpty());
}

void Banner::restyle() {
    refreshProse();
    const Theme& theme = m_appearance.theme();
    const QColor colour =
        std::array{theme.accent, theme.good, theme.warning, theme.bad}[static_cast<std::size_t>(m_notice.tone)];
    setStyleSheet(QStringLiteral("innerpath--Banner { background: %1; border-left: 3px solid %2; }")
                      .arg(theme.tint(colour).name(), colour.name()));
}

} // namespace innerpath
