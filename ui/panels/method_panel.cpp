#include "ui/panels/method_panel.h"

#include "ui/editor/number_row.h"
#include "ui/style/controls.h"
#include "ui/style/glyphs.h"

#include <QAbstractItemView>
#include <QCheckBox>
#include <QStandardItemModel>

namespace innerpath {
namespace {

/// Three decades to each side of the default where that fits, else the range itself without its open ends.
NumberRow::Scale scaleOf(const OptionSpec& spec) {
    const Range& range = spec.range;
    const double inset = std::isfinite(range.upper) ? 0.01 * (range.upper - range.lower) : 0.0;
    const double top = range.upper - (range.includesUpper ? 0.0 : inset);
    const double distance = spec.defaultValue == range.lower ? 1e-6 : spec.defaultValue - range.lower;
    if (std::isfinite(range.upper) && distance > 2.0 * inset) {
        return {{range.lower + (range.includesLower ? 0.0 : inset), top}};
    }
    if (spec.kind == OptionSpec::Kind::Integer) {
        return {{1.0, std::min(top, 100.0 * spec.defaultValue)}, true};
    }
    const double origin = range.lower >= 1.0 ? range.lower : 0.0;
    return {{origin + 1e-3 * distance, std::min(top, origin + 1e3 * distance)}, true, origin};
}

QStandardItem* headingOf(Method::Kind kind, QFont font) {
    constexpr std::array lines = {"Methods of a first course", "Research methods", "Other programs"};
    QStandardItem* const heading = new QStandardItem(lines[static_cast<std::size_t>(kind)]);
    font.setItalic(true);
    heading->setFont(font);
    heading->setFlags(Qt::NoItemFlags);
    return heading;
}

QGridLayout* makeGrid() {
    QGridLayout* const grid = new QGridLayout;
    grid->setContentsMargins({});
    grid->setHorizontalSpacing(4);
    grid->setVerticalSpacing(2);
    grid->setColumnStretch(1, 1);
    return grid;
}

} // namespace

MethodPanel::MethodPanel(Workbench& workbench)
    : m_workbench(workbench), m_picker(named(new QComboBox, "Method")), m_summary(makeLabel({}, LabelRole::Aside)),
      m_error(named(new Banner(workbench.appearance(), Banner::Closing::ByUser), "Method message", Qt::NoFocus)),
      m_primary(makeGrid()), m_others(makeGrid()),
      m_paper(makeButton("As in the paper", "Turns off our additions to the method's steps, but not persist. Where the "
                                            "paper gives no value, or we had to "
                                            "reconstruct one, ours stays: see the manual")) {
    m_picker->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    QToolButton* const defaults = makeButton("Defaults", "Resets every parameter");
    QWidget* const fold = new QWidget;
    QVBoxLayout* const folded = makeColumn(fold, 0, 4);
    folded->addLayout(makeRow({defaults, m_paper, nullptr}));
    folded->addLayout(m_others);
    QToolButton* const more = makeFold("More parameters", *fold);

    QWidget* const form = new QWidget;
    QVBoxLayout* const formColumn = makeColumn(form, 0, 4);
    formColumn->addWidget(m_summary);
    formColumn->addLayout(m_primary);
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
        buildForm();
        keepTabOrder(*m_picker, *this);
        refreshPicker();
    }
    for (const std::function<void(const Configuration&)>& update : m_updaters) {
        update(configuration);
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

void MethodPanel::buildForm() {
    clearLayout(m_primary);
    clearLayout(m_others);
    m_updaters.clear();
    m_error->post({});
    const std::vector<OptionSpec>& options = m_shownMethod->options;
    std::array<int, 2> rows = {0, 0};
    for (std::size_t option = 0; option < options.size(); ++option) {
        const bool isPrimary = options[option].traits.isPrimary;
        addRow(isPrimary ? *m_primary : *m_others, rows[isPrimary ? 0 : 1]++, option);
    }
    m_paper->setVisible(
        std::ranges::any_of(options, [](const OptionSpec& spec) { return spec.paperValue != spec.defaultValue; }));
}

void MethodPanel::addRow(QGridLayout& grid, int row, std::size_t option) {
    const OptionSpec& spec = m_shownMethod->options[option];
    const QString key = toQt(spec.key);
    const QString help = key + ": " + toQt(spec.help) + "\nDefault " + toQt(spec.format(spec.defaultValue)) + "; " +
                         toQt(spec.describeValues()) + ".";
    QLabel* const label =
        makeLabel(fontMetrics().elidedText(spec.symbol.empty() ? key : toQt(spec.symbol), Qt::ElideRight, 96));
    if (const qsizetype script = toQt(spec.symbol).indexOf('_'); script > 0) {
        label->setTextFormat(Qt::RichText);
        label->setText(toQt(spec.symbol).replace(script, 1, "<sub>") + "</sub>");
    }
    label->setToolTip(asToolTip(help));
    label->setWordWrap(false);
    grid.addWidget(label, row, 0);
    if (spec.isSwitch()) {
        QCheckBox* const box = named(new QCheckBox, key);
        box->setToolTip(asToolTip(help));
        grid.addWidget(box, row, 1, 1, 2);
        connect(box, &QCheckBox::clicked, this, [this, &spec](bool isOn) { set(spec.key, isOn ? "on" : "off"); });
        m_updaters.emplace_back(
            [box, option](const Configuration& configuration) { box->setChecked(configuration.value(option) != 0.0); });
    } else if (spec.kind == OptionSpec::Kind::Choice) {
        QComboBox* const box = named(new QComboBox, key);
        box->addItems(toQt(spec.choices).split('|'));
        box->setToolTip(asToolTip(help));
        grid.addWidget(box, row, 1, 1, 2);
        connect(box, &QComboBox::textActivated, this, [this, &spec](const QString& text) { set(spec.key, text); });
        m_updaters.emplace_back([box, option](const Configuration& configuration) {
            box->setCurrentIndex(static_cast<int>(configuration.value(option)));
        });
    } else {
        NumberRow* const number = new NumberRow(grid, row, key, help);
        number->setScale(scaleOf(spec));
        number->setWhole(spec.kind == OptionSpec::Kind::Integer);
        connect(number, &NumberRow::entered, this, [this, &spec](const QString& text) { set(spec.key, text); });
        connect(number, &NumberRow::heldChanged, &m_workbench.document(), &Document::setHeld);
        m_updaters.emplace_back(
            [number, option](const Configuration& configuration) { number->setValue(configuration.value(option)); });
    }
    QToolButton* const reset = named(makeButton({}, "Back to " + toQt(spec.format(spec.defaultValue))), "Reset " + key);
    reset->setIcon(iconOf(Glyph::Reset, m_workbench.theme().accent));
    reset->setAutoRaise(true);
    grid.addWidget(reset, row, 3);
    connect(reset, &QToolButton::clicked, this, [this, &spec] { set(spec.key, toQt(spec.format(spec.defaultValue))); });
    m_updaters.emplace_back([reset, &spec, option](const Configuration& configuration) {
        reset->setEnabled(configuration.value(option) != spec.defaultValue);
    });
}

void MethodPanel::set(std::string_view key, const QString& text) {
    Configuration configuration = m_workbench.document().configuration();
    const std::string error = configuration.set(key, text.toStdString())
                                  .value_or(std::string(configuration.method().conflict(configuration)));
    m_error->post({error.empty() ? QString() : toQt(error) + ".", Notice::Tone::Bad});
    if (error.empty()) {
        m_workbench.document().dispatch(session::Configured{configuration});
    } else {
        refresh();
    }
}

} // namespace innerpath
