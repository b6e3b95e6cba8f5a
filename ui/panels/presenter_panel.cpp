#include "ui/panels/presenter_panel.h"

#include "core/run/merit_formula.h"
#include "core/run/narration.h"
#include "ui/style/controls.h"

#include <QPainter>

namespace innerpath {

PresenterPanel::PresenterPanel(Workbench& workbench, const LessonPlayer& player)
    : m_workbench(workbench), m_player(player) {
    named(this, "Presenter panel", Qt::NoFocus);
    connect(&workbench, &Workbench::placeChanged, this, &PresenterPanel::refresh);
    connect(&workbench.document(), &Document::viewChanged, this, &PresenterPanel::refresh);
    connect(&player, &LessonPlayer::changed, this, &PresenterPanel::refresh);
    hide();
}

void PresenterPanel::setShown(Part part, bool isShown) {
    m_isShown.at(static_cast<std::size_t>(part)) = isShown;
    refresh();
}

Sheet PresenterPanel::lessonText() const {
    using Kind = SheetLine::Kind;
    const LessonPage& page = m_player.page();
    if (m_player.isAsking()) {
        return {{Kind::Heading, "Predict"}, {Kind::Words, page.question}};
    }
    Sheet sheet = {{Kind::Heading, page.title}, {Kind::Words, page.text}};
    if (const QString sequel = m_player.nextLessonTitle(); m_player.isAtLastStage() && !sequel.isEmpty()) {
        sheet.push_back({Kind::Aside, "Next lesson: " + sequel.toStdString()});
    }
    return sheet;
}

/// Of the step at the cursor, or else of the function that is drawn.
Sheet PresenterPanel::formula() const {
    const Run& run = *m_workbench.run();
    const Cursor cursor = m_workbench.cursor();
    const Phase* const phase = phaseAt(run, cursor);
    const ViewKind kind = m_workbench.document().view().kind;
    Sheet sheet;
    if (phase != nullptr) {
        sheet.push_back({SheetLine::Kind::Heading, std::string(run.method().steps[phase->step].title)});
        for (const Formula& line : formulasOf(run, cursor.iteration, *phase, trialAt(run, cursor))) {
            sheet.push_back({SheetLine::Kind::Formula, line.tex});
        }
    } else if (kind == ViewKind::Landscape || kind == ViewKind::Space) {
        const Frame frame(m_workbench.document().solution(), m_workbench.document().view(), Moment::at(cursor));
        const MeritModel model = frame.surface();
        const QString name = model.isAid ? "no merit function; an aid" : toQt(model.name);
        sheet = {{SheetLine::Kind::Heading, (name.left(1).toUpper() + name.mid(1)).toStdString()},
                 {SheetLine::Kind::Formula, formulasOf(run, model).front().tex}};
        if (const std::vector<std::string> keys = keysOf(run.problem(), model); !keys.empty()) {
            sheet.push_back({SheetLine::Kind::Aside, keys.front()});
        }
    }
    return sheet;
}

Sheet PresenterPanel::sheetOf(Part part) const {
    const bool isQuestion = part == Part::Text && m_player.isOpen() && m_player.isAsking(); // the run waits for it
    if (!m_isShown.at(static_cast<std::size_t>(part)) && !isQuestion) {
        return {};
    }
    if (part == Part::Text) {
        return m_player.isOpen() ? lessonText() : Sheet();
    }
    if (!m_workbench.run()) {
        return {};
    }
    if (part == Part::Formula) {
        return formula();
    }
    Sheet sheet = statementOf(m_workbench.run()->problem());
    sheet.insert(sheet.begin(), {SheetLine::Kind::Heading, "Problem"});
    return sheet;
}

QRectF PresenterPanel::room() const {
    return QRectF(rect()).marginsRemoved(QMarginsF(14, 10, 10, 18) * m_workbench.theme().scale);
}

void PresenterPanel::refresh() {
    const Theme& theme = m_workbench.theme();
    if (!m_workbench.appearance().isPresenting()) {
        hide();
        return;
    }
    Sheet standing = sheetOf(Part::Text);
    std::ranges::move(sheetOf(Part::Problem), std::back_inserter(standing));
    const Sheet formula = sheetOf(Part::Formula);
    setVisible(!standing.empty() || !formula.empty());
    // The formula changes with each step. Its least room is fixed, so that the rest keeps its size.
    const int large = qRound(16.5 * theme.scale);
    const double fraction = m_workbench.cursor().phase == noIndex ? 0.2 : 0.36;
    const double forFormula = m_isShown.at(static_cast<std::size_t>(Part::Formula)) ? fraction * room().height() : 0.0;
    m_standing = SheetLayout::fitted(standing, theme, room().size() - QSizeF(0.0, forFormula), large, large * 3 / 5);
    const int size = m_standing.pixelSize();
    m_formula = SheetLayout::fitted(formula, theme, room().size() - QSizeF(0.0, m_standing.height() + size), size,
                                    large * 2 / 3);
    update();
}

void PresenterPanel::resizeEvent(QResizeEvent* /*event*/) {
    refresh();
}

void PresenterPanel::paintEvent(QPaintEvent* /*event*/) {
    const Theme& theme = m_workbench.theme();
    QPainter painter(this);
    painter.fillRect(rect(), theme.window);
    m_standing.draw(painter, room());
    const QRectF below =
        room().adjusted(0.0, m_standing.height() + (m_standing.rows().empty() ? 0 : typeSize()), 0.0, 0.0);
    m_formula.draw(painter, below);
    QString foot = m_player.isOpen() ? m_player.placeInWords() + "    T text   " : QString();
    foot += "P problem   E formula   H charts";
    painter.setFont(theme.figureFont(0.8));
    painter.setPen(theme.muted);
    const QRectF footRow(room().left(), room().bottom(), room().width(), height() - room().bottom());
    painter.drawText(footRow, Qt::AlignVCenter, foot);
    if (m_formula.height() > below.height() + 1.0) {
        painter.drawText(footRow, Qt::AlignRight | Qt::AlignVCenter, "more…");
    }
}

} // namespace innerpath
