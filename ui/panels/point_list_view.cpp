#include "ui/panels/point_list_view.h"

#include "ui/style/controls.h"
#include "ui/style/glyphs.h"

namespace innerpath {

PointListView::PointListView(Workbench& workbench)
    : m_workbench(workbench), m_content(named(new QWidget, "The KKT points", Qt::NoFocus)),
      m_rows(makeColumn(m_content, 0, 3)), m_fold(makeFold("All KKT points", *m_content)) {
    QVBoxLayout* const column = makeColumn(this, 0, 3);
    column->addWidget(m_fold);
    column->addWidget(m_content);
    m_fold->setToolTip("Find every KKT point of the problem, and mark it in the picture");
    Document& document = workbench.document();
    connect(m_fold, &QToolButton::clicked, this, [&document](bool isOpen) {
        document.changeView([isOpen](ViewState& view) { view.showsKktPoints = isOpen; });
    });
    connect(&workbench, &Workbench::frameChanged, this, &PointListView::refresh);
    connect(&workbench.appearance(), &Appearance::changed, this, [this] {
        m_shown = nullptr;
        refresh();
    });
    refresh();
}

void PointListView::refresh() {
    constexpr std::size_t maxRows = 30;
    const Document& document = m_workbench.document();
    const SolutionPtr& solution = document.solution();
    const bool isOpen = document.view().showsKktPoints;
    m_isUnfolding = isOpen && (m_isUnfolding || !m_wasOpen);
    m_wasOpen = isOpen;
    const bool isSmall = solution && solution->problem().variableCount() <= maxSearchedVariables;
    setVisible(solution && (isSmall || isOpen) && !document.isStale() && !m_workbench.withholdsOutcome());
    m_fold->setChecked(isOpen);
    const std::shared_ptr<const KktPoints> found = isOpen && isSmall ? solution->kktPoints : nullptr;
    if (!isOpen || (found && found == m_shown)) {
        m_shown = found;
        return;
    }
    m_shown = found;
    clearLayout(m_rows);
    if (!found) {
        m_rows->addWidget(
            makeLabel(isSmall ? "Searching…" : "The search takes up to three variables.", LabelRole::Aside));
        return;
    }
    m_list = listOf(solution->current(), *found);
    m_rows->addWidget(makeLabel(toQt(m_list.summary), LabelRole::Aside));
    for (std::size_t i = 0; i < std::min(m_list.rows.size(), maxRows); ++i) {
        addRow(m_list.rows[i], found->points[i], kindName(solution->problem(), found->points[i].kind));
    }
    if (m_list.rows.size() > maxRows) {
        m_rows->addWidget(
            makeLabel(QStringLiteral("A copy has all %1 points.").arg(m_list.rows.size()), LabelRole::Aside));
    }
    if (!m_list.undecided.empty()) {
        m_rows->addWidget(makeLabel(toQt(m_list.undecided), LabelRole::Aside));
    }
    if (std::exchange(m_isUnfolding, false)) {
        emit unfolded();
    }
}

void PointListView::addRow(const PointList::Row& row, const KktPoint& point, std::string_view kind) {
    Theme theme = m_workbench.theme();
    theme.scale = 3.0;
    QPixmap mark(60, 60);
    mark.fill(Qt::transparent);
    {
        QPainter painter(&mark);
        painter.setRenderHint(QPainter::Antialiasing);
        drawKktPointMark(painter, {30, 30}, kind, theme.ink, theme);
    }
    QToolButton* const button = makeButton(toQt(row.title).replace('-', u'−'), "Start a run here");
    button->setIcon(mark);
    button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    button->setAutoRaise(true);
    button->setCursor(Qt::PointingHandCursor);
    connect(button, &QToolButton::clicked, this, [this, x = point.x()] {
        m_workbench.document().dispatch(session::RemedyApplied{{{}, {}, {}, x}});
    });
    QLabel* const details =
        makeLabel(toQt(row.details).replace('-', u'−').replace(" = ", QStringLiteral("\u00A0=\u00A0")));
    details->setContentsMargins(21, 0, 0, 2);
    m_rows->addWidget(button);
    m_rows->addWidget(details);
}

} // namespace innerpath
