#include "ui/panels/method_panel.h"

#include "ui/panels/option_form.h"
#include "ui/style/controls.h"

#include <QAbstractItemView>
#include <QStandardItemModel>

namespace innerpath {
namespace {

QStandardItem* headingOf(Method::Kind kind, QFont font) {
    constexpr std::array lines = {"Methods of a first course", "Research methods", "Other programs"};
    QStandardItem* const heading = new QStandardItem(lines[static_cast<std::size_t>(kind)]);
    font.setItalic(true);
    heading->setFont(font);
    heading->setFlags(Qt::NoItemFlags);
    return heading;
}

} // namespace

MethodPanel::MethodPanel(Workbench& workbench)
    : m_workbench(workbench), m_picker(named(new QComboBox, "Method")), m_summary(makeLabel({}, LabelRole::Aside)),
      m_error(named(new Banner(workbench.appearance(), Banner::Closing::ByUser), "Method message", Qt::NoFocus)),
      m_paper(makeButton("As in the paper", "Turns off our additions to the method's steps, but not persist. Where the "
                                            "paper gives no value, or we had to "
                                            "reconstruct one, ours stays: see the manual")) {
    m_picker->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    QToolButton* const defaults = makeButton("Defaults", "Resets every parameter");
    OptionForm* const primary = new OptionForm(workbench, OptionForm::Scope::Primary);
    OptionForm* const others = new OptionForm(workbench, OptionForm::Scope::Others);
    QWidget* const fold = new QWidget;
    QVBoxLayout* const folded = makeColumn(fold, 0, 4);
    folded->addLayout(makeRow({defaults, m_paper, nullptr}));
    folded->addWidget(others);
    QToolButton* const more = makeFold("More parameters", *fold);

    QWidget* const form = new QWidget;
    QVBoxLayout* const formColumn = makeColumn(form, 0, 4);
    formColumn->addWidget(m_summary);
    formColumn->addWidget(primary);
    formColumn->addWidget(more);
    formColumn->addWidget(fold);
    formColumn->addStretch();
    QVBoxLayout* const column = makeColumn(this, 8, 4);
    column->setContentsMargins(8, 0, 8, 4);
    column->addWidget(m_picker);
    column->addWidget(m_error);
    column->addWidget(scrolling(form), 1);

    Document& document = workbench.document();
    connect(more, &QToolButton::toggled, this, [this](bool isOpen) { m_summary->setVisible(!isOpen); });
    connect(defaults, &QToolButton::clicked, this,
            [&document] { document.dispatch(session::Configured{Configuration(document.configuration().method())}); });
    connect(m_paper, &QToolButton::clicked, this, [&document] {
        Configuration configuration = document.configuration();
        configuration.applyPaperPreset();
        document.dispatch(session::Configured{configuration});
    });
    connect(m_picker, &QComboBox::activated, this, [this, &document](int row) {
        const Method* const method = findMethod(m_picker->itemData(row).toString().toStdString());
        if (method != nullptr && method != &document.configuration().method()) {
            document.dispatch(session::Configured{Configuration(*method)});
        }
    });
    for (const OptionForm* const options : {primary, others}) {
        connect(options, &OptionForm::answered, this, [this](const QString& error) {
            m_error->post({error, Notice::Tone::Bad});
        });
    }
    connect(&document, &Document::configurationChanged, this, &MethodPanel::refresh);
    connect(&document, &Document::readingChanged, this, &MethodPanel::refreshPicker);
    connect(&workbench.appearance(), &Appearance::changed, this, [this] {
        m_shownMethod = nullptr;
        refresh();
    });
    refresh();
}

void MethodPanel::refresh() {
    const Configuration& configuration = m_workbench.document().configuration();
    if (std::exchange(m_shownMethod, &configuration.method()) != &configuration.method()) {
        m_error->post({});
        m_paper->setVisible(std::ranges::any_of(
            m_shownMethod->options, [](const OptionSpec& spec) { return spec.paperValue != spec.defaultValue; }));
        keepTabOrder(*m_picker, *this);
        refreshPicker();
    }
}

void MethodPanel::refreshPicker() {
    const std::shared_ptr<const Reading>& reading = m_workbench.document().reading();
    const ProblemPtr problem = reading ? reading->result.problem : nullptr;
    std::vector<const Method*> methods;
    for (const Method& method : allMethods()) {
        methods.push_back(&method);
    }
    if (m_shownMethod == &importedMethod()) {
        methods.push_back(m_shownMethod);
    }
    std::ranges::stable_sort(methods, {}, &Method::kind);
    QStandardItemModel& model = dynamic_cast<QStandardItemModel&>(*m_picker->model());
    model.setRowCount(0);
    std::optional<Method::Kind> kind;
    for (const Method* const method : methods) {
        if (std::exchange(kind, method->kind) != method->kind) {
            model.appendRow(headingOf(method->kind, font()));
        }
        const QString obstacle = problem ? toQt(method->obstacle(*problem)) : QString();
        QStandardItem* const item = new QStandardItem(
            toQt(method->name) + (obstacle.isEmpty() ? "" : "  (" + obstacle.section(';', 0, 0) + ")"));
        item->setData(toQt(method->name), Qt::UserRole);
        item->setToolTip(asToolTip(obstacle.isEmpty() ? toQt(method->summary) + "\n\n" + toQt(method->source)
                                                      : toQt(explainObstacle(*method, *problem))));
        if (!obstacle.isEmpty()) {
            item->setForeground(m_workbench.theme().muted);
        }
        model.appendRow(item);
        if (method == m_shownMethod) {
            m_picker->setCurrentIndex(item->row());
        }
    }
    m_picker->setMaxVisibleItems(model.rowCount());
    m_picker->view()->setMinimumWidth(m_picker->view()->sizeHintForColumn(0) + 8);
    const std::string obstacle = problem ? explainObstacle(*m_shownMethod, *problem) : "";
    m_summary->setText(toQt(obstacle.empty() ? m_shownMethod->summary : obstacle));
}

} // namespace innerpath
