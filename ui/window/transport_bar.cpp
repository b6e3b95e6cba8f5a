#include "ui/window/transport_bar.h"

#include "ui/style/controls.h"
#include "ui/views/timeline.h"

#include <QComboBox>

namespace innerpath {

TransportBar::TransportBar(Workbench& workbench, const Actions& actions)
    : m_workbench(workbench), m_place(named(makeLabel(), "Place in the run", Qt::NoFocus)) {
    setObjectName("Playback");
    setMovable(false);
    toggleViewAction()->setVisible(false);
    for (const char* id : {"first", "previous-iteration", "play", "next-iteration", "last"}) {
        QToolButton* const button = makeButton(actions[id]);
        button->setIconSize(actions[id] == actions["play"] ? QSize(22, 22) : QSize(16, 16));
        m_extras << addWidget(button);
    }
    addWidget(new Timeline(workbench));
    m_place->setWordWrap(false);
    addWidget(m_place);
    QComboBox* const speed = named(new QComboBox, "Speed");
    speed->addItems({"¼×", "½×", "1×", "2×", "4×", "8×"});
    speed->setCurrentIndex(2);
    speed->setToolTip("Speed of playback");
    m_extras << addWidget(speed) << addSeparator() << addWidget(makeButton(actions["pin"]))
             << addWidget(makeButton(actions["run-all"])) << addWidget(makeButton(actions["debugger"]));
    connect(speed, &QComboBox::currentIndexChanged, this,
            [&workbench](int row) { workbench.playback().setSpeed(std::ldexp(1.0, row - 2)); });
    connect(&workbench.playback(), &Playback::speedChanged, speed,
            [&workbench, speed] { speed->setCurrentIndex(2 + std::ilogb(workbench.playback().speed())); });
    connect(&workbench.appearance(), &Appearance::changed, this, &TransportBar::restyle);
    connect(&workbench, &Workbench::placeChanged, this, &TransportBar::showPlace);
    restyle();
}

void TransportBar::restyle() {
    const bool isPresenting = m_workbench.appearance().isPresenting();
    for (QAction* const extra : m_extras) {
        extra->setVisible(!isPresenting);
    }
    QFont type = font();
    type.setPixelSize(isPresenting ? qRound(12.5 * m_workbench.theme().scale) : fontInfo().pixelSize());
    m_place->setFont(type);
    fitPlace();
}

/// Its width does not follow its text, so that the timeline stands still.
void TransportBar::fitPlace() {
    const QFontMetrics metrics = m_place->fontMetrics();
    const int whole = metrics.horizontalAdvance("k = 10 of 100 · Fraction to the boundary");
    m_place->setFixedWidth(width() > 4 * whole ? whole : metrics.horizontalAdvance("k = 100 of 1000"));
    showPlace();
}

void TransportBar::resizeEvent(QResizeEvent* event) {
    QToolBar::resizeEvent(event);
    fitPlace();
}

void TransportBar::showPlace() {
    const RunPtr& run = m_workbench.run();
    const Cursor& cursor = m_workbench.cursor();
    const Playback& playback = m_workbench.playback();
    QString text = run ? QStringLiteral("k = %1").arg(playback.place().iteration) : QString();
    text += run && !m_workbench.withholdsOutcome() ? QStringLiteral(" of %1").arg(playback.lastIteration()) : QString();
    if (run && playback.place() != cursor) {
        text += QStringLiteral(" · this run ended at %1").arg(cursor.iteration);
    }
    if (const Phase* phase = run ? phaseAt(*run, cursor) : nullptr) {
        text += " · " + toQt(run->method().steps[phase->step].title) +
                (cursor.trial == noIndex ? "" : QStringLiteral(", trial %1").arg(phase->firstTrial + cursor.trial + 1));
    }
    m_place->setText(m_place->fontMetrics().elidedText(text, Qt::ElideRight, m_place->width()));
}

} // namespace innerpath
