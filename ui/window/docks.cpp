#include "ui/window/docks.h"

#include "ui/panels/breakpoints_panel.h"
#include "ui/panels/charts_panel.h"
#include "ui/panels/findings_panel.h"
#include "ui/panels/iteration_panel.h"
#include "ui/panels/method_panel.h"
#include "ui/panels/runs_panel.h"
#include "ui/panels/step_panel.h"
#include "ui/panels/values_panel.h"
#include "ui/style/controls.h"
#include "ui/style/preferences.h"

#include <QMenu>
#include <QSettings>

namespace innerpath {
namespace {

constexpr int layoutVersion = 1;

} // namespace

Docks::Docks(QMainWindow& window, Workbench& workbench, const Actions& actions, QWidget* problem, QWidget* lesson,
             QMenu& menu)
    : m_window(window) {
    window.setDockOptions(QMainWindow::AllowTabbedDocks | QMainWindow::GroupedDragging);
    window.setTabPosition(Qt::AllDockWidgetAreas, QTabWidget::North);
    window.setCorner(Qt::BottomLeftCorner, Qt::LeftDockWidgetArea);
    window.setCorner(Qt::BottomRightCorner, Qt::RightDockWidgetArea);
    const auto pair = [&actions](const QString& id) {
        return std::array{actions["previous-" + id], actions["next-" + id]};
    };
    add("Problem", problem, Qt::LeftDockWidgetArea, Title::AsHeading);
    add("Method", new MethodPanel(workbench), Qt::LeftDockWidgetArea, Title::AsHeading);
    add("Lesson", lesson, Qt::RightDockWidgetArea, Title::AsHeading);
    add("Step", new StepPanel(workbench, {{"step", pair("phase")}, {"trial", pair("trial")}, {"μ, ρ", pair("change")}}),
        Qt::RightDockWidgetArea, Title::InTab);
    add("Values", new ValuesPanel(workbench), Qt::RightDockWidgetArea, Title::InTab);
    add("Breakpoints", new BreakpointsPanel(workbench, actions["continue-back"], actions["continue"]),
        Qt::RightDockWidgetArea, Title::InTab);
    add("Findings", new FindingsPanel(workbench), Qt::RightDockWidgetArea, Title::InTab);
    add("Charts", new ChartsPanel(workbench), Qt::BottomDockWidgetArea, Title::InTab);
    add("Iterations", new IterationPanel(workbench), Qt::BottomDockWidgetArea, Title::InTab);
    add("Runs",
        new RunsPanel(workbench, {actions["pin"], actions["run-all"], actions["side-by-side"], actions["unpin-all"]}),
        Qt::BottomDockWidgetArea, Title::InTab);
    for (const auto& [dock, area] : m_docks) {
        if (dock->widget() != lesson) {
            menu.addAction(dock->toggleViewAction());
        }
    }
    menu.addSeparator();
    menu.addAction("Reset the layout", this, &Docks::arrange);
    arrange();
    window.restoreState(QSettings().value("layout").toByteArray(), layoutVersion);
    showLesson({});
}

QDockWidget* Docks::add(const QString& title, QWidget* panel, Qt::DockWidgetArea area, Title style) {
    QDockWidget* const dock = new QDockWidget(title, &m_window);
    dock->setObjectName(title + " panel");
    dock->setWidget(panel);
    QWidget* const bar = new QWidget;
    QHBoxLayout* const row = makeRow({});
    bar->setLayout(row);
    if (style == Title::AsHeading) {
        QLabel* const heading = makeLabel(title.toUpper(), LabelRole::Heading);
        heading->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        row->setContentsMargins(8, 5, 4, 3);
        row->addWidget(heading, 1);
    } else {
        // A tab is all the title that a panel needs while it shares its place; alone, it needs a bar to be dragged by.
        const auto chooseBar = [this, dock, bar] {
            dock->setTitleBarWidget(dock->isFloating() || m_window.tabifiedDockWidgets(dock).isEmpty() ? nullptr : bar);
        };
        bar->setParent(dock);
        connect(dock, &QDockWidget::dockLocationChanged, dock, chooseBar, Qt::QueuedConnection);
        connect(dock, &QDockWidget::topLevelChanged, dock, chooseBar, Qt::QueuedConnection);
    }
    dock->setTitleBarWidget(bar);
    m_docks.emplace_back(dock, area);
    return dock;
}

void Docks::arrange() {
    const Docks& docks = *this;
    const bool hasLesson = docks["Lesson"].isVisible();
    for (const auto& [dock, area] : m_docks) {
        dock->setFloating(false);
        m_window.addDockWidget(area, dock);
        dock->show();
    }
    for (const auto& [first, next] :
         {std::pair("Step", "Values"), std::pair("Values", "Breakpoints"), std::pair("Breakpoints", "Findings"),
          std::pair("Charts", "Iterations"), std::pair("Iterations", "Runs")}) {
        m_window.tabifyDockWidget(&docks[first], &docks[next]);
    }
    docks["Lesson"].setVisible(hasLesson);
    docks["Step"].raise();
    docks["Charts"].raise();
    const int side = std::clamp(m_window.width() * 23 / 100, 250, 400);
    m_window.resizeDocks({&docks["Problem"], &docks["Step"]}, {side, side + 6}, Qt::Horizontal);
    m_window.resizeDocks({&docks["Problem"], &docks["Method"], &docks["Charts"]},
                         {m_window.height() - 260, 200, m_window.height() / 6}, Qt::Vertical);
}

void Docks::bringForward(const QString& title) {
    if (m_stateBeforeHiding.isEmpty()) {
        (*this)[title].show();
        (*this)[title].raise();
    }
}

void Docks::showLesson(const QString& heading) {
    QDockWidget& dock = (*this)["Lesson"];
    QWidget* const bar = dock.titleBarWidget();
    QLabel& label = *bar->findChild<QLabel*>();
    label.setText(heading.toUpper());
    if (bar->findChild<QToolButton*>() == nullptr) {
        QToolButton* const close = named(makeButton("✕", "Close the lesson"), "Close the lesson");
        close->setAutoRaise(true);
        bar->layout()->addWidget(close);
        connect(close, &QToolButton::clicked, &dock, &QWidget::hide);
    }
    dock.setVisible(!heading.isEmpty());
    if (!heading.isEmpty()) {
        m_window.resizeDocks(
            {&dock, &(*this)["Step"]},
            {dock.widget()->sizeHint().height(), m_window.height() - dock.widget()->sizeHint().height() - 70},
            Qt::Vertical);
    }
}

void Docks::hideAll() {
    m_stateBeforeHiding = m_window.saveState(layoutVersion);
    for (const auto& [dock, area] : m_docks) {
        dock->hide();
    }
}

void Docks::restore() {
    m_window.restoreState(std::exchange(m_stateBeforeHiding, {}), layoutVersion);
}

void Docks::save() const {
    storePreference("layout", m_stateBeforeHiding.isEmpty() ? m_window.saveState(layoutVersion) : m_stateBeforeHiding);
}

} // namespace innerpath
